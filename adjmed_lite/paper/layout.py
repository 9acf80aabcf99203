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
    """Count the verdicts of a reproduction, in words.

    Parameters
    ----------
    cells : DataFrame
        What `reproduce` or `stored` returned, or some of its rows.

    Returns
    -------
    str
        How many cells agree, differ and are inconclusive.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> print(am.paper.tally(am.paper.stored(1)))
    73 of 75 cells agree. Different: 2. Inconclusive, with too few repetitions to tell: 0.
    """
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
    """Lay out one simulation table as the paper does, with our figures beside its own.

    Parameters
    ----------
    table : str, int or DataFrame
        The name of a table in the stored run, or one table that `reproduce` returned.
    n : int or list of int, optional
        Show only these sample sizes.

    Returns
    -------
    DataFrame
        A column for each method, whose cells read "ours (printed)". A star marks a
        difference, and a question mark a cell that is inconclusive.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.paper.side_by_side(1, n=200)["AJS"].iloc[0]
    '0.048 (0.046)'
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
    """Lay out an analysis of one of the paper's data sets above the paper's own results.

    Parameters
    ----------
    result : Result
        An analysis with the paper's mediators, in its order.
    dataset : {"I", "II", "III"}
        Grenada, JOBS II or the lung cancer cohort.
    table : {5, 6}
        The paper's Table 5 has the paths and p-values, and Table 6 the intervals.

    Returns
    -------
    DataFrame
        Two rows of text for each mediator: "ours" and "paper".

    Examples
    --------
    >>> import adjmed_lite as am
    >>> jobs, covariates = am.datasets.jobs(), am.datasets.JOBS_COVARIATES
    >>> result = am.mediate(jobs, "treat", "job_seek", "work1", covariates, model="probit")
    >>> am.paper.real_data(result, "II", 5)[["p JS", "p AJS"]]
                       p JS    p AJS
    job_seek ours   0.11626  0.01352
             paper  0.11626  0.01352
    """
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
