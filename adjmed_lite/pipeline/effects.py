"""Direct, indirect and total effects, and their sensitivity to hidden confounding."""

from typing import Any, NamedTuple

import numpy as np

from ..fitting.sample import Paths
from ..inference.normal import Array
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
