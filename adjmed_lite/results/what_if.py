"""A result's tests and interval under suppositions: another n or level, a confounder, or noise.

These are the numbers of the explorer `what_if`, and they need no widget. `sensitivity` has the
formulas for bias. Here the true αβ is 0.25, with no confounder; suppose that there were one:

>>> from adjmed_lite import Scenario, mediate
>>> data = Scenario(n=400, alpha=0.5, beta=0.5, covariates=0).sample(seed=1)
>>> result = mediate(data, "x", "m1", "y")
>>> supposed, own = Supposition(result, 0, moments_of(result, 0)), own_setting(result)
>>> for rho in (0, 0.2, 0.4):
...     setting = own._replace(rho=rho)
...     effect, low, high = supposed.effect(setting)
...     print(f"{effect:.2f} ({low:.2f}, {high:.2f})", supposed.rejects(setting)["js"])
0.29 (0.22, 0.37) True
0.19 (0.13, 0.25) True
0.06 (0.01, 0.12) True

`sweep` finds where the verdict turns:

>>> round(sweep(supposed, own, "rho", np.array([-0.9, 0.9]))["js"].above, 2)
0.41
"""

from typing import Any, NamedTuple

import numpy as np

from .. import inference
from ..errors import InputError
from ..fitting.regression import totals
from ..inference import TESTS
from ..inference.methods import default_threshold, effect_se
from ..inference.normal import Array
from ..inference.student import normal_score, t_interval
from .result import Result
from .sensitivity import Moments

# ──────────────────────────────
# One mediator's tests and interval, at one setting.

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
    """The setting at which a `Supposition` gives the result's own numbers."""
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
        if self.result.imputations:  # their number bounds the df, however many rows there are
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


# ──────────────────────────────
# Where a verdict turns as one slider moves and the others stay.

POINTS = 200  # looked at along a slider, and again within each turn


class Sweep(NamedTuple):
    """One test's verdicts at rising `values` of one slider, and its nearest turn on each side.

    A turn is the first value with the other verdict, or None if the slider reaches none.
    """

    values: Array
    rejects: np.ndarray
    below: float | None
    above: float | None


def present(setting: Setting, name: str) -> float:
    """The number at which a slider stands."""
    return setting.limit if name == "threshold" else getattr(setting, name)


def sweep(supposed: Supposition, setting: Setting, name: str, positions: Array) -> dict[str, Sweep]:
    """Returns a `Sweep` for JS and one for AJS, along the slider that has these positions."""
    here = np.clip(present(setting, name), positions[0], positions[-1])
    places = np.linspace(0, len(positions) - 1, POINTS)
    values = np.append(np.interp(places, range(len(positions)), positions), here)
    if name == "rho" and supposed.moments:  # in a large study, the gap around it is narrow
        erasing = supposed.moments.erasing_correlation(setting.reliability)
        values = np.append(values, np.clip(erasing, positions[0], positions[-1]))
    if name == "reliability" and supposed.moments:
        values = values[values >= min(supposed.moments.lowest_usable, 1)]

    def verdicts(values: Array) -> tuple[Array, dict[str, Any]]:
        values = values.round() if name == "n" else values
        found = supposed.rejects(setting._replace(**{name: values}))  # type: ignore[arg-type]
        return values, {test: np.broadcast_to(found[test], values.shape) for test in COMPARED}

    def turn(test: str, outwards: slice) -> float | None:
        path, rejects = values[outwards], found[test][outwards]
        if not (changes := np.flatnonzero(rejects != rejects[0])).size:
            return None
        path, closer = verdicts(np.linspace(path[changes[0] - 1], path[changes[0]], POINTS))
        return float(path[np.argmax(closer[test] != rejects[0])])

    values, found = verdicts(np.unique(values))
    start = int(np.argmin(np.abs(values - here)))
    down, up = slice(start, None, -1), slice(start, None)
    return {test: Sweep(values, found[test], turn(test, down), turn(test, up)) for test in COMPARED}


# ──────────────────────────────
# From a result to the three estimates with which `sensitivity` corrects β, and their errors.

TINY = np.finfo(float).tiny  # stands in for an error of 0, whose correlations do not matter


def moments_of(result: Result, k: int) -> Moments:
    """Returns the moments of mediator `k` of a linear analysis."""
    if result.copies:
        return _pooled(result, k)
    return _from_rows(result, k) if result.basis else _from_classical_errors(result, k)


