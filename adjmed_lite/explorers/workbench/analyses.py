"""Running the analysis that the forms describe, with the Python that repeats it."""

import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from ...analysis.from_covariance import from_covariance
from ...analysis.from_estimates import from_estimates
from ...analysis.mediate import mediate
from ...analysis.pool import pool
from ...checks.groupings import MOST_COPIES
from ...errors import InputError
from ...results.result import Result
from ...text import listed
from .parts import call_code

MATRIX_OPTIONS = {"exposure", "mediators", "outcome", "covariates", "use_t", "sig_level"}
MATRIX_ASSUMES = [("model", "auto"), ("model", "linear"), ("prevalence", "sample")]


class Analysis(NamedTuple):
    """`code` makes `result` from a table called `data`. `note` is for the user."""

    result: Result
    code: str
    note: str = ""


def of_estimates(arguments: dict[str, Any]) -> Analysis:
    code = call_code("am.from_estimates", **arguments)
    return Analysis(from_estimates(**arguments), f"result = {code}")


def of_matrix(table: pd.DataFrame, n: int, arguments: dict[str, Any]) -> Analysis:
    if not n:
        raise InputError("This is a matrix. Say how many rows lie behind it.")
    arguments = {name: v for name, v in arguments.items() if (name, v) not in MATRIX_ASSUMES}
    if extra := arguments.keys() - MATRIX_OPTIONS:
        raise InputError(
            "A matrix allows only the linear analysis of independent rows, without "
            f"{listed(sorted(extra))}. For another design, you need the rows."
        )
    code = call_code("am.from_covariance", "data", **arguments, n=n)
    return Analysis(from_covariance(table, **arguments, n=n), f"result = {code}")


def of_rows(
    table: pd.DataFrame, arguments: dict[str, Any], progress: Callable[[float], None]
) -> Analysis:
    code = call_code("am.mediate", "data", **arguments)
    return Analysis(mediate(table, **arguments, progress=progress), f"result = {code}")


def of_copies(
    table: pd.DataFrame, name: Any, arguments: dict[str, Any], progress: Callable[[float], None]
) -> Analysis:
    """Analyse each imputed copy that the column `name` numbers, and pool the results."""
    if "bootstrap" in arguments:
        raise InputError(
            "Imputed copies have no bootstrap: it would take the imputed values for observed "
            "ones. Set the resamples to 0."
        )
    if not 2 <= (count := table[name].nunique()) <= MOST_COPIES:
        raise InputError(
            f"{name!r} has {count:,} different values, so it does not number the copies. Choose "
            "the column that does, such as Imputation_, .imp or _mi_m."
        )
    copies = dict(list(table.groupby(name, observed=True)))
    lines = [f"copies = dict(list(data.groupby({name!r}, observed=True)))"]
    note = ""
    if (raw := _raw_copy(copies)) is not None:
        del copies[raw]
        lines.append(f"del copies[{raw!r}]  # the incomplete original")
        note = " Copy 0, the incomplete original, is left out."
    if unnumbered := table[name].isna().sum():
        note += f" The {unnumbered:,} rows with no value of {name!r} are left out."
    sizes = {len(copy) for copy in copies.values()}
    if len(sizes) > 1 and not _share_rows(copies, name):
        raise InputError(
            f"The groups of {name!r} have from {min(sizes):,} to {max(sizes):,} rows and share "
            "none, so they are not copies of one table. Choose the column that numbers the copies."
        )
    results = []
    for number, copy in copies.items():
        try:
            results.append(mediate(copy, **arguments))
        except InputError as error:
            raise InputError(f"In the copy with {name} = {number}: {error}") from None
        progress(len(results) / len(copies))
    call = textwrap.indent(call_code("am.mediate", "copy", **arguments), "    ")
    lines.append(f"result = am.pool(\n{call}\n    for copy in copies.values()\n)")
    return Analysis(pool(results), "\n".join(lines), f"Pooled {len(results)} copies.{note}")


def _share_rows(copies: dict[Any, pd.DataFrame], name: Any) -> bool:
    """Whether two copies have a row in common. Those of an imputed subgroup differ in size."""
    first, second = (copy.drop(columns=name).drop_duplicates() for copy in [*copies.values()][-2:])
    return bool(pd.concat([first, second]).duplicated().any())


def _raw_copy(copies: dict[Any, pd.DataFrame]) -> Any:
    """The number of the original, which SPSS, Stata and mice put first, as 0; or None.

    Others count completed copies from 0, so it must also have more gaps than the rest, or
    have lost its incomplete rows.
    """
    filled = {number: copy.notna().to_numpy().sum() for number, copy in copies.items()}
    for number in (0, "0"):
        if number in filled and filled.pop(number) < min(filled.values()):
            return number
    return None
