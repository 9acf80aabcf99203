"""Repeated measures: each person is their own control.

Subtracting a person's mean from every column removes all that is stable about them, measured
or not. What remains compares each person only with themselves.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import InputError, quoted
from ..inference.normal import Array
from .coding import DesignMatrix
from .columns import Column, as_typed
from .rows import Rows

NO_VARIATION = 1e-10  # of a column's range: what rounding leaves of a constant


def group_means(values: Array, groups: np.ndarray, weights: Array | None = None) -> Array:
    """For each row, the weighted mean of its group."""
    weighted = values if weights is None else values * weights
    return (np.bincount(groups, weighted) / np.bincount(groups, weights))[groups]


def varies_within(values: Array, groups: np.ndarray) -> bool:
    """Whether any group holds two different values."""
    one_of_each = np.empty(groups.max() + 1, values.dtype)
    one_of_each[groups] = values
    return bool(np.abs(values - one_of_each[groups]).max() > NO_VARIATION * np.ptp(values))


def to_average(rows: Rows, people: np.ndarray) -> list[Column]:
    """The columns that change within people, and that have a mean."""
    columns = rows.columns.values()
    numeric = [c for c in columns if not c.is_text or (c.role != "covariate" and c.variety == 2)]
    return [column for column in numeric if varies_within(column.numbers, people)]


def one_row_each(columns: list[Column], design: DesignMatrix, person: object) -> str:
    """The statements that leave one row for each person, with the means of these columns."""
    names, lines = [column.name for column in columns], []
    for column in columns:
        if column.name in design.coded or column.is_text:
            one = design.positive[column.name]
            codes = {level: int(level == one) for level in as_typed(column.listed)}
            lines.append(
                f"data[{column.name!r}] = data[{column.name!r}].map({codes}).astype(float)"
            )
    if names:
        lines.append(f"data[{names!r}] = data.groupby({person!r})[{names!r}].transform('mean')")
    return "; ".join([*lines, f"data = data.groupby({person!r}).first().reset_index()"])


def without_stable_covariates(rows: Rows) -> Rows:
    """Leave out the covariates that never change for a person: their mean takes them along."""
    assert rows.people is not None
    stable = []
    for name, column in rows.columns.items():
        if column.role == "covariate" and not varies_within(column.numbers, rows.people):
            stable.append(name)
    if not stable:
        return rows
    columns = {name: column for name, column in rows.columns.items() if name not in stable}
    note = f"Constant for each person, and so held fixed with no term of its own: {quoted(stable)}."
    return replace(rows, columns=columns, notes=[*rows.notes, note])


def subtract_means(design: DesignMatrix, rows: Rows, person: object) -> DesignMatrix:
    """Returns the design with each person's mean taken from every term and from the outcome."""
    people = rows.people
    assert people is not None
    if not varies_within(design.outcome.to_numpy(), people):
        raise InputError(
            f"The outcome {design.outcome.name!r} never varies within people ({person!r}), so "
            "nobody can be their own control. Make one row for each person, with their means: "
            f"`{one_row_each(to_average(rows, people), design, person)}`. Then use within=None."
        )
    if design.model != "linear":
        raise InputError(
            f"`within` needs a linear outcome, and that of {design.outcome.name!r} is "
            f"{design.model}. {conditional_fit(design.model, person)}"
        )
    roles = [column.role for column in rows.columns.values()]
    needed = ["exposure", *(role for role in roles if role == "mediator"), "outcome"]
    variables = [*design.terms, design.outcome]
    for role, values in zip(needed, variables[-len(needed) :], strict=True):
        if not varies_within(values.to_numpy(), people):
            raise InputError(
                f"The {role} {values.name!r} never varies within people ({person!r}), so nobody "
                f'can be their own control. Use cluster={person!r}, robust="CR2" instead.'
            )
    *terms, outcome = (
        pd.Series(values - group_means(values.to_numpy(), people, rows.weights), name=values.name)
        for values in variables
        if varies_within(values.to_numpy(), people)  # a category that nobody enters or leaves
    )
    centred = replace(design, terms=terms)
    centred.outcome = outcome
    return centred


def conditional_fit(model: str, person: object) -> str:
    """The sentence that says how to compare people with themselves, for another outcome."""
    fit = "a conditional logistic model (statsmodels' ConditionalLogit, with groups"
    if model == "cox":
        fit = "a stratified Cox model (lifelines' CoxPHFitter, with strata"
    return (
        f"Fit the outcome with {fit} by {person!r}) and the mediator with a term for each person, "
        "and give both to from_models."
    )