def _from_rows(result: Result, k: int) -> Moments:
    """The moments of mediator `k`, with errors from each row's or cluster's influence on them.

    Those hold for skewed data, unequal variances, weights and clusters. b keeps the result's own.
    """
    assert result.basis is not None and result.residual_df is not None
    scaled = result.basis.scaled
    columns = scaled.sample.columns  # standardised: intercept, covariates, exposure, mediators
    weights = np.ones(result.n) if scaled.weights is None else scaled.weights
    terms, d = np.arange(len(columns)), len(result.roles.mediators)
    exposure, mediator = terms[-d - 1], terms[k - d]
    products = columns * weights @ columns.T

    def residuals(values: Array, on: np.ndarray) -> Array:
        slopes = np.zeros(len(columns))
        slopes[on] = np.linalg.solve(products[np.ix_(on, on)], (columns @ (weights * values))[on])
        return values - slopes @ columns

    def squares(values: Array) -> tuple[float, Array]:
        """The log of the sum of squares, and each row's share of it."""
        each = weights * values**2
        return np.log(each.sum()), each / each.sum()

    y_errors = residuals(scaled.sample.outcome, terms)
    m_errors = residuals(columns[mediator], terms[terms != mediator])
    (log_y, share_y), (log_m, share_m) = squares(y_errors), squares(m_errors)
    log_whole, share_whole = squares(residuals(columns[mediator], terms[:1]))
    mediator_sds, outcome_sd = scaled.sd[-d - 1 : -1], scaled.sd[-1]
    log_ratio = (log_y - log_m) / 2 + np.log(outcome_sd / mediator_sds[k])
    log_q = log_whole - log_m + np.log((result.residual_df + 1) / (result.n - 1))

    # Each row's influence on b, ln R, ln q and α. For b and α, its scale does not matter.
    partialled = residuals(columns[exposure], terms[:exposure])
    influence = [
        weights * m_errors * y_errors,
        (share_y - share_m) / 2,
        share_whole - share_m,
        weights * partialled * residuals(columns[mediator], terms[:-d]),
    ]
    summed = totals(np.column_stack(influence), np.ones(result.n), result.basis.clusters)
    lengths = np.linalg.norm(summed, axis=0).clip(min=TINY)
    correlation = (summed / lengths).T @ (summed / lengths)
    np.fill_diagonal(correlation, 1)
    return Moments(
        values=np.array([result.paths.beta[k], log_ratio, log_q]),
        errors=np.array([result.paths.beta_se[k], lengths[1], lengths[2]]),
        correlation=correlation[:3, :3],
        # As in every interval here, α's estimate is taken to be independent of the outcome model.
        with_alpha=np.array([0, 0, correlation[2, 3]]),
    )


def _from_classical_errors(result: Result, k: int) -> Moments:
    """The moments where there are no rows, for normal errors. q is unknown, so r must stay 1."""
    assert result.residual_df is not None
    se, root_df = result.paths.beta_se[k], np.sqrt(result.residual_df)
    values = np.array([result.paths.beta[k], np.log(se * root_df), 0])
    return Moments(values, np.array([se, 1 / root_df, 0]), np.eye(3), np.zeros(3))


def _pooled(result: Result, k: int) -> Moments:
    """Rubin's rules: the copies' mean covariance, and (1 + 1/m) times that between them."""
    copies = [moments_of(copy, k) for copy in result.copies]
    values = np.array([copy.values for copy in copies])
    alphas, alpha_errors = np.array([copy.paths for copy in result.copies])[:, :2, k].T
    between = (1 + 1 / len(copies)) * np.cov(values.T, alphas)
    within = [copy.correlation * np.outer(copy.errors, copy.errors) for copy in copies]
    covariance = np.mean(within, axis=0) + between[:3, :3]
    errors = np.sqrt(covariance.diagonal().clip(min=TINY))
    q_with_alpha = between[2, 3] + np.mean(
        alpha_errors * [copy.with_alpha[2] * copy.errors[2] for copy in copies]
    )
    return Moments(
        values=values.mean(axis=0),
        errors=errors,
        correlation=covariance / errors / errors[:, None],
        with_alpha=np.array([0, 0, q_with_alpha / errors[2] / result.paths.alpha_se[k]]),
    )
