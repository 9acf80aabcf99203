"""Simulate the designs of docs/limits.md, store the counts, and rewrite what is made from them.

It runs only the studies that the file lacks, so it can be stopped and started again.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

from . import results
from .studies import ROWS, count

FIRST_BATCH = 40  # studies: few enough for the tests to run again
BATCH = 250


def missing_batches(done: int, wanted: int) -> Iterator[tuple[int, int]]:
    """The start and stop of each batch that brings a row from `done` studies to `wanted`."""
    while done < wanted:
        stop = min(wanted, (done // BATCH + 1) * BATCH if done else FIRST_BATCH)
        yield done, stop
        done = stop


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="the least number of studies a row")
    parser.add_argument("--only", default="", help="a pattern for the names of the rows to run")
    parser.add_argument("--again", action="store_true", help="rerun those rows' stored studies too")
    parser.add_argument("--file", type=Path, default=results.FILE)
    parser.add_argument("--page", type=Path, default=results.PAGE)
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args(arguments)

    stored = results.read(given.file)
    done = results.totals(stored).runs
    work = [
        (row, start, stop)
        for row in ROWS
        if re.search(given.only, row)
        for start, stop in missing_batches(
            done=0 if given.again else done.get(row, 0), wanted=max(given.runs, done.get(row, 0))
        )
    ]
    work.sort(key=lambda batch: batch[1])  # so that a run which is cut short has reached every row
    found = Parallel(given.jobs, return_as="generator")(delayed(count)(*batch) for batch in work)
    for (row, start, stop), counts in zip(work, found, strict=True):
        kept = stored[(stored.row != row) | (stored.start < start)].to_numpy().tolist()
        stored = pd.DataFrame([*kept, [row, start, stop - start, *counts]], columns=stored.columns)
        results.write(stored, given.file)
    given.page.write_text(results.with_summary(given.page.read_text("utf-8"), stored), "utf-8")
    tables = results.full_tables(stored)
    given.file.with_suffix(".md").write_text(tables, "utf-8")
    print(tables)


if __name__ == "__main__":
    main()
