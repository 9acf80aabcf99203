"""Every test and interval, defined once, and the table that names them.

A test is a function of T_min, T_max (the smaller and larger of |T_α| and |T_β|) and of
whether the mediator is *adjusted*, which means T_max < λ_n.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, check_choice, check_count, check_level, check_number, check_pair
from .augmented_lr import augmented_lr_p
from .normal import Array, Mask, critical_value, two_sided
from .profile import profile_ends


def default_threshold(n: int) -> float:
    """The paper's threshold, λ_n = √n / ln n.

    AJS and ASobel adjust a mediator only if both of its statistics lie below this.

    Parameters
    ----------
    n : int
        The sample size, at least 2.

    Returns
    -------
    float
        λ_n.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> round(am.default_threshold(500), 3)
    3.598
    """
    n = check_count("n", n, 2)
    return sqrt(n) / log(n)


def resolve_threshold(n: int | None, threshold: float | None) -> float:
    """The user's threshold (0 never adjusts, infinity always does), or else λ_n."""
    if threshold is None:
        if n is None:
            raise InputError("Give the sample size n, or a threshold to use in place of √n / ln n.")
        return default_threshold(n)
    if threshold != inf and check_number("threshold", threshold) < 0:
        raise InputError(f"threshold must be 0 or more, not {threshold}.")
    return float(threshold)


def is_adjusted(t_alpha: ArrayLike, t_beta: ArrayLike, threshold: float) -> Mask:
    """Whether both statistics lie strictly inside ±threshold, so that AJS and ASobel adjust.

    Parameters
    ----------
    t_alpha, t_beta : float or array_like
        Each path's estimate divided by its standard error.
    threshold : float
        λ_n, such as ``default_threshold(n)``.

    Returns
    -------
    bool or ndarray of bool
        One answer for each pair of statistics.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.inference.is_adjusted(1.5, [2, 5], threshold=3.6)
    array([ True, False])
    """
    return np.maximum(np.abs(t_alpha), np.abs(t_beta)) < threshold


def sobel_statistic(t_alpha: ArrayLike, t_beta: ArrayLike) -> Array:
    """Sobel's statistic: αβ divided by its standard error.

    Parameters
    ----------
    t_alpha, t_beta : float or array_like
        Each path's estimate divided by its standard error.

    Returns
    -------
    float or ndarray
        T_S = T_α T_β / √(T_α² + T_β²), and 0 where both are 0.

    References
    ----------
    .. [1] Sobel, M. E. (1982). Asymptotic confidence intervals for indirect effects in
       structural equation models. Sociological Methodology 13, 290–312.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> print(am.inference.sobel_statistic(3, 4).round(2))
    2.4
    """
    radius = np.hypot(t_alpha, t_beta)
    return np.multiply(t_alpha, np.divide(t_beta, np.where(radius == 0, 1, radius)))


def _unit_sd(adjusted: Mask) -> Array:
    return np.ones(np.shape(adjusted))


def _adjusted_sd(adjusted: Mask) -> Array:
    return np.where(adjusted, 0.5, 1.0)


def _sobel(t_min: Array, t_max: Array, adjusted: Mask) -> Array:
    return two_sided(sobel_statistic(t_min, t_max))


def _js(t_min: Array, t_max: Array, adjusted: Mask) -> Array:
    return two_sided(t_min)


def _asobel(t_min: Array, t_max: Array, adjusted: Mask) -> Array:
    return two_sided(sobel_statistic(t_min, t_max) / _adjusted_sd(adjusted))


def _ajs(t_min: Array, t_max: Array, adjusted: Mask) -> Array:
    p = two_sided(t_min)
    return np.where(adjusted, p * p, p)


def _augmented_lr(t_min: Array, t_max: Array, adjusted: Mask) -> Array:
    return augmented_lr_p(t_min, t_max)


def effect_se(alpha: ArrayLike, alpha_se: ArrayLike, beta: ArrayLike, beta_se: ArrayLike) -> Array:
    """Sobel's standard error of αβ: √(α² se_β² + β² se_α²)."""
    return np.hypot(np.multiply(alpha, beta_se), np.multiply(beta, alpha_se))


def _sobel_ends(
    alpha: Array, alpha_se: Array, beta: Array, beta_se: Array, z: Array
) -> tuple[Array, Array]:
    reach = z * effect_se(alpha, alpha_se, beta, beta_se)
    effect = np.multiply(alpha, beta)
    return effect - reach, effect + reach


@dataclass(frozen=True)
class Method:
    """A method's name in print, and its formulas.

    `test` must not rise as T_min grows: exact power finds the rejection region that way.
    `null_sd` gives an interval: it is the SD taken for (estimate − truth) / SE, and so scales
    the critical value, from which and the four estimates `ends` makes the interval.
    An interval with no test of its own names the one that it `agrees_with`.
    """

    label: str
    test: Callable[[Array, Array, Mask], Array] | None = None
    null_sd: Callable[[Mask], Array] | None = None
    adjusts: bool = False
    ends: Callable[..., tuple[Array, Array]] = _sobel_ends
    agrees_with: str | None = None


