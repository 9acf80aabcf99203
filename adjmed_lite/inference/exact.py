"""Size, power and coverage without simulation.

All rest on the large-sample model: T_α ~ N(μ_α, 1) and T_β ~ N(μ_β, 1), independent.
The rejection regions are read off the tests' own p-value functions.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ..errors import check_choice, check_finite, check_level, check_pair
from .methods import INTERVALS, TESTS, deciding_test, method_threshold
from .normal import (
    REACH,
    Array,
    Mask,
    critical_value,
    density,
    folded_density,
    folded_tail,
    quadrature,
)
from .profile import profile_coverage

# With fewer rows the large-sample model understates JS's size at 5 % by more than a tenth.
SMALL_N = 60
Within = Callable[[Array], Array]
FINE = 6  # below this T_max a rejection boundary may have corners, and needs small panels


def _bisect(accepts: Callable[[Array], Mask], high: Array) -> Array:
    """The point of [0, high] at which `accepts` turns false."""
    low = np.zeros_like(high)
    for _ in range(36):
        middle = (low + high) / 2
        below = accepts(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return high


def _boundary(method: str, t_max: Array, threshold: float, sig_level: float) -> Array:
    """For each T_max, the T_min above which the test rejects (T_max itself if none does)."""
    test = TESTS[method]
    return _bisect(lambda t_min: test(t_min, t_max, t_max < threshold) >= sig_level, t_max)


@lru_cache(maxsize=64)
def _tips(method: str, sig_level: float) -> Array:
    """Where the rejection region meets the diagonal, if adjusted and if not."""
    both = np.array([True, False])
    return _bisect(lambda t: TESTS[method](t, t, both) >= sig_level, np.full(2, 60.0))


@lru_cache(maxsize=256)
def _region(
    method: str, threshold: float, sig_level: float, coarse: tuple[float, ...]
) -> tuple[Array, Array, Array]:
    """Quadrature nodes for T_max, their weights, and the rejection boundary at each."""
    tips = _tips(method, sig_level)
    fine = np.arange(0, FINE + float(critical_value(sig_level)), 0.1)
    t_max, weights = quadrature(np.r_[fine, coarse, tips, min(threshold, coarse[-1])], order=5)
    return t_max, weights, _boundary(method, t_max, threshold, sig_level)


def _over_means(integral: Callable[[Array, Array], Array], a: Array, b: Array) -> Array:
    """Integrate for a few hundred pairs of means at a time."""
    pairs = np.stack([a.ravel(), b.ravel()])[..., None]
    parts = [integral(*part) for part in np.array_split(pairs, a.size // 200 + 1, axis=1)]
    return np.clip(np.concatenate(parts), 0, 1).reshape(a.shape)[()]


def rejection_probability(
    method: str,
    mean_t_alpha: ArrayLike,
    mean_t_beta: ArrayLike,
    *,
    n: int | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> Array:
    """How often a test rejects: its size if either path is 0, and otherwise its power.

    It needs no simulation, but takes the two statistics to be independent and normal. With
    under 60 rows, every test's real size is higher.

    Parameters
    ----------
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}
        The test.
    mean_t_alpha, mean_t_beta : float or array_like
        Each true path divided by its standard error. Arrays broadcast, so a column and a row
        give a map of the plane.
    n : int, optional
        The sample size. "ajs" and "asobel" need it, or else a `threshold`.
    sig_level : float, default 0.05
        The significance level of the test.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    float or ndarray
        The probability, for each pair of means.

    Examples
    --------
    With β = 0, AJS keeps its level if α is zero or strong, but not between.

    >>> import adjmed_lite as am
    >>> am.rejection_probability("ajs", [0, 2, 8], 0, n=1000).round(3)
    array([0.05 , 0.174, 0.05 ])
    """
    method = deciding_test(method)
    mean_a, mean_b = np.abs(check_finite("a mean", check_pair(mean_t_alpha, mean_t_beta)))
    centres = np.unique(np.floor(np.r_[0, mean_a.ravel(), mean_b.ravel()] / REACH))
    coarse = np.unique(centres[:, None] * REACH + np.arange(-REACH, 2 * REACH + 1)).clip(0)
    limit = method_threshold(method, n, threshold)
    t_max, weights, t_min = _region(method, limit, check_level(sig_level), tuple(coarse))

    def one_is_larger(larger: Array, smaller: Array) -> Array:
        # Grids repeat their means, so evaluate each distinct mean once.
        larger, i = np.unique(larger.ravel(), return_inverse=True)
        smaller, j = np.unique(smaller.ravel(), return_inverse=True)
        between = folded_tail(t_min, smaller[:, None]) - folded_tail(t_max, smaller[:, None])
        return (folded_density(t_max, larger[:, None])[i] * between[j]) @ weights

    return _over_means(lambda a, b: one_is_larger(a, b) + one_is_larger(b, a), mean_a, mean_b)


@lru_cache(maxsize=64)
def _bins(method: str, sig_level: float, adjusted: bool) -> tuple[Array, Array]:
    """Edges of bins for T_max, from the region's tip on, and the boundary's height in each."""
    tip, z = _tips(method, sig_level)[0 if adjusted else 1], critical_value(sig_level)
    edges = tip + np.r_[np.linspace(0, z + 0.5, 80), z + np.geomspace(0.55, 100, 60)]
    middles = np.r_[(edges[:-1] + edges[1:]) / 2, 2 * edges[-1]]
    heights = _boundary(method, middles, np.inf if adjusted else 0, sig_level)
    changes = np.abs(np.diff(heights, prepend=np.inf)) > 1e-7  # JS's boundary needs one bin
    return np.r_[edges[changes], 1e100], heights[changes]


def rejection_given(
    method: str, alpha_within: Within, beta_within: Within, threshold: float, sig_level: float
) -> Array:
    """How often a test rejects, for independent statistics of any distribution.

    Each function gives P(|T| < t) for a row of t, and may stack distributions on a first axis.
    A curved boundary is taken in steps, which costs up to about 3e-4.
    """
    missed = np.zeros(1)
    threshold = min(threshold, 1e100)
    for adjusted, low, high in (True, 0, threshold), (False, threshold, 1e100):
        if low < high:
            edges, heights = _bins(method, sig_level, adjusted)
            points = np.r_[low, edges.clip(low, high), heights]
            a, b, end = alpha_within(points), beta_within(points), len(edges) + 1
            # Short of the tip nothing is rejected. Beyond it, either statistic may be the larger.
            missed = missed + a[..., 1] * b[..., 1] - a[..., 0] * b[..., 0]
            for larger, smaller in (a, b), (b, a):
                missed += (np.diff(larger[..., 1:end]) * smaller[..., end:]).sum(axis=-1)
    return 1 - missed


def worst_null(
    method: str, *, n: int | None = None, sig_level: float = 0.05, threshold: float | None = None
) -> tuple[float, float]:
    """Where one path is zero, find the strength of the other that gives most false findings.

    Parameters
    ----------
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}
        The test.
    n : int, optional
        The sample size. "ajs" and "asobel" need it, or else a `threshold`.
    sig_level : float, default 0.05
        The significance level of the test.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    mean : float
        That path divided by its standard error. The classical tests near their worst only as
        it grows without bound; for them it is simply a large number.
    size : float
        The rate of false findings there, which is `worst_case_size`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> mean, size = am.inference.worst_null("ajs", n=500)
    >>> round(mean, 1), round(size, 3)
    (2.5, 0.178)
    """
    method = deciding_test(method)
    limit = method_threshold(method, n, threshold)

    def sizes(means: Array) -> Array:
        return rejection_probability(method, means, 0, sig_level=sig_level, threshold=limit)

    means = np.r_[np.arange(0, 12, 0.25), np.geomspace(12, min(max(limit, 24), 1e5), 12), 1e6]
    for _ in range(3):  # each pass looks closer at the best point so far
        found = sizes(means)
        best = int(found.argmax())
        worst = float(means[best]), float(found[best])
        means = np.linspace(means[max(best - 1, 0)], means[min(best + 1, len(means) - 1)], 21)
    return worst


def worst_case_size(
    method: str, *, n: int | None = None, sig_level: float = 0.05, threshold: float | None = None
) -> float:
    """A test's largest rate of false findings, over all the ways to have no mediation.

    Parameters
    ----------
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}
        The test.
    n : int, optional
        The sample size. "ajs" and "asobel" need it, or else a `threshold`.
    sig_level : float, default 0.05
        The significance level of the test.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    float
        The rate. A test keeps its promise only if this is at most `sig_level`.

    Notes
    -----
    This is a large-sample figure, and n enters only through λ_n. With under 60 rows the real
    rate is noticeably higher, because the statistics have the heavier tails of Student's t:
    with two covariates, JS at 5% reaches 5.5% at n = 60, 6.1% at n = 30 and 6.9% at n = 20.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> round(am.worst_case_size("ajs", n=500), 4)
    0.1776
    """
    return worst_null(method, n=n, sig_level=sig_level, threshold=threshold)[1]


def coverage_probability(
    method: str,
    mean_t_alpha: ArrayLike,
    mean_t_beta: ArrayLike,
    *,
    n: int | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> Array:
    """How often an interval holds the true αβ.

    It needs no simulation, but takes the two statistics to be independent and normal, as they
    are in large samples.

    Parameters
    ----------
    method : {"profile", "sobel", "asobel"}
        The kind of interval.
    mean_t_alpha, mean_t_beta : float or array_like
        Each true path divided by its standard error. Arrays broadcast, so a column and a row
        give a map of the plane.
    n : int, optional
        The sample size. "asobel" needs it, or else a `threshold`.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    float or ndarray
        The probability, for each pair of means.

    Examples
    --------
    With β = 0 and a modest α, ASobel's 95% interval falls well short.

    >>> import adjmed_lite as am
    >>> am.coverage_probability("asobel", [0, 2.85], 0, n=1000).round(2)
    array([0.95, 0.74])
    """
    check_choice("method", method, INTERVALS)
    limit = min(method_threshold(method, n, threshold), 1e100)
    z = float(critical_value(check_level(sig_level)))
    inner, outer = z * INTERVALS[method](np.array([True, False]))

    def coverage(a: Array, b: Array) -> Array:
        if method == "profile":
            return profile_coverage(a, b, z)
        covered = _covered_in_box(a, b, outer, 1e100)
        if limit:
            covered += _covered_in_box(a, b, inner, limit) - _covered_in_box(a, b, outer, limit)
        return covered

    # Neither the signs nor the order of the means matter, which spares most of a map's points.
    means = np.sort(np.abs(check_finite("a mean", check_pair(mean_t_alpha, mean_t_beta))), axis=0)
    means = means.clip(max=1e7)  # coverage has reached its limit, and digits would be lost
    distinct, where = np.unique(means[0] + 1j * means[1], return_inverse=True)
    return _over_means(coverage, distinct.real, distinct.imag)[where].reshape(means.shape[1:])[()]


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _covered_in_box(mean_a: Array, mean_b: Array, reach: float, box: float) -> Array:
    """P(|T_α T_β − μ_α μ_β| ≤ reach·√(T_α² + T_β²) and T_max < box), for columns of means.

    Given one statistic, squaring gives a quadratic in the other, which holds between its roots
    or outside them. That leaves one integral, which is cut wherever the roots meet, pass through
    infinity or leave the box.
    """
    truth = mean_a * mean_b

    def roots(t: Array) -> Array:
        lead = t**2 - reach**2
        spread = reach * np.sqrt(np.maximum(truth**2 + t**2 * lead, 0))
        return (t * truth + np.array([-spread, spread])) / lead

    gap = np.sqrt(np.maximum(reach**4 / 4 - truth**2, 0))
    meet = np.sqrt(reach**2 / 2 + np.array([-gap, gap]))
    cuts = np.hstack([*meet, *roots(np.full_like(truth, box)), np.full_like(truth, reach)])
    cuts = np.hstack([cuts, -cuts, mean_b + np.array([-REACH, -3, 0, 3, REACH])])
    lowest, highest = (np.clip(mean_b + side, -box, box) for side in (-REACH, REACH))
    cuts = np.sort(np.clip(np.nan_to_num(cuts), lowest, highest))

    # Keep the panels that have a width. Nodes crowd to their ends, where the roots turn sharply.
    row, panel = np.nonzero(np.diff(cuts))
    start, width = cuts[row, panel, None], np.diff(cuts)[row, panel, None]
    angle, weights = quadrature([0, np.pi], order=20)
    t = start + width * (1 - np.cos(angle)) / 2
    truth, mean = truth[row], mean_a[row]
    between = np.abs(np.subtract(*ndtr(np.clip(roots(t), -box, box) - mean)))
    given_t = np.where(np.abs(t) > reach, between, ndtr(box - mean) - ndtr(-box - mean) - between)
    parts = np.nan_to_num(given_t * density(t - mean_b[row]) * width) @ (
        weights * np.sin(angle) / 2
    )
    return np.bincount(row, parts, len(cuts)).astype(float)
