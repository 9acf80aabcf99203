"""Natural direct and indirect effects, on the scale of the outcome itself.

Write μ(a, b) for the mean outcome if everyone had exposure a, and the mediators that exposure b
would give them. Each row keeps its own covariates and its own mediator residuals, so with
linear predictor η, direct path γ and inverse link h,

    μ(a, b) = mean of h(η + γ(a − X) + Σαβ·(b − X)).

Of a change from b to a, μ(a, b) − μ(b, b) is direct and μ(a, a) − μ(a, b) is indirect.
"""

import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

from ..errors import InputError, check_count, check_seed, quoted
from ..inference.normal import Array
from ..text import LINE_WIDTH, escape, printable
from .between import Change, choose
from .effects import Basis

if TYPE_CHECKING:
    from .result import Result

INVERSE_LINKS = {"logistic": expit, "probit": ndtr}
MOST_ROWS = 500  # over which each draw is averaged; more are merged into this many
BATCH = 250  # draws at a time
MOST_DRAWS = 1_000_000


class NaturalEffects(pd.DataFrame):
    """A table that shows its `attrs["summary"]` above it, and its `attrs["notes"]` below."""

    def __repr__(self) -> str:
        above, *below = (textwrap.fill(text, LINE_WIDTH) for text in self._words())
        return printable("\n".join([above, "", super().__repr__(), "", *below]))

    def _repr_html_(self) -> str:
        above, *below = (f"<p>{escape(text)}</p>" for text in self._words())
        return above + self.rename_axis(columns=None).to_html(na_rep="–") + "".join(below)

    def _words(self) -> list[str]:
        return [self.attrs.get("summary", ""), *self.attrs.get("notes", ())]


def natural_effects(result: "Result", between: Any, draws: int, seed: int | None) -> NaturalEffects:
    """See `Result.natural_effects`."""
    copies = result.copies or (result,)
    if reason := why_none(result):
        raise InputError(reason)
    if (draws := check_count("draws", draws, 100)) > MOST_DRAWS:
        raise InputError(f"draws may be at most {MOST_DRAWS:,}; a few thousand is usual.")
    seed, bases = check_seed(seed), [copy.basis for copy in copies if copy.basis]
    change = choose(result.roles.exposure, bases, between)
    estimate, drawn = _over_copies(copies, change, draws, np.random.default_rng(seed))

    def with_interval(value: float, values: Array) -> Array:
        return np.r_[value, np.quantile(values, [result.sig_level / 2, 1 - result.sig_level / 2])]

    (direct, indirect), (direct_draws, indirect_draws) = estimate, drawn.T
    total, total_draws = direct + indirect, direct_draws + indirect_draws
    rows = [with_interval(direct, direct_draws), with_interval(indirect, indirect_draws)]
    rows.append(with_interval(total, total_draws))
    _, total_low, total_high = rows[-1]
    if no_proportion := _why_no_proportion(direct, indirect, total_low, total_high):
        rows.append(np.full(3, np.nan))
    else:
        rows.append(with_interval(indirect / total, indirect_draws / total_draws))

    header = pd.Index(["estimate", "low", "high"], name=change.text)
    table = NaturalEffects(rows, ["direct", "indirect", "total", "proportion"], header)
    scale = "in the outcome's units" if result.model == "linear" else "differences in risk"
    method = (
        f"The effects are {scale}, with {100 - 100 * result.sig_level:g}% intervals from "
        f"{len(drawn):,} draws of the coefficients (seed {seed})."
    )
    notes = [change.note, method, no_proportion]
    if result.doubts:
        notes.append("The result's cautions apply to these effects too.")
    table.attrs = {
        "between": (change.high, change.low),
        "change": change.text,
        "no_proportion": no_proportion,
        "draws": len(drawn),
        "seed": seed,
        "notes": [note for note in notes if note],
    }
    return table


def why_none(result: "Result") -> str | None:
    """Why this result has no natural effects, and what to use instead; None if it has them."""
    if result.model == "cox":
        return (
            "A Cox model has no one natural effect: it differs at every time. Lesson 19 computes "
            "the effect on survival at a time of your choice."
        )
    first = (result.copies or (result,))[0]
    if first.basis and first.basis.from_exposure:
        return (
            f"The covariate {quoted(first.basis.from_exposure)} is computed from the exposure, and "
            "natural effects would hold it fixed while the exposure changes. Use "
            "statsmodels.stats.mediation, with that square or product in its formulas."
        )
    if first.coefficients is not None:
        return None
    if result.source == "models":
        return (
            "Natural effects need the rows, so use mediate. For a model that it cannot fit, use "
            "statsmodels.stats.mediation. If both models are linear, αβ is the indirect effect."
        )
    return (
        "Natural effects need the direct path and the rows, so use mediate. With a linear "
        "outcome, αβ is itself the indirect effect of one unit of the exposure."
    )