METHODS = {
    "sobel": Method("Sobel", _sobel, _unit_sd),
    "js": Method("JS", _js),
    "asobel": Method("ASobel", _asobel, _adjusted_sd, adjusts=True),
    "ajs": Method("AJS", _ajs, adjusts=True),
    "augmented_lr": Method("Augmented LR", _augmented_lr),
    "bootstrap": Method("Bootstrap"),
    "jt_comp": Method("JT-comp"),
    "dact": Method("DACT"),
    "ab_js": Method("AB-JS"),
    "profile": Method("Profile", null_sd=_unit_sd, ends=profile_ends, agrees_with="js"),
}
TESTS = {name: method.test for name, method in METHODS.items() if method.test}
INTERVALS = {name: method.null_sd for name, method in METHODS.items() if method.null_sd}


def deciding_test(method: str) -> str:
    """The name in TESTS that gives a method's verdict: its own, or "js" for "profile"."""
    check_choice("method", method, TESTS | INTERVALS)
    return METHODS[method].agrees_with or method


def method_threshold(method: str, n: int | None, threshold: float | None) -> float:
    """As `resolve_threshold`, but 0 for a method that never adjusts."""
    return resolve_threshold(n, threshold) if METHODS[method].adjusts else 0.0


def p_value(
    method: str,
    t_alpha: ArrayLike,
    t_beta: ArrayLike,
    *,
    n: int | None = None,
    threshold: float | None = None,
) -> Array:
    """The p-value of a test of mediation, from the two paths' statistics.

    Parameters
    ----------
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}
        The test.
    t_alpha, t_beta : float or array_like
        Each path's estimate divided by its standard error.
    n : int, optional
        The sample size. "ajs" and "asobel" need it, or else a `threshold`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    float or ndarray
        One p-value for each pair of statistics. Arrays broadcast.

    Notes
    -----
    Let P(t) = 2Φ(−|t|) be the usual two-sided p-value, and T_min and T_max the smaller and
    larger of |T_α| and |T_β|. JS is P(T_min), and Sobel's test [2]_ is P(T_S), with T_S from
    `sobel_statistic`. Where T_max is below the threshold, AJS is P(T_min)² and ASobel is P(2
    T_S); elsewhere they equal JS and Sobel [1]_. The augmented LR test [3]_ rejects where JS
    does, and also where the two statistics are nearly equal in size.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.
    .. [2] Sobel, M. E. (1982). Asymptotic confidence intervals for indirect effects in
       structural equation models. Sociological Methodology 13, 290–312.
    .. [3] Hillier, G., van Garderen, K. J. and van Giersbergen, N. (2024). Improved tests for
       mediation. arXiv:2403.02144.

    Examples
    --------
    The same T_α, beside a T_β below the threshold and one above it:

    >>> import adjmed_lite as am
    >>> am.p_value("ajs", 1.57, [2.06, 6.0], n=899).round(4)
    array([0.0136, 0.1164])
    """
    method = deciding_test(method)
    a, b = np.abs(check_pair(t_alpha, t_beta))
    adjusted = is_adjusted(a, b, method_threshold(method, n, threshold))
    return TESTS[method](np.minimum(a, b), np.maximum(a, b), adjusted)[()]


def interval(
    method: str,
    alpha: ArrayLike,
    alpha_se: ArrayLike,
    beta: ArrayLike,
    beta_se: ArrayLike,
    *,
    n: int | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> tuple[Array, Array]:
    """A confidence interval for the indirect effect αβ, from the two paths.

    Parameters
    ----------
    method : {"profile", "sobel", "asobel"}
        The kind of interval.
    alpha, alpha_se, beta, beta_se : float or array_like
        Each path's estimate and its standard error. Arrays broadcast.
    n : int, optional
        The sample size. "asobel" needs it, or else a `threshold`.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    low, high : float or ndarray
        The interval's ends.

    Notes
    -----
    Sobel's interval [1]_ is αβ ± z·SE. ASobel's [2]_ is half as wide where both statistics
    are below the threshold. The profile interval is the range of ab over the ellipse ((a −
    α)/se_α)² + ((b − β)/se_β)² ≤ z². It leans away from 0, and excludes 0 exactly when JS
    rejects.

    References
    ----------
    .. [1] Sobel, M. E. (1982). Asymptotic confidence intervals for indirect effects in
       structural equation models. Sociological Methodology 13, 290–312.
    .. [2] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> low, high = am.interval("profile", 0.0774, 0.0493, 0.1356, 0.0659)
    >>> print(low.round(4), high.round(4))
    -0.0028 0.0331
    >>> low, high = am.interval("asobel", 0.0774, 0.0493, 0.1356, 0.0659, n=899)
    >>> print(low.round(4), high.round(4))
    0.0023 0.0187
    """
    check_choice("method", method, INTERVALS)
    limit = method_threshold(method, n, threshold)
    adjusted = is_adjusted(np.divide(alpha, alpha_se), np.divide(beta, beta_se), limit)
    z = critical_value(check_level(sig_level)) * INTERVALS[method](adjusted)
    return METHODS[method].ends(alpha, alpha_se, beta, beta_se, z)
