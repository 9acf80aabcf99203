"""One mediator's tests and interval under suppositions. Nothing here draws."""

from typing import Any, NamedTuple

import numpy as np

from .. import inference
from ..errors import InputError
from ..inference import TESTS
from ..inference.methods import default_threshold, effect_se
from ..inference.normal import Array
from ..inference.student import normal_score, t_interval
from .result import Result
from .sensitivity import Moments

COMPARED = ("js", "ajs")


class Setting(NamedTuple):
    """What is supposed. One field at a time may be an array.

    `n` counts clusters if there are any. A `threshold` of None is √n / ln n. The level is divided
    among this many `tests`.
    """

    n: Any
    sig_level: Any
    threshold: Any = None
    rho: Any = 0.0
    reliability: Any = 1.0
    tests: int = 1

    @property
    def limit(self) -> Any:
        """The threshold as a number."""
        if self.threshold is None:
            return np.vectorize(default_threshold)(self.n)[()]
        return self.threshold

    @property
    def level(self) -> Any:
        """The level of one test."""
        return self.sig_level / self.tests


def own_setting(result: Result) -> Setting:
    """The setting at which a study gives the result's own numbers."""
    n = result.clusters or result.n
    threshold = None if result.threshold == default_threshold(n) else result.threshold
    return Setting(n, result.sig_level, threshold)


class Supposition:
    """Mediator `k` of a result. Without `moments`, ρ must stay 0 and the reliability 1.

    At another n the estimates stay, and their standard errors go with 1/√n.
    """

    def __init__(self, result: Result, k: int, moments: Moments | None = None) -> None:
        self.result, self.moments, self.own = result, moments, own_setting(result)
        self.alpha, self.alpha_se, self.beta, self.beta_se = (path[k] for path in result.paths)
        self._df = [np.broadcast_to(df, len(result.paths.alpha))[k] for df in result.df or ()]

    def df(self, n: Any) -> list[Any]:
        """Each path's degrees of freedom at another n; none if the reference is normal."""
        if self.result.residual_df and not self.result.clusters and not self.result.imputations:
            return [df + (n - self.own.n) for df in self._df]
        growth = (n - 1) / (self.own.n - 1)
        if (
            self.result.imputations
        ):  # the number of imputations bounds them, however many rows there are
            growth = np.minimum(growth, 1)
        return [df * growth for df in self._df]

    def scores(self, setting: Setting) -> tuple[Array, Array]:
        """|T_α| and |T_β|, as normal scores if the reference is Student's t."""
        t_alpha, t_beta = np.abs(self._statistics(setting))
        if df := self.df(setting.n):
            return normal_score(t_alpha, df[0]), normal_score(t_beta, df[1])
        return t_alpha, t_beta

    def p_values(self, setting: Setting) -> dict[str, Array]:
        """Those of JS and of AJS, with no correction."""
        a, b = self.scores(setting)
        adjusted = inference.is_adjusted(a, b, setting.limit)
        return {
            name: TESTS[name](np.minimum(a, b), np.maximum(a, b), adjusted)[()] for name in COMPARED
        }

    def rejects(self, setting: Setting) -> dict[str, Any]:
        """Whether JS and AJS find mediation."""
        return {name: p < setting.level for name, p in self.p_values(setting).items()}

    def effect(self, setting: Setting) -> tuple[float, float, float]:
        """Returns αβ and the ends of its profile interval, which excludes 0 just if JS rejects."""
        beta, beta_se, correlation = self.beta, self.beta_se, 0.0
        if self.moments:
            beta, beta_se, correlation = self.moments.beta(setting.rho, setting.reliability)
        # The profile interval takes the paths as independent. Where they are not, widen both
        # errors by as much as their covariance adds to the standard error of the product.
        spread = effect_se(self.alpha, self.alpha_se, beta, beta_se) or 1
        added = 2 * correlation * (self.alpha * beta_se / spread) * (beta * self.alpha_se / spread)
        widening = np.sqrt(1 + max(added, 0))
        shrinking = np.sqrt(self.own.n / setting.n)
        alpha_se, beta_se = self.alpha_se * shrinking, beta_se * shrinking
        low, high = self._ends(alpha_se * widening, beta, beta_se * widening, setting)
        if (low > 0 or high < 0) != self.rejects(setting)["js"]:
            # So near zero, the error that the test uses is the better one.
            low, high = self._ends(alpha_se, beta, beta / self._statistics(setting)[1], setting)
        return self.alpha * beta, low, high

    def check_reliability(self, reliability: float) -> None:
        """Refuse a reliability that the rows rule out, or come too near to ruling out."""
        if reliability == 1 or self.moments is None or reliability >= self.moments.lowest_usable:
            return
        lowest, usable = self.moments.lowest_reliability, self.moments.lowest_usable
        raise InputError(
            f"The other columns explain {lowest:.0%} of this mediator's variance. They cannot "
            f"explain noise, so its reliability is at least about {lowest:.2f}. Below "
            f"{np.ceil(100 * usable) / 100:.2f}, these rows are too few to correct for it."
        )

    def _statistics(self, setting: Setting) -> Array:
        t_beta = self.beta / self.beta_se
        if self.moments:
            t_beta = self.moments.t_beta(setting.rho, setting.reliability)
        growth = np.sqrt(setting.n / self.own.n)
        return np.array(np.broadcast_arrays(self.alpha / self.alpha_se * growth, t_beta * growth))

    def _ends(self, alpha_se: float, beta: float, beta_se: float, setting: Setting) -> Any:
        paths = np.array([[self.alpha], [alpha_se], [beta], [beta_se]])
        df: Any = tuple(self.df(setting.n))
        if df:
            return np.ravel(t_interval("profile", paths, df, setting.level, 0))
        return np.ravel(inference.interval("profile", *paths, sig_level=setting.level))
