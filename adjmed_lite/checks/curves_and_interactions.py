"""Does one straight slope describe each effect, or is there a curve or an interaction?"""

from collections.abc import Iterator
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ..inference.normal import Array
from ..pipeline import labels
from ..pipeline.columns import as_typed
from ..pipeline.fit import Fitted
from . import advised_code
from .added_terms import LEVEL, MATERIAL, Extension, shift_in_alpha, shift_in_beta
from .arms import MOST_ARMS
from .doubts import Doubt

# ──────────────────────────────
# Does a covariate, or the exposure, act in a curve that a path then takes for its own?
#
# A curve is named only if a term for it both improves a model and moves a path.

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
    names = [n for n in names if not labels.PERSON.fullmatch(labels.plain(n))]  # ids have no curve
    if not fit.design.contrast and fit.exposure.variety > MOST_ARMS:
        names.insert(0, roles.exposure)
    names = names[:MOST_CURVES]
    for name in names:
        level = LEVEL / (SHAPES * len(names) * (1 + len(roles.mediators)))
        biases = {shape: _bias(fit, name, term, level) for shape, term in _curves(fit, name)}
        if found := {shape: bias for shape, bias in biases.items() if bias}:
            best = max(found, key=lambda shape: found[shape].gain)
            yield _curve_doubt(fit, name, best, found[best])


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


def _curve_doubt(fit: Fitted, name: Any, shape: str, bias: Bias) -> Doubt:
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


# ──────────────────────────────
# Does a mediator's effect on the outcome depend on the exposure?


def check_interaction(fit: Fitted) -> Iterator[Doubt]:
    roles, model = fit.roles, Extension(fit.outcome_fit, fit.rows.people)
    x = fit.observed(roles.exposure)
    for name in roles.mediators:
        (p,) = model.p_values(model.add(x * fit.observed(name)), fit.rows.clusters)
        if p < LEVEL / len(roles.mediators):
            facts = {
                "name": name,
                "x": roles.exposure,
                "p": float(p),
                "how": _code_for_slopes(fit, name),
            }
            yield Doubt("interaction", facts)


def _code_for_slopes(fit: Fitted, mediator: Any) -> str:
    """The code that gives the mediator's slope at two values that the exposure takes."""
    name = fit.roles.exposure
    m, x = advised_code.term_of(fit, mediator), advised_code.term_of(fit, name)
    (low, low_shown), (high, high_shown) = _two_exposures(fit)
    if fit.design.model == "cox":  # lifelines has no robust error for a sum of coefficients
        products = [f"{m}:I({x}{_plus(-at)})" if at else f"{m}:{x}" for at in (low, high)]
        product, beta, other = products[0], m, f"{products[1]} in the formula"
    else:
        product = f"{m}:{x}"
        beta, second = (f"{m}{_plus(at)}*{product}" if at else m for at in (low, high))
        other = f"beta={second.replace(' + 1*', ' + ')!r}"
    return (
        f"Where {name!r} is {low_shown}, the paths come from "
        f"`{advised_code.both_fits(fit, mediator, [product])}; {advised_code.call(fit, beta)}`. "
        f"Where it is {high_shown}, use {other}."
    )


def _two_exposures(fit: Fitted) -> list[tuple[float, str]]:
    """Two groups, or else the quartiles: each as the number that is fitted, and as it is shown."""
    exposure = fit.exposure
    if (one := fit.design.positive.get(exposure.name)) is not None:
        others = (level for level in fit.design.arms or exposure.listed if level != one)
        return [(0, exposure.shown([next(others)])), (1, exposure.shown([one]))]
    ends = np.quantile(exposure.numbers, [0.25, 0.75], method="nearest")
    if ends[0] == ends[1]:
        ends = np.quantile(exposure.numbers, [0, 1])
    if exposure.variety > 20:
        ends = ends.round(1 - int(np.floor(np.log10(np.ptp(ends)))))
    return [(at, f"{at:.12g}") for at in as_typed(ends.tolist())]


def _plus(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {abs(value):.12g}"
