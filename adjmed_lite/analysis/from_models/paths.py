"""A path: one coefficient of a fit, or a linear combination such as "x + 2*x:w"."""

import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, quoted, suggestion
from ...inference.normal import Array
from . import terms
from .description import LibraryFit
from .supported import WAY_OUT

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
    mediator = formula if terms.is_call(formula) else word
    related = [name for name in fit.names if terms.share_a_column(name, mediator)]
    unchanged = [name for name in related if terms.holds_unchanged(name, mediator)]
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
