"""What a linear model's β becomes under a hidden confounder, or a mediator measured with error.

Take out of the mediator and the outcome all that the model's other terms explain. Let b be the
fitted slope, R the ratio of the outcome's residual SD to that of the mediator, and q the ratio of
the mediator's whole variance to its residual variance.

Error. The reliability r is the share of the *whole* variance that is real. The noise, 1 − r of
it, all stays in the residual, of which only λ = 1 − (1 − r)q is real. Without it the slope would
be b/λ, and the ratio R* = √((R² − b²(1 − λ)/λ) / λ).

Confounding. If the two errors have correlation ρ, then β = b/λ − R*·ρ/√(1 − ρ²). With λ = 1 this
is the sensitivity analysis of Imai, Keele and Yamamoto (2010).

Neither changes α. R and q are estimates too, so the standard errors are by the delta method.

The first two functions need only β and its classical error, and take λ = 1. `Moments` has the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inference.normal import Array

# The correction divides by λ. The delta method serves only while λ lies this many of its standard
# errors above the least that the data allow.
MARGIN = 4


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
class Moments:
    """`values` holds b, ln R and ln q, with these `errors` and this `correlation` matrix.

    `with_alpha` is the correlation of each with the estimate of α. Every method broadcasts over
    `rho` and `reliability`.
    """

    values: Array
    errors: Array
    correlation: Array
    with_alpha: Array

    def beta(self, rho: float, reliability: float) -> tuple[float, float, float]:
        """Returns the corrected β, its standard error, and its correlation with α's estimate."""

        def corrected(b: Any, log_ratio: Any, log_q: Any) -> Any:
            real = _real_share(reliability, log_q)
            ratio = np.sqrt((np.exp(2 * log_ratio) - b * b * (1 - real) / real) / real)
            return b / real - ratio * rho / np.sqrt(1 - rho**2)

        beta, se, gradient = self._delta(corrected)
        return float(beta), float(se), float(gradient @ self.with_alpha / se)

    def t_beta(self, rho: Any, reliability: Any) -> Array:
        """The statistic that tests whether the corrected β is 0.

        That holds just when the *recorded* mediator's error has correlation ρ√λ with the
        outcome's. Testing this needs no division by λ, and with ρ = 0 it is the usual test:
        noise flattens a slope, but cannot make one.
        """

        def excess(b: Any, log_ratio: Any, log_q: Any) -> Any:
            recorded = rho * np.sqrt(_real_share(reliability, log_q))
            return b - np.exp(log_ratio) * recorded / np.sqrt(1 - recorded**2)

        value, se, _ = self._delta(excess)
        return value / se

    @property
    def partial_correlation(self) -> float:
        """That of the recorded mediator and the outcome, given the other terms."""
        b, log_ratio, _ = self.values
        return float(b / np.hypot(b, np.exp(log_ratio)))

    def erasing_correlation(self, reliability: float) -> float:
        """The ρ at which the corrected β is 0."""
        return float(self.partial_correlation / np.sqrt(_real_share(reliability, self.values[2])))

    @property
    def lowest_reliability(self) -> float:
        """The share of the mediator that the other columns explain, which noise could not be."""
        return max(float(1 - (1 - self.partial_correlation**2) / np.exp(self.values[2])), 0)

    @property
    def lowest_usable(self) -> float:
        """The reliability at which λ is `MARGIN` standard errors above its least."""
        return 1 - (1 - self.lowest_reliability) / (1 + MARGIN * float(self.errors[2]))

    def _delta(self, function: Callable[..., Any]) -> tuple[Array, Array, Array]:
        """A function's value, its standard error, and its gradient in standard errors.

        A tiny imaginary step gives each derivative to full precision: f′(x) = Im f(x + ih) / h.
        """
        tiny = 2.0**-40
        stepped = self.values + 1j * tiny * np.diag(self.errors)
        gradient = np.stack([function(*values).imag / tiny for values in stepped], axis=-1)
        variance = np.sum(gradient @ self.correlation * gradient, axis=-1)
        return function(*self.values), np.sqrt(variance), gradient


def _real_share(reliability: Any, log_q: Any) -> Any:
    """λ: the share of the mediator's residual variance that is not noise."""
    return 1 - (1 - reliability) * np.exp(log_q)
