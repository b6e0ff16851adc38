"""Times `motorscore batch` beside PDkit on one cloudUPDRS assessment, in one run on one core.

It needs Linux and GNU time. docs/speed.md gives the method and the results.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

COPIES = 100
PDKIT_RUNS = 3


@dataclass
class Run:
    seconds: float
    peak_mb: float


def pdkit_seconds(assessment: Path) -> float:
    """Loads each recording, and computes its FFT and Welch amplitudes or its tapping features."""
    # Imported here, so that its libraries start no more threads than the one core can run.
    import pdkit

    start = time.perf_counter()
    for file in sorted(assessment.glob("T_*.csv")):
        series = pdkit.TremorTimeSeries().load(str(file))
        for method in ("fft", "welch"):
            if pdkit.TremorProcessor().amplitude(series, method=method) is None:
                raise SystemExit(f"PDkit failed on {file.name}")
    for file in sorted(assessment.glob("FT_*.csv")):
        series = pdkit.FingerTappingTimeSeries().load(str(file))
        if pdkit.FingerTappingProcessor().extract_features(series) is None:
            raise SystemExit(f"PDkit failed on {file.name}")
    return time.perf_counter() - start


def study(assessment: Path, copies: int, scratch: Path) -> Path:
    folder = scratch / f"study-{copies}"
    for index in range(copies):
        shutil.copytree(assessment, folder / str(index), copy_function=shutil.copyfile)
        (folder / str(index)).chmod(0o755)
    return folder


def batch(binary: Path, folder: Path) -> Run:
    """The whole process, from its start to the last table, into an empty folder."""
    with tempfile.TemporaryDirectory() as scratch:
        output, peak_kb = Path(scratch, "results"), Path(scratch, "peak")
        command: list[str | Path] = [binary, "batch", folder, "--output", output]
        start = time.perf_counter()
        done = subprocess.run(["time", "-qf%M", "-o", peak_kb, *command], capture_output=True)
        seconds = time.perf_counter() - start
        if len(list(output.glob("*.json"))) != len(list(folder.iterdir())):
            raise SystemExit(done.stderr.decode())
        return Run(seconds, int(peak_kb.read_text()) * 1024 / 1e6)


def compare(binary: Path, assessment: Path, studies: list[Path], rounds: int) -> None:
    """Takes turns, so that a change in the machine's pace touches both."""
    one, usual, tenfold = studies
    theirs, runs = [], []
    for _ in range(rounds):
        theirs.append(statistics.median(pdkit_seconds(assessment) for _ in range(PDKIT_RUNS)))
        runs.append(batch(binary, usual))
    ours = [run.seconds / COPIES for run in runs]
    ratios = [slow / fast for slow, fast in zip(theirs, ours, strict=True)]
    alone, large = [batch(binary, one) for _ in range(rounds)], batch(binary, tenfold)

    median = statistics.median
    print(binary)
    print(f"  PDkit             {1e3 * median(theirs):.0f} ms an assessment")
    print(f"  batch             {1e3 * median(ours):.1f} ms an assessment")
    print(f"  ratio             {median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})")
    print(f"  a batch of one    {1e3 * median(run.seconds for run in alone):.0f} ms")
    print(f"  ten times as many {large.seconds / COPIES / median(ours):.1f} times the time")
    for count, peak in ((1, alone), (COPIES, runs), (10 * COPIES, [large])):
        print(f"  peak for {count:<8} {max(run.peak_mb for run in peak):.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("assessment", type=Path, help="a folder of cloudUPDRS files")
    parser.add_argument("binaries", type=Path, nargs="+", help="release builds of motorscore")
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()

    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as scratch:
        pdkit_seconds(arguments.assessment)
        sizes = (1, COPIES, 10 * COPIES)
        studies = [study(arguments.assessment, size, Path(scratch)) for size in sizes]
        os.sync()
        for binary in arguments.binaries:
            compare(binary, arguments.assessment, studies, arguments.rounds)


if __name__ == "__main__":
    main()
