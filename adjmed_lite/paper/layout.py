"""Our results beside the paper's, in the layout of its tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..inference import METHODS
from ..results.result import Result
from ..text import printable
from .published import printed_real_data, stored
from .reproduction import too_short

MARKS = {"agrees": "", "differs": " *", "inconclusive": " ?"}


def tally(cells: pd.DataFrame) -> str:
    """How many cells have each verdict, in words."""
    agree, differ, unsure = ((cells["verdict"] == verdict).sum() for verdict in MARKS)
    return (
        f"{agree} of {len(cells)} cells agree. Different: {differ}. "
        f"Inconclusive, with too few repetitions to tell: {unsure}."
    )


def ours_text(cells: pd.DataFrame) -> pd.Series:
    """Our rates to three decimals and lengths to four; one fewer where the run was short."""
    digits = 3 + (cells["quantity"] == "length") - too_short(cells)
    return pd.Series(map("{:.{}f}".format, cells["ours"], digits), cells.index)


def side_by_side(
    table: str | int | pd.DataFrame, n: int | Sequence[int] | None = None
) -> pd.DataFrame:
    """One column per method, each cell reading "ours (printed)".

    A star marks a difference, and a question mark a cell that is inconclusive.
    `table` names a table of the stored run, or is one that `reproduce` returned.
    """
    cells = table if isinstance(table, pd.DataFrame) else stored(table)
    if n is not None:
        cells = cells[cells["n"].isin(np.ravel(n))]
    if cells["table"].nunique() != 1:
        raise InputError("Give the cells of one table, and only sample sizes that it has.")
    rows: dict[tuple, dict[str, str]] = {}
    cells = cells.assign(ours=ours_text(cells))
    for cell in cells.sort_values("n", kind="stable").itertuples():
        design = cell.d if pd.isna(cell.alpha) else f"{cell.alpha:g}, {cell.beta:g}"
        quantity = {"fwer": "FWER", "rejection_rate": "power" if cell.alpha * cell.beta else "size"}
        digits = ".4f" if cell.quantity == "length" else ".3f"
        row = rows.setdefault((cell.n, design, quantity.get(cell.quantity, cell.quantity)), {})
        row[METHODS[cell.method].label] = (
            f"{cell.ours} ({cell.printed:{digits}}){MARKS[cell.verdict]}"
        )
    names = ["n", "d" if cells["alpha"].isna().all() else printable("α, β"), ""]
    wide = pd.DataFrame(list(rows.values()), index=pd.MultiIndex.from_tuples(rows, names=names))
    return wide.rename_axis(columns="ours (paper)")


def real_data(result: Result, dataset: str, table: int) -> pd.DataFrame:
    """An analysis of Dataset "I", "II" or "III" above the rows of the paper's Table 5 or 6."""
    paper = printed_real_data(dataset)
    if table not in (5, 6) or list(paper.index) != list(result.table.index):
        raise InputError(f"Give table 5 or 6, and a result for the mediators {list(paper.index)}.")
    both = pd.concat({"ours": result.table, "paper": paper}).swaplevel().loc[paper.index]

    def text(column: str) -> pd.Series:
        digits = 5 if column.startswith("p_") else 4
        return both[column].map(f"{{:.{digits}f}}".format)

    if table == 5:
        shown = {f"p {METHODS[m].label}": text(f"p_{m}") for m in ("sobel", "asobel", "js", "ajs")}
        for symbol, path in [("α", "alpha"), ("β", "beta")]:
            shown[f"{symbol} (SE)"] = text(path) + " (" + text(f"{path}_se") + ")"
    else:
        shown = {"αβ": text("effect")}
        for m in ("sobel", "bootstrap", "asobel"):
            ends = "[" + text(f"{m}_low") + ", " + text(f"{m}_high") + "]"
            shown[METHODS[m].label] = ends.where(both[f"{m}_low"].notna(), "needs the rows")
    return pd.DataFrame(shown).rename(columns=printable).rename_axis([None, None])