def _why_no_proportion(direct: float, indirect: float, low: float, high: float) -> str | None:
    if low <= 0 <= high:
        return (
            "There is no proportion mediated: the total effect could be zero, and a share of it "
            "could then be any number."
        )
    if direct * indirect < 0:
        return (
            "There is no proportion mediated: the direct and indirect effects have opposite signs, "
            "so neither is a share of the total."
        )
    return None


def _over_copies(
    copies: tuple["Result", ...], change: Change, draws: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The direct and indirect effects, averaged over any imputations, and draws of them."""
    m = len(copies)
    found = [_estimate_and_draws(copy, change, math.ceil(draws / m), rng) for copy in copies]
    estimates = np.array([estimate for estimate, _ in found])
    mean = estimates.mean(axis=0)
    drawn = mean + np.vstack([its_draws - estimate for estimate, its_draws in found])
    if m > 1:  # Rubin's variance between imputations, itself known to m − 1 df
        mixture = rng.standard_normal((len(drawn), m)) @ (estimates - mean)
        drawn += mixture * np.sqrt((1 + 1 / m) / rng.chisquare(m - 1, (len(drawn), 1)))
    return mean, drawn


def _estimate_and_draws(
    result: "Result", change: Change, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The direct and indirect effects at the estimates, and at draws of the coefficients."""
    assert result.coefficients is not None
    alpha, alpha_cov, outcome, outcome_cov = result.coefficients
    alpha_df = beta_df = None
    if result.df:
        alpha_df = np.min(result.df[0])
        beta_df = min(np.min(result.df[1]), result.effect_df.get("direct", np.inf))
    alphas = np.vstack([alpha, _draw(alpha, alpha_cov, alpha_df, count, rng)])
    coefs = np.vstack([outcome, _draw(outcome, outcome_cov, beta_df, count, rng)])
    x = len(outcome) - len(alpha) - 1  # the exposure's place; the mediators follow it
    direct, through = coefs[:, x], np.vecdot(alphas, coefs[:, x + 1 :])  # γ and Σαβ
    if result.model == "linear":
        effects = np.column_stack([direct, through]) * (change.high - change.low)
        return effects[0], effects[1:]

    assert result.basis is not None
    link, (rows, weights) = INVERSE_LINKS[str(result.model)], _rows(result.basis)
    high, low = np.array([change.high, change.low]) - result.basis.exposure_mean

    def at_mean_exposure(some: slice, rows: Array) -> Array:
        return coefs[some] @ rows - np.outer(direct[some] + through[some], rows[x])

    def risks(some: slice, rows: Array, weights: Array) -> Array:
        eta, means = at_mean_exposure(some, rows), []
        for a, b in (low, low), (high, low), (high, high):
            means.append(link(eta + (direct[some] * a + through[some] * b)[:, None]) @ weights)
        return np.diff(means, axis=0).T

    estimates = slice(1)
    merged = _merged(rows, weights, at_mean_exposure(estimates, rows)[0])
    drawn = [risks(slice(start, start + BATCH), *merged) for start in range(1, count + 1, BATCH)]
    return risks(estimates, rows, weights)[0], np.vstack(drawn)


def _draw(mean: Array, cov: Array, df: Any, count: int, rng: np.random.Generator) -> Array:
    """Normal draws, or Student's. Through the correlations, since the units may differ wildly."""
    sd = np.sqrt(cov.diagonal().clip(1e-300))
    values, vectors = np.linalg.eigh(cov / sd / sd[:, None])
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    errors = rng.standard_normal((count, len(mean))) @ root * sd
    if df is not None:
        errors *= np.sqrt(df / rng.chisquare(df, (count, 1)))
    return mean + errors


def _rows(basis: Basis) -> tuple[Array, Array]:
    """The centred columns in the data's units, and weights that sum to 1.

    The rows of any other arm are moved to the reference arm, and their mediators with them.
    """
    scaled, columns = basis.scaled, basis.scaled.sample.columns.copy()
    x = scaled.exposure_column
    for j in range(x - basis.other_arms, x):
        member = columns[j] - columns[j].min()
        columns[j] -= member
        columns[x + 1 :] -= np.outer(basis.mediator_coef[:, j], member)
    weights = np.ones(columns.shape[1]) if scaled.weights is None else scaled.weights
    return columns * np.r_[1, scaled.sd][:, None], weights / weights.sum()


def _merged(rows: Array, weights: Array, risk: Array) -> tuple[Array, Array]:
    """At most `MOST_ROWS` rows, each the weighted mean of rows that have nearly the same risk."""
    if len(weights) <= MOST_ROWS:
        return rows, weights
    group = np.argsort(np.argsort(risk)) * MOST_ROWS // len(weights)
    totals = np.bincount(group, weights).astype(float)
    return np.array([np.bincount(group, row * weights) / totals for row in rows]), totals
