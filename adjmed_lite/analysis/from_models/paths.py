"""From the names of a fit's coefficients to the two paths, and to notes on what they are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError, quoted, suggestion
from ...inference.normal import Array
from ...text import listed
from .library_fit import LibraryFit
from .supported import WAY_OUT

# ──────────────────────────────
# What the name of a coefficient, such as "np.log(crp):C(arm)[T.high]", says about columns.

# Ways to enter a column that leave its units alone.
_SAME_UNITS = re.compile(
    r"""
      C\( (\w+) (?:,.*)? \)                                 # C(m), C(m, Treatment(0))
    | Q\( ['"] (.+) ['"] \)                                 # Q("job search")
    | Q\( (\d+) \)                                          # Q(3), a column named by a number
    | center\( (\w+) \)                                     # center(m)
    | I\( (\w+) \s*[+-]\s* (?: [\d.]+ | [\w.]*mean\(\w*\) ) \)  # I(m - 3), I(m - m.mean())
    """,
    re.VERBOSE,
)
_COLUMN = re.compile(r"(?<![\w.])[^\W\d]\w*(?![\w.(=])")  # no module, function or keyword


def term_factors(term: str) -> list[str]:
    """The parts of a product, each as its bare column if it is in that column's units."""
    found = []
    for factor in re.split(r":(?![^\[(]*[\])])", term):  # at each colon outside brackets
        factor = re.sub(r"\[[^\[]*\]$", "", factor)  # a category's level
        factor = re.sub(r"^beta\.|\.L\d+$", "", factor)  # as time series mark slopes and lags
        if match := _SAME_UNITS.fullmatch(factor):
            factor = next(group for group in match.groups() if group)
        found.append(factor)
    return found


def term_columns(term: str) -> set[str]:
    """The columns from which a term is computed."""
    found = set()
    for factor in term_factors(term):
        if is_call(factor):
            found.update(re.findall(r"""Q\(['"](.+?)['"]\)""", factor) or _COLUMN.findall(factor))
        else:
            found.add(factor)
    return found


def is_call(text: str) -> bool:
    return re.fullmatch(r"[\w.]+\(.+\)", text) is not None


def share_a_column(term: str, other: str) -> bool:
    return not term_columns(term).isdisjoint(term_columns(other))


def holds_unchanged(term: str, response: str) -> bool:
    """Whether the term, or a part of its product, is another fit's response in the same units."""
    return term == response or set(term_factors(response)) <= set(term_factors(term))


# ──────────────────────────────
# A path is one coefficient of a fit, or a linear combination such as "x + 2*x:w".

ROUNDING_SINGULAR_VALUE = 1e-12  # among columns of length 1, this much is rounding error
ESTIMABLE_WITHIN = 1e-6  # the share of a combination that rounding may put in the null space


@dataclass(frozen=True)
class PathEstimate:
    """`formula` is the path as the user wrote it, and `weights` those of its coefficients."""

    fit: LibraryFit
    formula: str
    weights: dict[str, float]
    estimate: float
    se: float

    @property
    def terms(self) -> list[str]:
        return list(self.weights)

    @property
    def cr2_df(self) -> float | None:
        """Satterthwaite's df, if `mediate` made the fit. Another term takes its paths' least."""
        known = self.fit.cr2_df
        return known.get(self.formula, min(known.values())) if known else None


def estimate_path(fit: LibraryFit, argument: str, formula: str) -> PathEstimate:
    """The combination w′b of the coefficients b, with its standard error √(w′Vw).

    `argument` is "alpha" or "beta", for the error messages.
    """
    weights = _weights(fit, argument, formula)
    used = np.flatnonzero(weights)
    _refuse_split_terms(fit, [fit.names[j] for j in used])
    if fit.lone_se is None:
        cov = fit.cov[np.ix_(used, used)]
    elif len(used) == 1:
        cov = np.diag(fit.lone_se[used] ** 2)
    else:
        lacking = "lifelines keeps no robust" if fit.is_tested else f"The {fit.role} fit gives no"
        raise InputError(
            f"{lacking} covariances, so {formula!r} has no standard error. "
            "Centre the moderator so that one coefficient is the effect, and fit again."
        )
    estimate = weights[used] @ fit.coef[used]
    variance = weights[used] @ cov @ weights[used]
    if not (np.isfinite(estimate) and 0 < variance < np.inf and _is_estimable(fit, weights)):
        raise InputError(
            f"The {fit.role} fit has no standard error for {formula!r}. It may be penalised, "
            "collinear or not converged: mend that fit first."
        )
    by_name = {fit.names[j]: float(weights[j]) for j in used}
    return PathEstimate(fit, formula, by_name, float(estimate), float(np.sqrt(variance)))


def _refuse_split_terms(fit: LibraryFit, used: list[str]) -> None:
    for term in used:
        if fit.has_split_terms and term in fit.other_parts:
            raise InputError(
                f"In the {fit.role} fit, {term!r} also acts on the {fit.other_parts[term]}, so no "
                f"one coefficient is the path. {WAY_OUT} Or leave {term!r} in only one of the "
                "`regressors`, and fit again."
            )


def _weights(fit: LibraryFit, argument: str, formula: str) -> Array:
    """Each coefficient's weight in the formula."""
    if formula in fit.names:
        return np.eye(len(fit.names))[fit.names.index(formula)]
    from patsy import DesignInfo, PatsyError

    try:
        parsed = DesignInfo(fit.names).linear_constraint(_respell_products(formula, fit.names))
    except (PatsyError, IndexError) as error:
        raise InputError(
            f"{argument}={formula!r} is not a coefficient of the {fit.role} fit, or a linear "
            f"combination of them. It has {quoted(fit.names, most=12)}. "
            + _advice(fit, argument, formula, error)
        ) from None
    if len(parsed.coefs) != 1 or parsed.constants.any():
        raise InputError(
            f"{argument}={formula!r} must be one sum of coefficients, with no constant."
        )
    return parsed.coefs[0]


def _respell_products(formula: str, names: list[str]) -> str:
    """Write each product in the fit's own order, since m:x and x:m are one term."""
    for name in names:
        reversed_name = ":".join(reversed(name.split(":")))
        if reversed_name not in names:
            whole_term = rf"(?<![\w.:]){re.escape(reversed_name)}(?![\w.:\[])"
            formula = re.sub(whole_term, name.replace("\\", r"\\"), formula)
    return formula


def _advice(fit: LibraryFit, argument: str, formula: str, error: Exception) -> str:
    """Offer the nearest term, unless that would be the mediator on another scale."""
    word = _word_at_fault(formula, error)
    mediator = formula if is_call(formula) else word
    related = [name for name in fit.names if share_a_column(name, mediator)]
    unchanged = [name for name in related if holds_unchanged(name, mediator)]
    if argument == "beta" and related and not unchanged:
        return (
            f"It holds {mediator!r} only as {related[0]!r}. αβ needs the mediator on one scale, so "
            "write it in the same way in both formulas, and fit again."
        )
    return suggestion(word, unchanged[:1] or fit.names)


def _word_at_fault(formula: str, error: Exception) -> str:
    """The word of the formula at which patsy stopped."""
    position = getattr(getattr(error, "origin", None), "start", 0)
    start = max(formula.rfind(mark, 0, position) for mark in " +-*/") + 1
    return re.split(r"[ +\-*/]", formula[start:])[0] or formula


def _is_estimable(fit: LibraryFit, weights: Array) -> bool:
    """Whether the design fixes this combination. statsmodels reports one regardless.

    It does if the weights are orthogonal to the design's null space.
    """
    if fit.design is None or fit.design.shape[1] != len(weights):
        return True
    lengths = np.maximum(np.linalg.norm(fit.design, axis=0), 1e-300)  # a column may be all zero
    triangle = np.linalg.qr(fit.design / lengths, mode="r")
    _, singular_values, directions = np.linalg.svd(triangle)
    rank = (singular_values > ROUNDING_SINGULAR_VALUE).sum()
    null_space, scaled = directions[rank:], weights / lengths
    return bool(np.linalg.norm(null_space @ scaled) < ESTIMABLE_WITHIN * np.linalg.norm(scaled))


@dataclass(frozen=True)
class Chain:
    """Exposure → mediator → outcome, under the `name` that the result gives the mediator."""

    name: Any
    alpha: PathEstimate
    beta: PathEstimate

    @property
    def mediator_fit(self) -> LibraryFit:
        return self.alpha.fit

    @property
    def outcome_fit(self) -> LibraryFit:
        return self.beta.fit


# ──────────────────────────────
# The notes on each path: its fit, its standard error and its scale.

SCALES = {
    "log": "β and αβ are logs of a ratio of means, such as a rate ratio.",
    "log time": "An AFT model's β acts on the log of time: above 0 means a later event.",
}
LINKS = {"inversepower": "inverse", "inversesquared": "inverse square", "logc": "log(1 − p)"}


def describe_paths(chains: list[Chain]) -> Iterator[str]:
    outcome_fit = chains[0].outcome_fit
    for chain in chains:
        mediator_fit = chain.mediator_fit
        yield (
            f"For {chain.name!r}, α is {chain.alpha.formula} in its {mediator_fit.kind} model "
            f"({mediator_fit.errors} standard errors), and β is {chain.beta.formula} in the "
            f"{outcome_fit.kind} model of the outcome ({outcome_fit.errors} standard errors)."
        )
        for symbol, path in (("α", chain.alpha), ("β", chain.beta)):
            yield from _conditional_slope(symbol, path)
            yield from _other_parts(symbol, path)
    for fit in [*(chain.mediator_fit for chain in chains), outcome_fit]:
        yield from _not_seen(fit)
    yield from _what_is_modelled(outcome_fit)


def directions(fits: list[LibraryFit]) -> dict[str, str]:
    """For each binomial fit to categories, which of them is compared with which."""
    return {
        fit.response: f"{fit.categories[0]} vs {listed(fit.categories[1:])}"
        for fit in fits
        if fit.models_first_category
    }


def _not_seen(fit: LibraryFit) -> Iterator[str]:
    if not fit.is_tested:
        yield (
            f"The fit of {fit.response!r} is a {fit.kind}, a kind that was not checked. Its "
            "coefficient and standard error are taken as they are: see that they are the path's, "
            "in the fit's own summary, and that they allow for any groups."
        )
    if fit.panel:
        yield (
            f"The standard errors in the fit of {fit.response!r} allow only for rows of one group "
            f"that are at most {fit.panel.lags} apart. They are too small if something lasts "
            "longer, as a stable difference between the groups does."
        )


def _what_is_modelled(outcome: LibraryFit) -> Iterator[str]:
    """Which way β points, where the name of the model does not tell."""
    modelled = repr(outcome.response)
    if outcome.failures is not None:
        modelled = f"share of {outcome.response!r}"
        yield f"The outcome is the {modelled} in {outcome.response!r} + {outcome.failures!r}."
    elif outcome.models_first_category:
        modelled = f"chance of {outcome.categories[0]!r}"

    if outcome.scale in SCALES:
        yield SCALES[outcome.scale]
    elif outcome.scale == "ordinal":
        order = f", in the order {quoted(outcome.categories)}" if outcome.categories else ""
        yield f"β above 0 means a higher category of {outcome.response!r}{order}."
    elif outcome.model is None and outcome.scale != "unknown":
        link = LINKS.get(outcome.scale, outcome.scale)
        way = "lower" if outcome.is_reversed else "higher"
        yield f"β and αβ are on the scale of the {link} link: above 0 means a {way} {modelled}."


def _other_parts(symbol: str, path: PathEstimate) -> Iterator[str]:
    """A note where the path's term also acts in a second equation of the fit."""
    term = path.terms[0]
    if term in path.fit.other_parts:
        yield (
            f"The fit also lets {term!r} act on its {path.fit.other_parts[term]}. {symbol} leaves "
            "that out, and so is only a part of the effect."
        )


def _conditional_slope(symbol: str, path: PathEstimate) -> Iterator[str]:
    """A note where the fit has a product term that the path leaves out."""
    products = [name for name in path.fit.names if path.terms[0] in name.split(":")]
    if left_out := [name for name in products if name not in path.terms]:
        yield (
            f"The fit also holds {quoted(left_out)}, so {symbol} is the slope where its partner "
            "is 0."
        )
