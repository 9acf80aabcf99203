"""The search for a likelihood's maximum, and why a design may have none, in terms of columns."""

from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..fitting import MODEL_NAMES, batch, linear
from ..fitting.sample import Sample
from ..inference.normal import Array

COLLINEAR = 1e-9  # the share of a column's variance that the others must leave unexplained
NEARLY_COLLINEAR = 1e-3
SQUEEZED = 0.05  # an interquartile range, in standard deviations
LARGE, UNREAL = 15, 20  # logs of a ratio of odds or hazards: e²⁰ is never a real one
LONG = 50_000  # rows


def check_rank(correlation: Array, names: list[Any], has_outcome: bool) -> None:
    """Refuse the first column that is a weighted sum of those before it."""
    unexplained = linear.cholesky(correlation[None])[0].diagonal() ** 2
    if (unexplained < COLLINEAR).any():
        j = int((unexplained < COLLINEAR).argmax())
        weights = np.linalg.solve(correlation[:j, :j], correlation[:j, j])
        partners = quoted(names[i] for i in np.flatnonzero(np.abs(weights) > 1e-4))
        if has_outcome and j == len(names) - 1:
            raise InputError(
                f"The outcome {names[j]!r} is collinear with {partners}: it can be computed "
                "exactly from them, which leaves nothing to test. Remove what it was built from."
            )
        raise InputError(
            f"{names[j]!r} is collinear with {partners}: it can be computed exactly from them, so "
            "their effects cannot be told apart. Remove one of these columns."
        )


def maximum_likelihood(
    model: str, sample: Sample, names: list[Any], outcome: Any, weights: Array | None = None
) -> Array:
    """The outcome model's coefficients on standardised columns, if there is a maximum."""
    stack, watch = sample.pick(None), len(sample.columns)
    weights = None if weights is None else weights[None]
    fit = batch.fit_outcome(model, stack, watch, _head_start(model, sample), weights=weights)
    if fit.converged[0]:
        return fit.coef[0]
    # A wild value squeezes the rest of its standardised column, whose coefficient is then huge.
    # So are those of nearly collinear columns. Longer steps reach such a maximum.
    spread = np.ptp(np.quantile(sample.columns[1:], [0.25, 0.75], axis=1), axis=0)
    wild = [names[j] for j in np.flatnonzero((spread > 0) & (spread < SQUEEZED))]
    correlation = sample.columns @ sample.columns.T / len(sample.outcome)
    if wild or np.linalg.eigvalsh(correlation)[0] < NEARLY_COLLINEAR:
        far = batch.fit_outcome(model, stack, watch, bold=True, weights=weights)
        if far.converged[0]:
            return far.coef[0]
    if wild:
        raise not_converged(model, outcome, wild)
    coef = np.abs(fit.coef[0, -len(names) :])
    spans = coef * np.ptp(sample.columns[1:], axis=1)
    if model == "probit":
        spans = spans**2 / 2  # the log of a normal tail
    if spans.max() < UNREAL:
        raise not_converged(model, outcome, [names[np.abs(fit.step[0, -len(names) :]).argmax()]])
    if model == "cox":
        pattern = "some group has no events, or the events come in the order of these values"
    else:
        pattern = "these values predict the outcome perfectly, in all rows or in some group"
    culprits = [names[j] for j in np.argsort(-spans) if spans[j] > max(spans.max() / 3, LARGE)]
    raise InputError(
        f"The {MODEL_NAMES[model]} model of {outcome!r} does not converge, because of "
        f"separation by {quoted(culprits)}: {pattern}, so a coefficient runs off to infinity. "
        "Merge rare categories, or remove the column."
    )


def _head_start(model: str, sample: Sample) -> Array | None:
    """On a long table, the fit to some of its rows saves the first steps on all of them."""
    if len(sample.outcome) < LONG:
        return None
    columns, d, outcome, event = sample
    some = slice(None, None, 11)  # a prime, so as to follow no pattern in the rows
    part = Sample(columns[:, some].copy(), d, outcome[some], None if event is None else event[some])
    fit = batch.fit_outcome(model, part.pick(None), len(columns))
    return fit.coef[0] if fit.converged[0] and fit.se[0].max() < 1 else None


def not_converged(model: str, outcome: Any, suspects: list[Any]) -> InputError:
    return InputError(
        f"The {MODEL_NAMES[model]} model of {outcome!r} does not converge. Look at "
        f"{quoted(suspects)} for extreme values, and for groups in which the outcome never varies "
        "(separation). Correct, transform or remove what you find."
    )
