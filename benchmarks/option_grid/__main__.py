"""Judge every cell, and write results.csv: `python -m benchmarks.option_grid`."""

import argparse
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from .judging import CELLS, counts, verdicts
from .summary import RESULTS, tables
from .world import Cell


def row(cell: Cell, runs: int) -> dict[str, Any]:
    """A cell's options, its verdicts, and its counts of misses."""
    return cell._asdict() | verdicts(cell) | counts(cell, runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=12, help="small studies of each cell")
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    spread = Parallel(given.jobs, batch_size=2)  # a cell and its pooled twin share one truth
    rows = pd.DataFrame(spread(delayed(row)(cell, given.runs) for cell in CELLS))
    rows.fillna(0).convert_dtypes().to_csv(RESULTS, index=False, lineterminator="\n")
    print(*tables(), sep="\n\n")


if __name__ == "__main__":
    main()
