"""From the two regressions to the paths and effects in the data's units, with their errors."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fitting import cox, regression, sandwich
from ..fitting.regression import Regression
from ..fitting.sample import Paths
from ..fitting.sandwich import Covariance
from ..inference.normal import Array
from . import maximum_likelihood
from .coding import MAX_DESIGN_CELLS, DesignMatrix
from .scaling import Scaled


class Coefficients(NamedTuple):
    """Each α, and the outcome model's coefficients, in the data's units, with their covariances.

    The outcome's belong to centred columns, and end with the exposure's and the mediators'.
    Its intercept is the population's, even if the rows are cases and controls.
    """

    alpha: Array
    alpha_cov: Array
    outcome: Array
    outcome_cov: Array


class EffectInputs(NamedTuple):
    """What a result keeps of its rows.

    `mediator_coef` belongs to the standardised columns. `exposure` is in the data's units. If
    it is two groups, `groups` holds the values coded 1 and 0, and `shown` their names. The
    indicators of `other_arms` come just before it. `from_exposure` names the covariates that
    are its square, or its product with something. With `within`, `scaled` has lost the means of
    the `people`, and so `covariates` holds those columns as they were given.
    """

    scaled: Scaled
    clusters: np.ndarray | None
    mediator_coef: Array
    exposure: Array
    groups: tuple[Any, ...]
    shown: tuple[str, ...]
    other_arms: int
    from_exposure: tuple[Any, ...]
    people: np.ndarray | None = None
    covariates: dict[Any, Array] | None = None
    confirmed: tuple[Any, ...] = ()

    @property
    def exposure_mean(self) -> float:
        """The mean of the exposure as it is coded."""
        return float(np.r_[1, self.scaled.mean][self.scaled.exposure_column])


def decompose(
    coefficients: Coefficients, linear_df: int | None
) -> tuple[Paths, dict[str, tuple[float, float]]]:
    """The paths, and each effect with its standard error.

    The summed indirect effect has the delta-method error. Only a linear model, whose residual
    df is `linear_df`, has a total: the coefficient of X, and its usual error, in a regression
    without the mediators.
    """
    alpha, alpha_cov = coefficients.alpha, coefficients.alpha_cov
    slopes = slice(-len(alpha) - 1, None)  # of X and the mediators
    coef, cov = coefficients.outcome[slopes], coefficients.outcome_cov[slopes, slopes]
    beta, beta_cov = coef[1:], cov[1:, 1:]
    paths = Paths(alpha, np.sqrt(alpha_cov.diagonal()), beta, np.sqrt(beta_cov.diagonal()))
    through_alpha = beta @ alpha_cov @ beta
    effects = {
        "direct": (coef[0], np.sqrt(cov[0, 0])),
        "indirect": (alpha @ beta, np.sqrt(through_alpha + alpha @ beta_cov @ alpha)),
    }
    if linear_df is not None:
        weights = np.r_[1, alpha]
        variance = weights @ cov @ weights * linear_df / (linear_df + len(alpha)) + through_alpha
        effects["total"] = (weights @ coef, np.sqrt(variance))
    return paths, effects


def effect_given_confounding(
    alpha: float, beta: float, beta_se: float, df: int, rho: Array
) -> Array:
    """αβ if the errors of the mediator and of a linear outcome have correlation `rho`.

    This is the sensitivity analysis of Imai, Keele and Yamamoto (2010). The ratio of the two
    residual SDs is se_β·√df, and least squares overstates β by that times ρ / √(1 − ρ²).
    """
    return alpha * (beta - beta_se * np.sqrt(df) * rho / np.sqrt(1 - rho**2))


def erasing_correlation(t_beta: float, df: int) -> float:
    """The `rho` at which the effect is 0: the partial correlation of mediator and outcome."""
    return float(t_beta / np.sqrt(t_beta**2 + df))


@dataclass(frozen=True)
class Estimates:
    """`effects` gives the direct, indirect and total effects as (estimate, standard error).

    The two covariances belong to the regressions' standardised columns. With CR2, the
    mediators' has the df of α, and the outcome's those of the direct path and each β.
    """

    paths: Paths
    effects: dict[str, tuple[float, float]]
    coefficients: Coefficients
    mediator_cov: Covariance
    outcome_cov: Covariance


def regressions(design: DesignMatrix, scaled: Scaled) -> tuple[Regression, Regression]:
    """Returns the fit of all the mediators, and that of the outcome."""
    columns, d, y, event = scaled.sample
    weights = np.ones(len(y)) if scaled.outcome_weights is None else scaled.outcome_weights
    if design.model == "linear":
        outcome = regression.least_squares(columns, y[None], weights)
    else:
        coef = maximum_likelihood.maximum_likelihood(
            design.model, scaled.sample, scaled.names, design.outcome.name, scaled.outcome_weights
        )
        try:
            if event is None:
                outcome = regression.binary_at(design.model, columns, y, weights, coef)
            else:
                outcome = cox.cox_at(columns, y, event, weights, coef)
        except np.linalg.LinAlgError:
            raise maximum_likelihood.not_converged(
                design.model, design.outcome.name, scaled.names
            ) from None
    return mediator_regression(scaled), outcome


def mediator_regression(scaled: Scaled) -> Regression:
    """Returns the fit of all the mediators."""
    columns, d, y, _ = scaled.sample
    weights = np.ones(len(y)) if scaled.weights is None else scaled.weights
    return regression.least_squares(columns[:-d], columns[-d:], weights)


def estimate(
    model: str,
    scaled: Scaled,
    fits: tuple[Regression, Regression],
    errors: str,
    clusters: np.ndarray | None,
) -> Estimates:
    """The paths and effects, with "classical", "robust" or "CR2" standard errors."""
    (first, second), d, linear = fits, scaled.sample.mediators, model == "linear"
    (p, n), x, names = second.columns.shape, scaled.exposure_column, ["intercept", *scaled.names]
    if linear and errors != "classical":
        # The total effect is one more response: the outcome, fitted without the mediators.
        total = second.residuals + second.coef[:, x + 1 :] @ first.residuals
        first = replace(first, residuals=np.vstack([first.residuals, total]))
    mediator_cov = _covariance(first, "linear", errors, clusters, watched=1)
    outcome_cov = _covariance(second, model, errors, clusters, watched=d + 1)
    if errors != "classical":
        _check_informative(first, mediator_cov, clusters, [names[x]])
        _check_informative(second, outcome_cov, clusters, names[x + 1 : p])

    sd = np.r_[1, scaled.sd[: p - 1]]
    to_alpha, to_coef = sd[x + 1 :] / sd[x], (scaled.sd[-1] if linear else 1) / sd
    coefficients = Coefficients(
        alpha=first.coef[:, x] * to_alpha,
        alpha_cov=mediator_cov.across[:d, :d] * np.outer(to_alpha, to_alpha),
        outcome=second.coef[0] * to_coef,
        outcome_cov=outcome_cov.matrices[0] * np.outer(to_coef, to_coef),
    )
    coefficients.outcome[0] -= scaled.offset
    paths, effects = decompose(coefficients, n - p if linear else None)
    if linear and errors != "classical":
        total_se = np.sqrt(mediator_cov.across[-1, -1]) * to_coef[x]
        effects["total"] = effects["total"][0], total_se
    return Estimates(paths, effects, coefficients, mediator_cov, outcome_cov)


def _covariance(
    fit: Regression, model: str, errors: str, clusters: np.ndarray | None, watched: int
) -> Covariance:
    p, n = fit.columns.shape
    if errors == "classical":
        bread = fit.root @ fit.root.T
        variance = fit.residuals @ fit.residuals.T / (n - p) if model == "linear" else np.eye(1)
        return Covariance(variance[:1, :1, None] * bread, variance * bread[-1, -1])
    if clusters is None:
        return sandwich.hc3(fit) if model == "linear" else sandwich.plain(fit, None)
    if errors != "CR2":
        return sandwich.plain(fit, clusters) if model == "cox" else sandwich.hc1(fit, clusters)
    if (count := int(clusters.max()) + 1) * p**2 > MAX_DESIGN_CELLS:
        raise InputError(
            f"CR2 needs a {p:,} × {p:,} matrix for each of {count:,} clusters, and the limit is "
            f"{MAX_DESIGN_CELLS:,} numbers. Use fewer covariates, or `cluster` without CR2."
        )
    return sandwich.cr2(fit, clusters, watched)


def _check_informative(
    fit: Regression, cov: Covariance, clusters: np.ndarray | None, names: list[object]
) -> None:
    """Refuse a path for which the residuals can show no error. `names` are the last terms'."""
    roots: Array = fit.root[-len(names) :]
    if cov.df is not None and (alone := np.isnan(cov.df[-len(names) :])).any():
        raise InputError(
            f"The coefficient of {names[alone.argmax()]!r} rests on a single cluster or person, so "
            "it cannot be told from their own effect. Each arm needs several clusters; with "
            "`within`, the exposure and each mediator must vary within several people."
        )
    if clusters is None:
        exact = fit.whitened[1 - sandwich.leverage(fit) < sandwich.FITTED_EXACTLY]
        if (
            not isinstance(fit, cox.CoxRegression)
            and (np.abs(exact @ roots[-1]) > 1e-5 * np.linalg.norm(roots[-1])).any()
        ):
            raise InputError(
                f"One row alone decides the coefficient of {names[-1]!r}, so it has no robust "
                "standard error. Each arm needs several rows."
            )
    scale = np.vecdot(fit.residuals, fit.residuals) / fit.information.sum()
    classical = np.outer(scale, np.vecdot(roots, roots))
    if (cov.matrices.diagonal(axis1=1, axis2=2)[:, -len(names) :] < 1e-10 * classical).any():
        raise InputError(
            "A robust standard error is zero: the models fit every cluster exactly. There "
            "must be more clusters than columns that are constant within them."
        )
