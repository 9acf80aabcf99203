"""Run the paper's designs again, and judge each cell against the printed one."""

from math import ceil

import numpy as np
import pandas as pd

from ..errors import InputError, check_count, check_number
from ..progress import Progress, tracker
from ..simulation import simulate
from . import published
from .published import printed, stored

SEED = 1
DESIGN = ["table", "model", "n", "d"]
RESAMPLING = ("bootstrap", "ab_js")
# Repetitions × n that each design of a table gets in the full run of its resampling cells.
# The figures share out about an hour on two cores; the tables not listed run in full.
ROW_BUDGET = {"S1": 2e6, "S2": 1.5e5, "S3": 5e5, "S4": 6e4, "S5": 2e6, "S6": 2.5e5}


def reproduce(
    table: str | int | None = None,
    *,
    repetitions: int = 5000,
    resampling: float = 0,
    seed: int = SEED,
    n_jobs: int = 1,
    progress: Progress = True,
) -> pd.DataFrame:
    """Run the paper's simulations again, and judge each figure against the printed one.

    Parameters
    ----------
    table : str or int, optional
        1 to 4, or "S1" to "S6"; `TABLES` gives their subjects. By default all ten.
    repetitions : int, default 5000
        Simulated data sets for each design, in the cells that need no resampling.
    resampling : float, default 0
        The Bootstrap and AB-JS cells take an hour, so they come from the stored run, unless
        this gives the share of that run to redo: 1 for all of it.
    seed : int, default 1
        The default is that of the stored run.
    n_jobs : int, default 1
        How many workers share the run; -1 uses all cores.
    progress : bool or callable, default True
        Show a bar once the work has taken two seconds. A function is instead told the share
        that is done.

    Returns
    -------
    DataFrame
        A row for each cell, with ``ours`` beside ``printed``. Its ``verdict`` is "agrees",
        "differs" or, for a match that rests on too few repetitions, "inconclusive". Its
        ``source`` is "fresh" or "stored".

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> cells = am.paper.reproduce(3)
    >>> cells[["method", "quantity", "printed", "ours", "verdict"]].head(2).round(3)
            method  quantity  printed   ours verdict
    549      sobel  coverage    1.000  1.000  agrees
    550  bootstrap  coverage    0.999  0.998  agrees
    """
    if resampling != 0:
        check_number("resampling", resampling, 0)
    check_count("repetitions", repetitions, 2)
    cells = printed(table)
    groups = design_groups(cells)
    parts = []
    with tracker(len(groups), "Designs", progress) as advance:
        for group in groups:
            slow = group["method"].isin(RESAMPLING)
            parts.append(run_cells(group[~slow], repetitions, seed=seed, n_jobs=n_jobs))
            if resampling:
                first = group.iloc[0]
                full = min(first.printed_repetitions, ROW_BUDGET.get(first.table, np.inf) / first.n)
                count = max(2, ceil(resampling * full))
                parts.append(run_cells(group[slow], count, seed=seed, n_jobs=n_jobs))
            advance(1)
    if not resampling:
        parts.append(stored(table).query("method in @RESAMPLING"))
    return pd.concat(parts).sort_index()


def design_groups(cells: pd.DataFrame) -> list[pd.DataFrame]:
    """Split cells into the sets that one simulation fills."""
    paths = cells[["alpha", "beta"]].mul(cells["d"] == 1, axis=0).fillna(0)
    keys = [*DESIGN, paths["alpha"], paths["beta"]]
    return [group for _, group in cells.groupby(keys, sort=False)]


def run_cells(
    cells: pd.DataFrame, repetitions: int, *, seed: int = SEED, n_jobs: int = 1
) -> pd.DataFrame:
    """Simulate cells of `printed` that share a design, and give each its verdict."""
    if len(design_groups(cells)) != 1:
        raise InputError("These cells belong to several designs. Split them with design_groups.")
    first = cells.iloc[0]
    scenario = published.scenario(
        first.table, first.model, first.n, first.d, first.alpha, first.beta
    )
    resamples = published.resamples(first.table) if cells["method"].isin(RESAMPLING).any() else 0
    study = simulate(
        scenario,
        repetitions,
        seed=check_count("seed", seed, 0) * 1000 + int(cells.index[0]),  # one for each design
        bootstrap=resamples,
        n_jobs=n_jobs,
        progress=False,
    )
    summary = study.summary(list(cells["method"].unique()))
    summary = summary.set_index(["method", "quantity", "mediator"])
    pairs = list(zip(scenario.alpha, scenario.beta, strict=True))

    def key(cell: pd.Series) -> tuple[str, str, str]:
        if cell.quantity == "rejection_rate":
            return cell.method, "power" if cell.alpha * cell.beta else "size", "m1"
        if cell.quantity in ("fwer", "power"):
            return cell.method, cell.quantity, "all"
        return cell.method, cell.quantity, f"m{pairs.index((cell.alpha, cell.beta)) + 1}"

    found = summary.loc[[key(cell) for _, cell in cells.iterrows()]].set_axis(cells.index)
    cells = cells.join(found.rename(columns={"value": "ours"}))
    cells = cells.assign(resamples=resamples, failed_resamples=study.failed_resamples, seed=seed)
    return cells.assign(tolerance=tolerance, verdict=verdicts, source="fresh")


def too_short(cells: pd.DataFrame) -> pd.Series:
    """Whether our run has under a third of the paper's repetitions.

    The gap between the two runs then has over twice the variance that it has at full length.
    """
    return 3 * cells["repetitions"] < cells["printed_repetitions"]


def verdicts(cells: pd.DataFrame) -> pd.Series:
    """Beyond its tolerance a cell "differs". Within it, it "agrees" unless our run is too short."""
    close = (cells["ours"] - cells["printed"]).abs() <= tolerance(cells)
    return too_short(cells).map({True: "inconclusive", False: "agrees"}).where(close, "differs")


def tolerance(cells: pd.DataFrame) -> pd.Series:
    """Four standard errors of the difference between the paper's run and ours."""
    ours, theirs = cells["repetitions"], cells["printed_repetitions"]
    total = ours + theirs
    pooled = (cells["ours"] * ours + cells["printed"] * theirs) / total
    pooled = pooled.clip(1 / total, 1 - 1 / total)
    variance = (pooled * (1 - pooled)).where(
        cells["quantity"] != "length", cells["mc_error"] ** 2 * ours
    )
    return 4 * np.sqrt(variance * (1 / ours + 1 / theirs))
