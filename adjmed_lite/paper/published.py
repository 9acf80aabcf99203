"""What the paper prints: its simulation designs and its tables, with our stored run of them."""

from importlib.resources import files
from typing import Any

import pandas as pd

from ..errors import InputError, quoted
from ..simulation import Scenario

# The simulation designs are those of the paper's Section 5.
TABLES = {
    "1": "Size and power, linear outcome",
    "2": "FWER and power with several mediators, linear outcome",
    "3": "Coverage and length of 95 % intervals, linear outcome",
    "4": "AJS against the adaptive bootstrap, linear outcome",
    "S1": "Size and power, logistic outcome",
    "S2": "Size and power, Cox outcome",
    "S3": "FWER and power with several mediators, logistic outcome",
    "S4": "FWER and power with several mediators, Cox outcome",
    "S5": "Coverage and length of 95 % intervals, logistic outcome",
    "S6": "Coverage and length of 95 % intervals, Cox outcome",
}

# The (α, β) of each mediator. In Tables 2, S3 and S4, further mediators have (0, 0).
PATHS: dict[str, list[tuple[float, float]]] = {
    "2": [(0.15, 0.15), (0.05, 0.05), (0.15, 0.15), (0.15, 0.05), (0.05, 0.1)]
    + [(0.5, 0), (0.5, 0), (0, 0.5), (0, 0.5)],
    "S3": [(0.15, 0.25), (0.2, 0.3), (0.25, 0.35), (0.5, 0.65), (0.25, 0.55), (0.65, 0), (0, 0.55)],
    "S4": [(0.2, 0.15), (0.35, 0.25), (0.25, 0.3), (0.15, 0.15), (0.15, 0.1), (0.5, 0), (0, 0.5)],
    "3": [(0, 0), (0.35, 0), (0.5, 0), (0, 0.35), (0, 0.5), (0.25, 0.35), (0.45, 0.5)],
    "S5": [(0, 0), (0.35, 0), (0.5, 0), (0, 0.75), (0, 0.8), (0.35, 0.75), (0.45, 0.85)],
    "S6": [(0, 0), (0.35, 0), (0.5, 0), (0, 0.5), (0, 0.45), (0.45, 0.55), (0.35, 0.35)],
}

# Table 4 follows He, Song and Xu. Its N(0, 0.25) is a variance. Its mediator's intercept
# is left out, since it changes neither path's estimate.
TABLE_4: dict[str, Any] = {
    "exposure": "binary",
    "covariates": ("normal", "binary"),
    "covariate_effect": 1.0,
    "direct": 1.0,
    "intercept": 1.0,
    "mediator_sd": 0.5,
    "outcome_sd": 0.5,
}


def resamples(table: str) -> int:
    """The paper's B."""
    return 500 if table == "4" else 1000


def scenario(table: str, model: str, n: int, d: int, alpha: float, beta: float) -> Scenario:
    """The design of one cell. `alpha` and `beta` matter only where there is one mediator."""
    if table not in PATHS:
        extra = TABLE_4 if table == "4" else {}
        return Scenario(model=model, n=n, alpha=alpha, beta=beta, **extra)
    alphas, betas = zip(*PATHS[table], *[(0, 0)] * (d - len(PATHS[table])), strict=True)
    return Scenario(model=model, n=n, alpha=alphas, beta=betas)


def read(name: str) -> pd.DataFrame:
    """One of the tables that ship in the folder `data`."""
    with files(__package__).joinpath("data", name).open(encoding="utf-8") as file:
        return pd.read_csv(file, dtype={"table": str})


def table_name(table: str | int) -> str:
    """Accept 2, "s2" and "S.2" alike."""
    name = str(table).upper().replace(".", "").removeprefix("TABLE").strip()
    if name not in TABLES:
        raise InputError(
            f"The paper has no simulation table {table!r}. Choose from {quoted(TABLES, most=10)}."
        )
    return name


def _select(cells: pd.DataFrame, table: str | int | None) -> pd.DataFrame:
    return cells if table is None else cells[cells["table"] == table_name(table)].copy()


def printed(table: str | int | None = None) -> pd.DataFrame:
    """The figures of the paper's simulation tables, as it prints them.

    Parameters
    ----------
    table : str or int, optional
        1 to 4, or "S1" to "S6"; `TABLES` gives their subjects. By default all ten.

    Returns
    -------
    DataFrame
        A row for each cell, with its design, ``method``, ``quantity`` and ``printed`` value.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.paper.printed(1)[["n", "alpha", "beta", "method", "printed"]].head(2)
         n  alpha  beta method  printed
    0  200    0.0   0.0  sobel   0.0000
    1  200    0.0   0.0     js   0.0016
    """
    names = {"value": "printed", "repetitions": "printed_repetitions"}
    return _select(read("simulation_tables.csv").rename(columns=names), table)


def printed_real_data(dataset: str) -> pd.DataFrame:
    """The paper's results for one of its real data sets: the rows of its Tables 5 and 6.

    Parameters
    ----------
    dataset : {"I", "II", "III"}
        Grenada, JOBS II or the lung cancer cohort.

    Returns
    -------
    DataFrame
        A row for each mediator, with columns named as in `Result.table`.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.paper.printed_real_data("II")[["alpha", "beta", "p_js", "p_ajs"]]
               alpha    beta     p_js    p_ajs
    mediator
    job_seek  0.0774  0.1356  0.11626  0.01352
    """
    rows = read("real_data_tables.csv").set_index("mediator")
    if dataset not in ("I", "II", "III"):
        raise InputError(f"The paper's datasets are 'I', 'II' and 'III', not {dataset!r}.")
    return rows[rows["dataset"] == dataset].drop(columns="dataset")


def stored(table: str | int | None = None) -> pd.DataFrame:
    """Our full run of the paper's simulations, which ships with the package.

    ``adjmed-lite reproduce --resampling 1 --output FILE`` remakes it, from the seed in its
    ``seed`` column, which is the default.

    Parameters
    ----------
    table : str or int, optional
        1 to 4, or "S1" to "S6". By default all ten.

    Returns
    -------
    DataFrame
        A row for each cell, in the form that `reproduce` returns.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.paper.stored(1)[["method", "printed", "ours", "verdict"]].head(2)
      method  printed   ours verdict
    0  sobel   0.0000  0.000  agrees
    1     js   0.0016  0.003  agrees
    """
    return _select(read("reproduction.csv"), table).assign(source="stored")
