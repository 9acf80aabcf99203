"""Natural direct and indirect effects, on the scale of the outcome itself.

Write μ(a, b) for the mean outcome if everyone had exposure a, and the mediators that exposure b
would give them. Each row keeps its own covariates and its own mediator residuals, so with
linear predictor η, direct path γ and inverse link h,

    μ(a, b) = mean of h(η + γ(a − X) + Σαβ·(b − X)).

Of a change from b to a, μ(a, b) − μ(b, b) is direct and μ(a, a) − μ(a, b) is indirect.
"""

import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

from ..errors import InputError, check_count, check_number, check_seed, quoted
from ..inference.normal import Array
from ..text import LINE_WIDTH, escape, printable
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


class Change(NamedTuple):
    """The two exposures as the models have them, and as the user knows them."""

    high: float
    low: float
    text: str
    note: str


def natural_effects(result: "Result", between: Any, draws: int, seed: int | None) -> NaturalEffects:
    """See `Result.natural_effects`."""
    copies = result.copies or (result,)
    if reason := why_none(result):
        raise InputError(reason)
    if (draws := check_count("draws", draws, 100)) > MOST_DRAWS:
        raise InputError(f"draws may be at most {MOST_DRAWS:,}; a few thousand is usual.")
    seed, change = check_seed(seed), _change(copies, between)
    rng, m = np.random.default_rng(seed), len(copies)
    found = [_estimate_and_draws(copy, change, -(-draws // m), rng) for copy in copies]
    estimates = np.array([estimate for estimate, _ in found])
    estimate = estimates.mean(axis=0)
    drawn = estimate + np.vstack([own - centre for centre, own in found])
    if m > 1:  # Rubin's variance between imputations, itself known to m − 1 df
        mixture = rng.standard_normal((len(drawn), m)) @ (estimates - estimate)
        drawn += mixture * np.sqrt((1 + 1 / m) / rng.chisquare(m - 1, (len(drawn), 1)))

    tails = [result.sig_level / 2, 1 - result.sig_level / 2]
    estimate, drawn = np.r_[estimate, estimate.sum()], np.column_stack([drawn, drawn.sum(axis=1)])
    rows = np.vstack(
        [np.column_stack([estimate, *np.quantile(drawn, tails, axis=0)]), [np.nan] * 3]
    )
    (direct, indirect, total), (total_low, total_high) = estimate, rows[2, 1:]
    no_proportion = _why_no_proportion(direct, indirect, total_low, total_high)
    if not no_proportion:
        rows[3] = indirect / total, *np.quantile(drawn[:, 1] / drawn[:, 2], tails)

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
    if (result.copies or (result,))[0].coefficients is not None:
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


def _change(copies: tuple["Result", ...], between: Any) -> Change:
    name, basis = copies[0].roles.exposure, copies[0].basis
    pair = None if between is None else _pair(between)
    if basis is not None and basis.groups:
        (one, zero), shown = basis.groups, basis.shown
        if pair in (None, (one, zero)) or (pair == (1, 0) and pair != (zero, one)):
            order = (1, 0)
        elif pair in ((zero, one), (0, 1)):
            order, shown = (0, 1), shown[::-1]
        else:
            raise InputError(
                f"The exposure {name!r} is two groups, {quoted([one, zero])}. `between` can only "
                f"name those, not {quoted(pair or ())}."
            )
        text = f"{name}: {' vs '.join(shown)}"
        return Change(*order, text, f"They compare {name} = {shown[0]} with {shown[1]}.")
    values = (
        None if basis is None else np.concatenate([c.basis.exposure for c in copies if c.basis])
    )
    if pair is not None:
        high, low = (check_number("each value of `between`", value) for value in pair)
        why = ""
    elif values is None:
        high, low, why = 1.0, 0.0, ", a step of one unit"
    else:
        high, low = np.quantile(values, [0.75, 0.25], method="inverted_cdf")
        why = ", its upper and lower quartiles"
        if high == low or np.isin(values, (values.min(), values.max())).all():
            high, low, why = values.max(), values.min(), ", its largest and smallest values"
    note = f"They compare {name} = {high:.6g} with {low:.6g}{why}."
    if pair is None:
        note += " Choose other values with between=."
    if values is not None and not values.min() <= min(high, low) <= max(high, low) <= values.max():
        note += f" That goes beyond the data, which run from {values.min():g} to {values.max():g}."
    return Change(float(high), float(low), f"{name}: {high:.6g} vs {low:.6g}", note)


def _pair(between: Any) -> tuple[Any, ...]:
    pair = tuple(between) if isinstance(between, tuple | list | np.ndarray | pd.Series) else ()
    if len(pair) != 2 or not all(map(np.isscalar, pair)) or pair[0] == pair[1]:
        raise InputError(
            f"`between` must be two different values of the exposure, not {between!r}: the one of "
            "interest and then its reference, as in between=(25, 20)."
        )
    return pair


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
    d = len(alpha)
    paths = np.column_stack([coefs[:, -d - 1], np.vecdot(alphas, coefs[:, -d:])])  # γ and Σαβ
    if result.model == "linear":
        effects = paths * (change.high - change.low)
        return effects[0], effects[1:]

    assert result.basis is not None
    link, (rows, weights) = INVERSE_LINKS[str(result.model)], _rows(result.basis, d)
    high, low = np.array([change.high, change.low]) - result.basis.scaled.mean[-d - 1]

    def risks(some: slice, rows: Array, weights: Array) -> Array:
        direct, through, x = paths[some, :1], paths[some, 1:], rows[-d - 1]
        at_centre = coefs[some] @ rows - (direct + through) * x
        settings = (low, low), (high, low), (high, high)
        means = [link(at_centre + direct * a + through * b) @ weights for a, b in settings]
        return np.diff(means, axis=0).T

    merged = _merged(rows, weights, outcome @ rows - paths[0].sum() * rows[-d - 1])
    drawn = [risks(slice(start, start + BATCH), *merged) for start in range(1, count + 1, BATCH)]
    return risks(slice(1), rows, weights)[0], np.vstack(drawn)


def _draw(mean: Array, cov: Array, df: Any, count: int, rng: np.random.Generator) -> Array:
    """Normal draws, or Student's. Through the correlations, since the units may differ wildly."""
    sd = np.sqrt(cov.diagonal().clip(1e-300))
    values, vectors = np.linalg.eigh(cov / sd / sd[:, None])
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    errors = rng.standard_normal((count, len(mean))) @ root * sd
    if df is not None:
        errors *= np.sqrt(df / rng.chisquare(df, (count, 1)))
    return mean + errors


def _rows(basis: Basis, d: int) -> tuple[Array, Array]:
    """The centred columns in the data's units, and weights that sum to 1.

    The rows of any other arm are moved to the reference arm, and their mediators with them.
    """
    scaled, columns = basis.scaled, basis.scaled.sample.columns.copy()
    for j in range(-d - 1 - basis.other_arms, -d - 1):
        member = columns[j] - columns[j].min()
        columns[j] -= member
        columns[-d:] -= np.outer(basis.mediator_coef[:, j + d], member)
    weights = np.ones(columns.shape[1]) if scaled.weights is None else scaled.weights
    return columns * np.r_[1, scaled.sd][:, None], weights / weights.sum()


def _merged(rows: Array, weights: Array, risk: Array) -> tuple[Array, Array]:
    """At most `MOST_ROWS` rows, each the weighted mean of rows that have nearly the same risk."""
    if len(weights) <= MOST_ROWS:
        return rows, weights
    group = np.argsort(np.argsort(risk)) * MOST_ROWS // len(weights)
    totals = np.bincount(group, weights).astype(float)
    return np.array([np.bincount(group, row * weights) / totals for row in rows]), totals
