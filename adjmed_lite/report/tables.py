"""A result's numbers as tables of text. None has more than five columns, so each fits a phone."""

from typing import NamedTuple

import pandas as pd

from ..inference import METHODS, TESTS, adjust_p_values
from ..results.result import Result
from ..text import number, p_text
from .design import df_text
from .notes import confidence, scale_of

OTHER_METHODS = [name for name in METHODS if name not in ("js", "ajs", "profile")]
YES_NO = {True: "yes", False: "no"}


class Titled(NamedTuple):
    title: str
    table: pd.DataFrame


def in_order(result: Result) -> dict[str, Titled]:
    """The tables that every result shows, by a short name."""
    roles = result.roles
    effect = "The indirect effect"
    if scale := scale_of(result):
        effect += f", in {scale}"
    uncorrected = " (not corrected for several mediators)" if len(result.table) > 1 else ""
    return {
        "paths": Titled(
            f"The paths: α from {roles.exposure} to the mediator, β from there to {roles.outcome}",
            paths(result),
        ),
        "indirect": Titled(effect + uncorrected, indirect(result)),
        "other-methods": Titled("Other methods", other_methods(result)),
    }


def paths(result: Result) -> pd.DataFrame:
    """Each path with its standard error and p-value, and its df where that is its own."""
    table, columns = result.table, {}
    for symbol, path in [("α", "alpha"), ("β", "beta")]:
        columns[f"{symbol} (SE)"] = _with(table[path].map(number), table[f"{path}_se"].map(number))
        p = table[f"p_{path}"].map(p_text)
        if result.df and (result.cr2 or result.imputations):
            columns[f"p {symbol} (df)"] = _with(p, table[f"{path}_df"].map(df_text))
        else:
            columns[f"p {symbol}"] = p
    return pd.DataFrame(columns).rename_axis(None)


def indirect(result: Result) -> pd.DataFrame:
    """αβ with its profile interval, and JS beside AJS."""
    table = result.table
    columns = {
        "αβ": table["effect"].map(number),
        f"Profile {confidence(result)}": _interval(table, "profile_"),
        "p JS": table["p_js"].map(p_text),
        "p AJS": table["p_ajs"].map(p_text),
        "adjusted": table["adjusted"].map(YES_NO),
    }
    return pd.DataFrame(columns).rename_axis(None)


def other_methods(result: Result) -> pd.DataFrame:
    """A row for each mediator and method. Only a mediator's first row bears its name."""
    table, parts = result.table.reset_index(drop=True), []
    for name in OTHER_METHODS:
        if name in TESTS or name in result.intervals:
            p = table[f"p_{name}"].map(p_text) if name in TESTS else "–"
            interval = _interval(table, f"{name}_") if name in result.intervals else "–"
            columns = {
                "method": METHODS[name].label,
                "p": p,
                f"{confidence(result)} interval": interval,
            }
            parts.append(pd.DataFrame(columns))
    rows = pd.concat(parts).sort_index(kind="stable")
    names = [""] * len(rows)
    names[:: len(parts)] = map(str, result.roles.mediators)
    return rows.set_axis(names)


def effects(result: Result) -> pd.DataFrame:
    """The direct, indirect and total effects, each interval under the name of its kind."""
    table, level = result.effects, confidence(result)
    symmetric = "Student's t" if result.df else "Normal"
    columns = {
        "estimate": table["estimate"].map(number),
        "SE": table["se"].map(number),
        f"{symmetric} {level}": _interval(table, ""),
    }
    if "bootstrap_low" in table:
        columns[f"Bootstrap {level}"] = _interval(table, "bootstrap_")
    return pd.DataFrame(columns)


def corrected(result: Result, correction: str | None) -> pd.DataFrame:
    """Every test's p-values after the correction, with a star for a rejection."""
    columns = {}
    for name in TESTS:
        p_values = adjust_p_values(result.table[f"p_{name}"], correction)
        columns[METHODS[name].label] = [
            f"{p_text(p)} *" if p < result.sig_level else p_text(p) for p in p_values
        ]
    return pd.DataFrame(columns, result.table.index)


def positions(result: Result, correction: str | None) -> pd.DataFrame:
    """Where each mediator lies on the plane, and whether the adjustment decides its verdict."""
    depends = result.rests_on_adjustment("ajs", correction)
    depends |= result.rests_on_adjustment("asobel", correction)
    scale = "as a normal score" if result.df else "/ SE"
    columns = {
        f"α {scale}": [f"{t:.2f}" for t in result.scores[0]],
        f"β {scale}": [f"{t:.2f}" for t in result.scores[1]],
        "adjusted": result.table["adjusted"].map(YES_NO),
        "verdict depends on the adjustment": depends.map(YES_NO),
    }
    return pd.DataFrame(columns)


def estimates(result: Result) -> pd.DataFrame:
    """Both paths and every interval, side by side. Too wide for a page: it is for programs."""
    columns = paths(result)[["α (SE)", "β (SE)"]].assign(αβ=result.table["effect"].map(number))
    for name in result.intervals:
        columns[f"{METHODS[name].label} {confidence(result)}"] = _interval(result.table, f"{name}_")
    return columns


def p_values(result: Result) -> pd.DataFrame:
    """Every test's p-value, side by side, for programs."""
    columns = {f"p {METHODS[name].label}": result.table[f"p_{name}"].map(p_text) for name in TESTS}
    columns["adjusted"] = result.table["adjusted"].map(YES_NO)
    return pd.DataFrame(columns).rename_axis(None)


def _with(first: pd.Series, bracketed: pd.Series) -> pd.Series:
    return first + " (" + bracketed + ")"


def _interval(table: pd.DataFrame, prefix: str) -> pd.Series:
    low, high = (table[prefix + end].map(number).astype(str) for end in ("low", "high"))
    return "[" + low + ", " + high + "]"
