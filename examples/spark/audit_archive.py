"""Verifies and back-tests an archive with Spark, one segment a task, and writes a row for each as Parquet.

    spark-submit audit_archive.py decisions --key KEY --with rule.jsonl --output audit.parquet

Every executor needs the `cau` command, and must find the archive and the rule under the same paths.
The totals are printed as JSON. The exit status is 1 if anything does not hold.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession, functions

# In the order in which `cau` prefers the forms of one segment.
EXTENSIONS: tuple[str, ...] = (".jsonl", ".jsonl.zst", ".jsonl.gz")
OF_VERIFY: tuple[str, ...] = ("entries", "records", "refuted", "failed", "erased")
OF_BACKTEST: tuple[str, ...] = ("same", "changed", "unknown")
COUNTS: tuple[str, ...] = OF_VERIFY + OF_BACKTEST
SCHEMA: str = "segment string, first long, last long, problems array<string>, " + ", ".join(
    f"{count} long" for count in COUNTS
)

Report = dict[str, Any]


def segments(folder: Path) -> list[Path]:
    found: dict[str, Path] = {}
    for extension in EXTENSIONS:
        for path in folder.glob(f"[!.]*{extension}"):
            found.setdefault(path.name.removesuffix(extension), path)
    return [found[stem] for stem in sorted(found)]


def examine(cau: str, segment: Path, keys: list[str], rule: Path) -> Report:
    """One task: the report of `cau verify`, with the counts of `cau backtest`."""

    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        command = [cau, *arguments, "--format=json", str(segment)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    verified = run("verify", *(f"--key={key}" for key in keys))
    if not verified.stdout:
        raise RuntimeError(verified.stderr)
    report: Report = json.loads(verified.stdout) | {"segment": segment.name}
    if report["verified"]:
        tried = run("backtest", f"--with={rule}")
        if tried.returncode == 0:
            report |= {count: json.loads(tried.stdout)[count] for count in OF_BACKTEST}
        else:
            report["problems"].append(tried.stderr.strip())
    return report


def is_covered(first: int, last: int, stretches: list[list[int]]) -> bool:
    for start, end in sorted(stretches):
        if start <= first <= end:
            first = end + 1
    return first > last


def broken_links(reports: list[Report], checkpoint: list[str]) -> list[str]:
    """What no segment can show by itself. `checkpoint` has the lines of that file, if there is one."""
    problems: list[str] = []
    for before, after in zip(reports, reports[1:]):
        if not (before["sealed"] and before["archive"] == after["archive"] and before["end"] == after["start"]):
            problems.append(f"{after['segment']} does not follow {before['segment']}")
    if reports[0]["start"]["entries"] > max(report["retired"] for report in reports):
        problems.append(f"the segments before {reports[0]['segment']} are missing, and were not retired")
    erasures: list[list[int]] = [stretch for report in reports for stretch in report["erasures"]]
    for report in reports:
        if not all(is_covered(first, last, erasures) for first, last in report["erased_entries"]):
            problems.append(f"{report['segment']} has lost content that no erasure names")
    if checkpoint and int(checkpoint[1]) > reports[-1]["end"]["entries"]:
        problems.append(f"the checkpoint covers entries after {reports[-1]['segment']}, which were removed")
    return problems


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--with", dest="rule", type=Path, required=True, help="a record that the new rule made")
    parser.add_argument("--output", required=True, help="the folder for the Parquet files")
    parser.add_argument("--key", action="append", default=[], help="a verifier key that must have signed")
    parser.add_argument("--cau", default="cau", help="the command")
    return parser.parse_args()


def main() -> int:
    given = arguments()
    folder, rule, cau = given.archive.resolve(), given.rule.resolve(), given.cau
    # It is read first, so that a writer cannot get it ahead of the segments.
    file: Path = folder / "checkpoint"
    checkpoint: list[str] = file.read_text("utf-8").splitlines() if file.exists() else []
    paths: list[Path] = segments(folder)
    if not paths or given.key and not checkpoint:
        sys.exit(f"{folder} has no segments, or no checkpoint")
    # The signature on the last segment covers the others, through the links.
    tasks = [(path, given.key if path == paths[-1] else []) for path in paths]

    spark: SparkSession = SparkSession.builder.appName("cau archive audit").getOrCreate()
    spread = spark.sparkContext.parallelize(tasks, len(tasks))
    reports: list[Report] = spread.map(lambda task: examine(cau, task[0], task[1], rule)).collect()
    columns = ("segment", "first", "last", "problems", *COUNTS)
    table = spark.createDataFrame([[report.get(column) for column in columns] for report in reports], SCHEMA)
    table.coalesce(1).write.parquet(given.output)
    sums = spark.read.parquet(given.output).agg(*(functions.sum(count).alias(count) for count in COUNTS))
    totals: Report = sums.collect()[0].asDict()
    spark.stop()

    problems: list[str] = [problem for report in reports for problem in report["problems"]]
    problems = problems or broken_links(reports, checkpoint)
    print(json.dumps(totals | {"segments": len(reports), "problems": problems}))
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
