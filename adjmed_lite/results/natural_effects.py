"""Natural direct and indirect effects, on the scale of the outcome itself.

`counterfactuals` estimates them in two ways, and gives their uncertainty. This file chooses the
method, pools any imputations, and makes the table.
"""

import math
import textwrap
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError, check_choice, check_count, check_seed, quoted
from ..inference.normal import Array
from ..inference.student import t_critical
from ..text import LINE_WIDTH, escape, printable
from .compared_exposures import Change, choose_change, functions_of_exposure
from .counterfactuals import Counterfactuals, beyond_the_curve, draw_effects, draw_from_coefficients
from .result import Result

NATURAL_METHODS = {
    "shift": "the shift method, which takes the exposure to move everyone's mediator by the same "
    "amount",
    "regression": "the regression method, which needs no model of how the mediators are "
    "distributed (after Vansteelandt, Bekaert and Lange 2012)",
}
MOST_DRAWS = 1_000_000
MATERIAL = 0.25  # standard errors, by which the methods must differ for it to matter
LEVEL = 0.01  # and the level at which that must be more than chance
WITH_TOTAL = np.array([[1, 0], [0, 1], [1, 1]])  # from the direct and indirect effects to all three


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


class Found(NamedTuple):
    """One table's direct and indirect effects, and draws of them.

    `gap` is how far the other method's lie above these, and `gap_cov` the covariance of that.
    """

    estimate: Array
    drawn: Array
    gap: Array
    gap_cov: Array


def natural_effects(
    result: Result, between: Any, draws: int, seed: int | None, method: str | None = None
) -> NaturalEffects:
    """See `Result.natural_effects`."""
    copies = result.copies or (result,)
    check_choice("method", method, (*NATURAL_METHODS, None))
    if reason := why_none(result):
        raise InputError(reason)
    if (draws := check_count("draws", draws, 100)) > MOST_DRAWS:
        raise InputError(f"draws may be at most {MOST_DRAWS:,}; a few thousand is usual.")
    seed, bases = check_seed(seed), [copy.basis for copy in copies if copy.basis]
    change = choose_change(result.roles.exposure, bases, between)
    if method is None:
        possible = not any(beyond_the_curve(basis, change) for basis in bases)
        method = "regression" if _two_valued(result) and possible else "shift"
    # The method whose arithmetic serves, which is the shift's where the two are the same.
    used = method if _has_two_methods(result) else "shift"

    rng, count = np.random.default_rng(seed), math.ceil(draws / len(copies))
    found = [_of_one_table(copy, change, used, count, rng) for copy in copies]
    estimate, drawn = _pooled(found, rng)
    differs = _methods_differ(result, found, drawn)
    own_total = result.model == "linear" and used == "shift"
    rows, no_proportion = _rows(result, estimate, drawn, change if own_total else None)

    header = pd.Index(["estimate", "low", "high"], name=change.text)
    table = NaturalEffects(rows, ["direct", "indirect", "total", "proportion"], header)
    source = "the coefficients" if used == "shift" else "the estimates' large-sample distribution"
    table.attrs = {
        "between": (change.high, change.low),
        "change": change.text,
        "no_proportion": no_proportion,
        "draws": len(drawn),
        "seed": seed,
        "intervals": f"{len(drawn):,} draws of {source}",
        "method": method,
        "method_note": _method_note(result, method, own_total),
        "other_method": next(m for m in NATURAL_METHODS if m != method) if differs else None,
        "other_effects": tuple(map(float, estimate + np.mean([f.gap for f in found], axis=0))),
    }
    table.attrs["notes"] = _notes(result, change, table.attrs)
    return table


def _two_valued(result: Result) -> list[Any]:
    return [name for name in result.roles.mediators if name in result.positive]


def _has_two_methods(result: Result) -> bool:
    """For a linear outcome, the regression method adds only a curve in a measured exposure."""
    if result.model != "linear":
        return True
    basis = (result.copies or (result,))[0].basis
    if basis is None or basis.groups:
        return False
    return result.roles.within is None or basis.people is not None  # as old pickles lack them


def _of_one_table(
    result: Result, change: Change, method: str, count: int, rng: np.random.Generator
) -> Found:
    if not _has_two_methods(result):
        estimate, drawn = draw_from_coefficients(result, change, count, rng)
        return Found(estimate, drawn, np.zeros(2), np.zeros((2, 2)))
    rows = Counterfactuals(result, change)
    shift = rows.by_shift()
    if method == "regression":
        effects, other = rows.by_regression(), shift
        cov = rows.covariance(effects.influence)
        estimate, drawn = effects.estimate, draw_effects(result, effects, cov, count, rng)
    else:
        effects = other = shift
        with suppress(InputError):  # beyond the data, there is nothing to compare with
            other = rows.by_regression()
        estimate, drawn = draw_from_coefficients(result, change, count, rng, rows)
    gap_cov = rows.covariance(other.influence - effects.influence)
    return Found(estimate, drawn, other.estimate - effects.estimate, gap_cov)


def _pooled(found: list[Found], rng: np.random.Generator) -> tuple[Array, Array]:
    """The direct and indirect effects, averaged over any imputations, and draws of them."""
    m, estimates = len(found), np.array([one.estimate for one in found])
    mean = estimates.mean(axis=0)
    drawn = mean + np.vstack([one.drawn - one.estimate for one in found])
    if m > 1:  # Rubin's variance between imputations, itself known to m − 1 df
        mixture = rng.standard_normal((len(drawn), m)) @ (estimates - mean)
        drawn += mixture * np.sqrt((1 + 1 / m) / rng.chisquare(m - 1, (len(drawn), 1)))
    return mean, drawn


