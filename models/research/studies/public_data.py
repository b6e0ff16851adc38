"""Evaluates the methods on the public data sets: `public_data DATA OUTPUT [STUDY...]`.

Each study is rewritten into the columns that `motorscore research ... fit` takes, and fitted with
the default settings. The binary is `$MOTORSCORE`, or else `motorscore` on the path.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd

# The extract has no patient IDs: these pairs follow from the order of its off and on sittings.
# Left out are 3018, 3020, 3486 and 3493, whose feature rows are duplicates, and the unrated 3497.
CUSSP_PATIENTS = [
    [2458, 2459],
    [2504, 2505],
    [2656],
    [2675],
    [2678, 2679],
    [2698, 2688],
    [3009, 2815],
    [3039, 3048],
    [3552, 3573],
]

# The order of the recordings, from the data set's description.
SAKAR_TASKS = ["vowel"] * 3 + ["number"] * 10 + ["sentence"] * 4 + ["word"] * 9


def cussp_total(data: Path, output: Path) -> None:
    """The paper's first question: Part III of 35 or more, from the more affected hand."""
    hands = _cussp_hands(data).sort_values("score", ascending=False, kind="stable")
    worse = hands.drop_duplicates("session").sort_index()
    table = worse.assign(score=worse["total"]).drop(columns="total")
    _fit("severity", table, output, "--threshold", "35")


def cussp_hands(data: Path, output: Path) -> None:
    """Its second: a bradykinesia subscore of 6 or more, for each hand."""
    _fit("severity", _cussp_hands(data).drop(columns="total"), output, "--threshold", "6")


def repeated_vowels(data: Path, output: Path) -> None:
    table = pd.read_csv(data / "voice/repeated-vowels.csv")
    table = table.rename(columns={"ID": "person", "Status": "label"}).assign(test="vowel")
    # Only that the codes differ matters to the fit.
    table["sex"] = table["Gender"].map({0: "male", 1: "female"})
    _fit("evidence", table.drop(columns=["Gender", "Recording"]), output)


def many_tasks(data: Path, output: Path) -> None:
    table = pd.read_csv(data / "voice/many-tasks.csv").rename(columns={"parkinsons": "label"})
    table["test"] = [SAKAR_TASKS[task - 1] for task in table.pop("task")]
    _fit("evidence", table, output)


def vowels(data: Path, output: Path) -> None:
    """From sound to score, so the networks take part. Age is the baseline to beat."""
    folder = (data / "voice/vowels").resolve()
    manifest = pd.read_csv(folder / "labels.csv").rename(columns={"parkinsons": "label"})
    manifest = manifest.assign(person=manifest["file"], test="voice")
    manifest["file"] = [folder / name for name in manifest["file"]]
    manifest.to_csv(output / "manifest.csv", index=False)
    _research("evidence", "features", output / "manifest.csv", "--output", output / "study.json")
    _research("evidence", "fit", output / "study.json", "--model", output / "model.json")


STUDIES: list[Callable[[Path, Path], None]] = [
    cussp_total,
    cussp_hands,
    repeated_vowels,
    many_tasks,
    vowels,
]


def _cussp_hands(data: Path) -> pd.DataFrame:
    """A row for each hand: its tapping and pronation-supination features, and its ratings."""
    features = pd.read_csv(data / "ratings/cussp-features.csv", index_col="id")
    ratings = pd.read_csv(data / "ratings/cussp-ratings.csv", index_col="id", na_values="x")
    # Finger tapping stands in the table twice, once for each tapping test.
    items = ratings.drop(columns=["MDS_UPDRSIII", "OT-RH", "OT-LH", "hoehn & Yahr stage'"])

    rows = []
    for patient, sessions in enumerate(CUSSP_PATIENTS, start=1):
        for session in sessions:
            for hand, side in [("right", "R"), ("left", "L")]:
                subscore = [f"TT-{side}H", f"3.5 hand move -{side}'", f"PS-{side}H"]
                own = features.loc[session].filter(regex=f"^(OT|TT|PS)-{side}H-")
                row = {"person": patient, "session": session, "hand": hand}
                row["score"] = items.loc[session, subscore].sum(skipna=False)
                row["total"] = items.loc[session].sum()
                rows.append(row | {name.replace(f"-{side}H", ""): v for name, v in own.items()})
    return pd.DataFrame(rows)


def _fit(method: str, table: pd.DataFrame, output: Path, *options: str) -> None:
    table.to_csv(output / "table.csv", index=False)
    _research(method, "fit", output / "table.csv", "--model", output / "model.json", *options)


def _research(*arguments: str | Path) -> None:
    binary = os.environ.get("MOTORSCORE", "motorscore")
    environment = os.environ | {"MOTORSCORE_PYTHON": sys.executable}
    subprocess.run([binary, "research", *arguments], check=True, env=environment)


def main(data: str, output: str, *names: str) -> None:
    by_name = {study.__name__: study for study in STUDIES}
    for name in names or by_name:
        print(f"\n== {name}", flush=True)
        folder = Path(output) / name
        folder.mkdir(parents=True, exist_ok=True)
        by_name[name](Path(data), folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
