"""The stored counts, and what is written from them: results.md, and a part of docs/limits.md.

The file has a line for each batch of a row's studies. A short rerun can thus be compared with
the first batch, count for count, and a long one can stop and go on.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from adjmed_lite.fitting import MODEL_NAMES

from . import sound
from .studies import COUNTS, DESIGNS, ROWS

FILE = Path(__file__).with_name("results.csv")
PAGE = Path(__file__).parents[2] / "docs" / "limits.md"
LIMIT = 0.065  # of false findings
MARK = "<!-- false_findings -->"  # stands before and after the part of the page that is written
INTRODUCTION = """# False findings, design by design

All rates are in percent, and those that fail are in bold. [The
limits](../../docs/limits.md#false-findings-design-by-design) explains the columns. Data that
follow their model should draw a caution about their design in at most 5% of studies, all checks
together.

`python -m benchmarks.false_findings --runs N` writes this page from `results.csv`. It runs only
the studies that the file lacks, and 500 for every row take about ten minutes of processor time.
After changing a check, add `--again`, and choose rows with `--only PATTERN`. The tests compare
this page with that file, and rerun some of its studies.

- With 2 of 30 clusters treated, CR2 keeps its level only by almost never rejecting.
- `pool` cannot see how copies were imputed. With grouped rows it always says that the model must
  hold the groups, which counts here as naming the cause. These designs use five imputations.
"""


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


def failing(batches: pd.DataFrame) -> list[str]:
    """The designs with too many false findings, in silence or after the remedy."""
    counts = totals(batches)
    return [
        row.Index
        for row in counts.loc[_present(DESIGNS, counts)].itertuples()
        if fails(max(row.silently, row.after_remedy), row.runs)
    ]


def full_tables(batches: pd.DataFrame) -> str:
    """A page of Markdown with every faulty design and every sound one."""
    counts = totals(batches)
    lines = [INTRODUCTION, _faulty_table(_present(DESIGNS, counts), counts), ""]
    lines += ["| Data that follow the model | Draw a caution |", "|---|---|"]
    lines += [f"| {row} | {rate:.1f} |" for row, rate in _cautioned(counts).items()]
    return "\n".join([*lines, ""])


def with_summary(page: str, batches: pd.DataFrame) -> str:
    """The page, with the failing designs and every figure that depends on the counts renewed."""
    counts, failures = totals(batches), failing(batches)
    runs, cautioned = counts.runs.min(), _cautioned(counts)
    error = 100 * np.sqrt(LIMIT * (1 - LIMIT) / runs)
    summary = f"""
The aim for the last two rates is {LIMIT:.1%} at most. Each design has at least {runs:,} studies,
which gives a Monte Carlo error of {error:.1f} points at that rate. A rate more than two errors
above the aim fails. Of the {len(DESIGNS)} designs, {len(failures)} fail:

{_faulty_table(failures, counts)}

In {len(cautioned)} other designs the data follow their model, and {cautioned.min():.1f} to
{cautioned.max():.1f}% of studies draw a needless caution.
`python -m benchmarks.false_findings --runs {runs}` makes these figures and
[the full tables](../benchmarks/false_findings/results.md).
"""
    before, _, after = page.split(MARK)
    return MARK.join([before, summary, after])


def _present(rows: Iterable[str], counts: pd.DataFrame) -> list[str]:
    return [row for row in rows if row in counts.index]


def _cautioned(counts: pd.DataFrame) -> pd.Series:
    """The percentage of each sound design's studies that draw a caution."""
    rows = counts.loc[_present(sound.ANALYSES, counts)]
    return 100 * rows.cautioned / rows.runs


def _faulty_table(rows: list[str], counts: pd.DataFrame) -> str:
    headings = ["| Design | JS rejects | Silently | Remedy | After it |", "|---|---|---|---|---|"]
    return "\n".join(headings + [_faulty_line(row, counts.loc[row]) for row in rows])


def _whole_name(row: str) -> str:
    """A design's name, with "The same" spelled out. The name itself is the seed, and must stay."""
    name = DESIGNS[row].name
    if not name.startswith("The same"):
        return name
    rows = list(DESIGNS)
    above = [DESIGNS[earlier].name for earlier in rows[: rows.index(row)]]
    model = next(earlier for earlier in reversed(above) if not earlier.startswith("The same"))
    return model.partition(":")[0] + name.removeprefix("The same")


def _faulty_line(row: str, counts: pd.Series) -> str:
    design, runs = DESIGNS[row], counts.runs

    def cell(count: int, verdict: str) -> str:
        rate = f"{100 * count / runs:.1f}"
        return f"**{rate}, {verdict}**" if fails(count, runs) else rate

    outcome = "" if design.model == "linear" else f" ({MODEL_NAMES[design.model]})"
    cells = [_whole_name(row) + outcome, f"{100 * counts.rejects / runs:.1f}"]
    never = counts.silently > 0.9 * counts.rejects
    cells.append(cell(counts.silently, "not detected" if never else "often missed"))
    if design.remedy:
        cells += [design.remedy[0], cell(counts.after_remedy, "not mended")]
    else:
        cells += ["**None**", ""]
    return f"| {' | '.join(cells)} |"