def _methods_differ(result: Result, found: list[Found], drawn: Array) -> bool:
    """Whether any effect's gap is both large beside its standard error, and more than chance."""
    m, gaps = len(found), np.array([one.gap for one in found])
    cov = np.mean([one.gap_cov for one in found], axis=0)
    if m > 1:
        cov = cov + (1 + 1 / m) * np.cov(gaps.T)
    paths_df = (result.copies or (result,))[0].df
    df = min(map(np.min, paths_df)) if paths_df else None
    by_chance = t_critical(LEVEL, df) * np.sqrt((WITH_TOTAL @ cov @ WITH_TOTAL.T).diagonal())
    material = MATERIAL * (drawn @ WITH_TOTAL.T).std(axis=0)
    return bool((np.abs(WITH_TOTAL @ gaps.mean(axis=0)) > np.maximum(by_chance, material)).any())


def _rows(
    result: Result, estimate: Array, drawn: Array, change: Change | None
) -> tuple[list[Array], str | None]:
    """The table's rows, and why there is no proportion.

    Given the `change`, the total's interval is the result's own for a change of that size.
    """

    def with_interval(value: float, values: Array) -> Array:
        return np.r_[value, np.quantile(values, [result.sig_level / 2, 1 - result.sig_level / 2])]

    (direct, indirect), (direct_draws, indirect_draws) = estimate, drawn.T
    total, total_draws = direct + indirect, direct_draws + indirect_draws
    if change:  # stretch the draws to fit, so that the proportion follows the same interval
        own = result.effects.loc["total", ["low", "high"]].to_numpy() * (change.high - change.low)
        _, low, high = with_interval(total, total_draws)
        total_draws = own.min() + (total_draws - low) / (high - low) * np.ptp(own)
    rows = [with_interval(direct, direct_draws), with_interval(indirect, indirect_draws)]
    rows.append(with_interval(total, total_draws))
    if no_proportion := _why_no_proportion(direct, indirect, *rows[-1][1:]):
        return [*rows, np.full(3, np.nan)], no_proportion
    return [*rows, with_interval(indirect / total, indirect_draws / total_draws)], None


def _method_note(result: Result, method: str, own_total: bool) -> str:
    note = f"They come from {NATURAL_METHODS[method]}."
    if not _has_two_methods(result):
        note = f"They come from the {method} method; here both methods give γ and αβ themselves."
    elif method == "shift" and (two_valued := _two_valued(result)):
        note += f" That cannot be so for {quoted(two_valued)}, with only two values."
    if own_total:
        return f"{note} The total's interval is that of the total effect."
    if result.model == "linear":
        return f"{note} It lets the mediators change in a curve, where αβ is a straight line."
    return note


def _notes(result: Result, change: Change, attrs: dict[Any, Any]) -> list[str]:
    scale = "in the outcome's units" if result.model == "linear" else "differences in risk"
    notes = [
        change.note,
        f"The effects are {scale}, with {100 - 100 * result.sig_level:g}% intervals from "
        f"{attrs['intervals']} (seed {attrs['seed']}).",
        attrs["method_note"],
        attrs["no_proportion"],
    ]
    basis = (result.copies or (result,))[0].basis
    if basis and (tied := functions_of_exposure(basis).possible):
        notes.append(
            f"The covariate {quoted(tied)} has one value at each exposure. These effects hold it "
            "fixed, so they are wrong if it was computed from the exposure."
        )
    if is_in_doubt(result, attrs["method"]):
        notes.append("The result's cautions apply to these effects too.")
    return [note for note in notes if note]


def is_in_doubt(result: Result, method: str) -> bool:
    """Whether the result's doubts reach its natural effects. Regression allows a 0/1 mediator."""
    return any(doubt.kind != "binary_mediator" or method == "shift" for doubt in result.doubts)


def why_none(result: Result) -> str | None:
    """Why this result has no natural effects, and what to use instead; None if it has them."""
    if result.model == "cox":
        return (
            "A Cox model has no one natural effect: it differs at every time. Lesson 19 computes "
            "the effect on survival at a time of your choice."
        )
    first = (result.copies or (result,))[0]
    if first.basis and (computed := functions_of_exposure(first.basis).certain):
        reason = (
            f"The covariate {quoted(computed)} is computed from the exposure, and natural effects "
            "would hold it fixed while the exposure changes. Use statsmodels.stats.mediation, "
            "with that term written out in its formulas. It compares an exposure of 1 with 0, so "
            "first rescale yours."
        )
        if first.basis.from_exposure:  # that is exact, where the rest is judged by its shape
            return reason
        return f"{reason} If it only goes with the exposure, name it to mediate in `confirmed`."
    if first.coefficients is not None:
        return None
    if result.source == "models":
        return (
            "Natural effects need the rows, so use mediate. For a model that it cannot fit, use "
            "statsmodels.stats.mediation. If both models are linear, αβ is the indirect effect."
        )
    if result.source != "estimates":
        return (
            "This result was stored by an earlier version, which kept too little for natural "
            "effects. Analyse the data again."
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
