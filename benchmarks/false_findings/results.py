"""The stored counts, and the tables of docs/limits.md that are made from them.

The file has a line for each batch of a row's studies. A short rerun can thus be compared with
the first batch, count for count, and a long one can stop and go on.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from adjmed_lite.fitting import MODEL_NAMES

from . import sound
from .studies import COUNTS, DESIGNS, ROWS

FILE = Path(__file__).with_name("results.csv")
PAGE = Path(__file__).parents[2] / "docs" / "limits.md"
LIMIT = 0.065  # of false findings


def read(path: Path = FILE) -> pd.DataFrame:
    if not path.exists():
        return pd.DataFrame(columns=["row", "start", "runs", *COUNTS])
    return pd.read_csv(path)


def write(batches: pd.DataFrame, path: Path = FILE) -> None:
    """In the order of the table, without any row that it no longer has."""
    batches = batches.assign(row=pd.Categorical(batches.row, ROWS)).dropna()
    draft = path.with_suffix(".part")  # so that an interruption leaves the file whole
    batches.sort_values(["row", "start"]).to_csv(draft, index=False, lineterminator="\n")
    draft.replace(path)


def totals(batches: pd.DataFrame) -> pd.DataFrame:
    """Each row's number of `runs`, and its counts."""
    return batches.groupby("row")[["runs", *COUNTS]].sum()


def fails(count: int, runs: int, limit: float = LIMIT) -> bool:
    """Whether a rate passes the limit by over two Monte Carlo errors."""
    return bool(count / runs > limit + 2 * np.sqrt(limit * (1 - limit) / runs))


def tables(batches: pd.DataFrame) -> tuple[str, str]:
    """The table of faulty designs and that of sound ones, in Markdown."""
    counts = totals(batches)
    faulty = ["| Design | JS rejects | Silently | Remedy | After it |", "|---|---|---|---|---|"]
    faulty += [_faulty_line(row, counts.loc[row]) for row in DESIGNS if row in counts.index]
    following = ["| Data that follow the model | Draw a caution |", "|---|---|"]
    for row in sound.ANALYSES:
        if row in counts.index:
            runs, cautioned = counts.loc[row, ["runs", "cautioned"]]
            following.append(f"| {row} | {100 * cautioned / runs:.1f} |")
    return "\n".join(faulty), "\n".join(following)


def with_tables(page: str, batches: pd.DataFrame) -> str:
    """The page, with each table in place of the one that has the same headings."""
    for table in tables(batches):
        headings = re.escape(table.splitlines()[0])
        before, after = re.split(rf"{headings}(?:\n\|.*)*", page)
        page = before + table + after
    return page


def _faulty_line(row: str, counts: pd.Series) -> str:
    design, runs = DESIGNS[row], counts.runs

    def cell(count: int, verdict: str) -> str:
        rate = f"{100 * count / runs:.1f}"
        return f"**{rate}, {verdict}**" if fails(count, runs) else rate

    outcome = "" if design.model == "linear" else f" ({MODEL_NAMES[design.model]})"
    cells = [design.name + outcome, f"{100 * counts.rejects / runs:.1f}"]
    never = counts.silently > 0.9 * counts.rejects
    cells.append(cell(counts.silently, "not detected" if never else "often missed"))
    if design.remedy:
        cells += [design.remedy[0], cell(counts.after_remedy, "not mended")]
    else:
        cells += ["**None**", ""]
    return f"| {' | '.join(cells)} |"
