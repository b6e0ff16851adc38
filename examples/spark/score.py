"""Scores a population on Apache Spark, and writes one Parquet row for each assessment.

Each subfolder of the input is one assessment, as for `motorscore batch`. The input and the output
may be anywhere that Arrow and Spark can reach, such as hdfs:// or s3://.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import motorscore
from pyarrow import fs
from pyspark.sql import SparkSession

SCHEMA = """
    assessment STRING NOT NULL, status STRING NOT NULL, patient_id STRING, started_at STRING,
    total INT, total_expected DOUBLE, items MAP<STRING, INT>, report STRING, cause STRING
"""

# A task this long outweighs the start of its engine, and is quick to repeat if its machine is lost.
ASSESSMENTS_PER_TASK = 200

Row = dict[str, Any]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="the folder of assessments")
    parser.add_argument("output", help="the Parquet folder to write, which must not exist")
    parser.add_argument("--calibration", type=Path, help="a file to use instead of the shipped one")
    arguments = parser.parse_args()

    location = arguments.input if "://" in arguments.input else Path(arguments.input).resolve()
    files, root = fs.FileSystem.from_uri(location)
    folders = sorted(
        (entry.base_name, entry.path)
        for entry in files.get_file_info(fs.FileSelector(root))
        if entry.type == fs.FileType.Directory and not entry.base_name.startswith(".")
    )
    if not folders:
        parser.error(f"{arguments.input} has no subfolders")
    calibration = arguments.calibration.read_bytes() if arguments.calibration else None
    start_engine(calibration)  # A bad calibration fails here, and not on every machine.

    with SparkSession.builder.appName("motorscore").getOrCreate() as spark:
        context = spark.sparkContext
        tasks = max(context.defaultParallelism, len(folders) // ASSESSMENTS_PER_TASK)
        rows = context.parallelize(folders, tasks).mapPartitions(
            lambda share: score_all(share, files, calibration)
        )
        spark.createDataFrame(rows, SCHEMA).write.parquet(arguments.output)


def start_engine(calibration: bytes | None) -> motorscore.Engine:
    engine = motorscore.Engine()
    return engine if calibration is None else engine.with_calibration(calibration)


def score_all(
    folders: Iterable[tuple[str, str]], files: fs.FileSystem, calibration: bytes | None
) -> Iterator[Row]:
    """Runs on an executor. One bad assessment gives a row with its cause, and stops no other."""
    engine = start_engine(calibration)
    for name, folder in folders:
        try:
            row = summarise(engine.assess(read(files, folder)))
        except (OSError, motorscore.MotorscoreError) as error:
            row = {"status": "failed", "cause": str(error)}
        yield {"assessment": name, **row}


def read(files: fs.FileSystem, folder: str) -> motorscore.Assessment:
    inputs = []
    for entry in files.get_file_info(fs.FileSelector(folder)):
        if entry.is_file:
            with files.open_input_file(entry.path) as file:
                inputs.append(motorscore.InputFile(name=entry.base_name, content=file.read()))
    return motorscore.Assessment.from_files(inputs)


def summarise(report: motorscore.Report) -> Row:
    if not report.observations():
        causes = [f"{file.name}: {file.cause}" for file in report.unreadable()]
        return {"status": "failed", "cause": "; ".join(causes) or "it holds no recording"}
    total = report.total()
    return {
        "status": "full" if total else "partial",
        "patient_id": report.patient_id(),
        "started_at": report.started_at(),
        "total": total.value if total else None,
        "total_expected": total.expected if total else None,
        "items": {item.item: item.score.value if item.score else None for item in report.items()},
        "report": report.to_json(),
    }


if __name__ == "__main__":
    main()
