"""Does a covariate, or the exposure, act in a curve that a path then takes for its own?

A curve is named only if a term for it both improves a model and moves a path.
"""

from collections.abc import Iterator
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ..inference.normal import Array
from ..pipeline import words
from ..pipeline.fit import Fitted
from .added_terms import LEVEL, MATERIAL, Extension, shift_in_alpha, shift_in_beta
from .arms import MOST_ARMS
from .doubts import Doubt

MOST_CURVES = 50
SHAPES = 3  # a square, a cube and a logarithm
FEW_FOR_A_FACTOR = 10  # a covariate with no more can simply be a factor
MOST_BANDS = 100  # √n bands follow a wave closely enough that a path keeps no bias
SKEWED = 1.0  # a column of amounts with more skewness than this may act through its logarithm


class Bias(NamedTuple):
    """`gain` is how much the term improves the fit; `shift` is in standard errors of the path."""

    gain: float
    path: str
    shift: float


def check_straight_lines(fit: Fitted) -> Iterator[Doubt]:
    columns, roles = fit.rows.columns, fit.roles
    names = [n for n in roles.covariates if not columns[n].is_text and columns[n].variety > 2]
    names = [n for n in names if not words.PERSON.fullmatch(words.plain(n))]  # ids have no curve
    if not fit.design.contrast and fit.exposure.variety > MOST_ARMS:
        names.insert(0, roles.exposure)
    names = names[:MOST_CURVES]
    for name in names:
        level = LEVEL / (SHAPES * len(names) * (1 + len(roles.mediators)))
        biases = {shape: _bias(fit, name, term, level) for shape, term in _curves(fit, name)}
        if found := {shape: bias for shape, bias in biases.items() if bias}:
            best = max(found, key=lambda shape: found[shape].gain)
            yield _doubt(fit, name, best, found[best])


def _curves(fit: Fitted, name: Any) -> Iterator[tuple[str, Array]]:
    values, amounts = fit.observed(name), fit.rows.columns[name].numbers
    square = values * values
    yield "square", square
    if name == fit.roles.exposure:
        return
    cube = square * values
    yield "cube", cube
    if amounts.min() >= 0 and cube.mean() > SKEWED:
        logs = np.log(amounts) if amounts.min() > 0 else np.log1p(amounts)
        yield "log", logs - logs.mean()


def _bias(fit: Fitted, name: Any, term: Array, level: float) -> Bias | None:
    """The path that is biased for want of this term, if there is one."""
    tests = [("β", fit.outcome_fit, shift_in_beta)]
    if name != fit.roles.exposure:  # along the exposure's own curve, α is the average slope
        tests.append(("α", fit.mediator_fit, shift_in_alpha))
    for path, regression, shift_in in tests:
        model = Extension(regression, fit.rows.people)
        if (added := model.add(term)) is None:
            continue
        shift = np.abs(shift_in(fit, added))
        if shift.max() > MATERIAL:
            found = shift[(shift > MATERIAL) & (model.p_values(added, fit.rows.clusters) < level)]
            if len(found):
                gain = added.slope * (regression.residuals @ added.partialled)
                return Bias(gain.max(), path, found.max())
    return None


def _doubt(fit: Fitted, name: Any, shape: str, bias: Bias) -> Doubt:
    column, values = fit.rows.columns[name], f"data[{name!r}]"
    facts = {"name": name, "path": bias.path, "shift": bias.shift}
    if shape == "square":
        facts |= _code_for_covariate(fit, f"{name} squared", f"({values} - {values}.mean()) ** 2")
        return Doubt("curve", facts | {"mean": column.numbers.mean()}, {"square": name})
    if column.variety <= FEW_FOR_A_FACTOR:
        return Doubt("steps", facts, {"factors": [name]})
    if shape == "log":
        offset = 0 if column.numbers.min() > 0 else 1
        of, function = (f"{name} + 1", "log1p") if offset else (name, "log")
        facts |= _code_for_covariate(fit, f"log {name}", f"{values}.transform({function!r})")
        return Doubt("logarithm", facts | {"of": of}, {"log": (name, offset)})
    bands = min(isqrt(fit.n), MOST_BANDS)
    facts |= _code_for_covariate(
        fit, f"{name} in bands", f"pd.qcut({values}, {bands}, duplicates='drop')"
    )
    return Doubt("wave", facts, {"bands": (name, bands)})


def _code_for_covariate(fit: Fitted, new: str, expression: str) -> dict[str, str]:
    """The code that adds one more covariate, under a name that the table does not use."""
    while new in fit.data:
        new += "_"
    covariates = [*fit.roles.covariates, new]
    return {"how": f"Run `data[{new!r}] = {expression}`, and use covariates={covariates!r}."}
