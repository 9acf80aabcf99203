"""JT-comp and DACT: tests that learn the make-up of the null from many mediators.

Both take statistics whose last axis holds the mediators.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import iti0k0, k0e, ndtr, ndtri

from ..errors import InputError, check_pair
from .normal import Array, two_sided


def _across_mediators(name: str, t_alpha: ArrayLike, t_beta: ArrayLike) -> tuple[Array, Array]:
    a, b = check_pair(t_alpha, t_beta)
    if a.ndim == 0 or a.shape[-1] < 2:
        raise InputError(f"{name} compares mediators with each other, so it needs at least two.")
    return a, b


def normal_product_tail(x: ArrayLike) -> Array:
    """P(|N₁N₂| > |x|) = (2/π) ∫ K₀ from |x| to ∞, for independent standard normals."""
    size = np.abs(np.atleast_1d(np.asarray(x, dtype=float)))
    tail = 1 - 2 / np.pi * iti0k0(size)[1]
    far = size > 5  # the subtraction loses digits there, so integrate the tail itself
    nodes, weights = np.polynomial.laguerre.laggauss(12)
    tail[far] = 2 / np.pi * np.exp(-size[far]) * (k0e(size[far, None] + nodes) @ weights)
    return tail.reshape(np.shape(x))


def jt_comp(t_alpha: ArrayLike, t_beta: ArrayLike) -> Array:
    """The p-values of JT-comp, a test for a screen of many mediators.

    With u = T_α T_β, each is F(u/s_α) + F(u/s_β) − F(u). F is the two-sided tail of a product
    of standard normals, and s_α and s_β are the SDs of the statistics across mediators.

    Parameters
    ----------
    t_alpha, t_beta : array_like
        Each path's estimate divided by its standard error. The last axis holds the mediators:
        at least two, though the method is meant for a great many.

    Returns
    -------
    ndarray
        A p-value for each mediator.

    References
    ----------
    .. [1] Huang, Y.-T. (2019). Genome-wide analyses of sparse mediation effects under
       composite null hypotheses. Annals of Applied Statistics 13, 60–84.

    Examples
    --------
    Of 1,000 simulated mediators, only the first has two real paths.

    >>> import adjmed_lite as am
    >>> import numpy as np
    >>> t = np.random.default_rng(1).normal(size=(2, 1000))
    >>> t[:, 0] += 4
    >>> am.inference.jt_comp(t[0], t[1])[:3].round(3)
    array([0.   , 0.324, 0.967])
    """
    a, b = _across_mediators("JT-comp", t_alpha, t_beta)
    u = a * b
    p = -normal_product_tail(u)
    for t in (a, b):
        p += normal_product_tail(u / np.maximum(t.std(axis=-1, ddof=1, keepdims=True), 1e-100))
    return np.clip(p, 0, 1)


def dact(t_alpha: ArrayLike, t_beta: ArrayLike, *, correct: bool = True) -> Array:
    """The p-values of DACT, the divide-aggregate composite-null test for many mediators.

    It averages the p-values of the three ways to have no mediation, weighted by their
    estimated shares among the mediators [1]_.

    Parameters
    ----------
    t_alpha, t_beta : array_like
        Each path's estimate divided by its standard error. The last axis holds the mediators:
        at least two, though the method is meant for a great many.
    correct : bool, default True
        Then apply Jin and Cai's empirical null [2]_, as the paper's tables do.

    Returns
    -------
    ndarray
        A p-value for each mediator; NaN if no empirical null can be estimated.

    References
    ----------
    .. [1] Liu, Z., Shen, J., Barfield, R., Schwartz, J., Baccarelli, A. A. and Lin, X.
       (2022). Large-scale hypothesis testing for causal mediation effects with applications
       in genome-wide epigenetic studies. Journal of the American Statistical Association 117,
       67–81.
    .. [2] Jin, J. and Cai, T. T. (2007). Estimating the null and the proportion of nonnull
       effects in large-scale multiple comparisons. Journal of the American Statistical
       Association 102, 495–506.

    Examples
    --------
    Of 1,000 simulated mediators, only the first has two real paths.

    >>> import adjmed_lite as am
    >>> import numpy as np
    >>> t = np.random.default_rng(1).normal(size=(2, 1000))
    >>> t[:, 0] += 4
    >>> am.inference.dact(t[0], t[1])[:3].round(3)
    array([0.   , 0.2  , 0.965])
    """
    a, b = _across_mediators("DACT", t_alpha, t_beta)
    p_a, p_b = two_sided(a), two_sided(b)
    null_a, null_b = _null_share(_z_scores(p_a)), _null_share(_z_scores(p_b))
    weights = null_a * (1 - null_b), (1 - null_a) * null_b, null_a * null_b
    p = weights[0] * p_a + weights[1] * p_b + weights[2] * np.maximum(p_a, p_b) ** 2
    p /= sum(weights)
    return _empirical_null(_z_scores(p)) if correct else p


def _z_scores(p: Array) -> Array:
    return -ndtri(np.clip(p, 1e-300, 1 - 1e-16))


def _null_share(z: Array) -> Array:
    """Jin and Cai's Fourier estimate of the share of z-scores that are N(0, 1)."""
    xi = np.linspace(0, 1, 101)
    share = np.ones(z.shape[:-1])
    for t in np.arange(0.1, np.sqrt(np.log(z.shape[-1])), 0.1):
        weights = (1 - xi) * np.exp((t * xi) ** 2 / 2) / (1 - xi).sum()
        # Σ weight·cos(k·step) is a Chebyshev series in cos(step): one cosine, not 101.
        series = np.polynomial.chebyshev.chebval(np.cos(t * xi[1] * z), weights)
        share = np.minimum(share, series.mean(axis=-1))
    return share[..., None]


def _empirical_null(z: Array) -> Array:
    """One-sided p-values against a normal whose mean and SD come from the z-scores.

    A row whose characteristic function never falls to d^−0.1 has no such normal: NaN.
    """
    rows = z.reshape(-1, z.shape[-1])
    frequency = np.full((len(rows), 1), np.nan)
    waiting = np.arange(len(rows))
    turn = np.exp(0.005j * rows)
    wave = turn
    for step in range(1, 1001):
        found = np.abs(wave.mean(axis=1)) <= z.shape[-1] ** -0.1
        frequency[waiting[found]] = 0.005 * step
        waiting, turn, wave = waiting[~found], turn[~found], wave[~found]
        if not len(waiting):
            break
        wave = wave * turn
    with np.errstate(invalid="ignore"):
        wave = np.exp(1j * frequency * rows)
        slope = (1j * rows * wave).mean(axis=1, keepdims=True) / wave.mean(axis=1, keepdims=True)
        return ndtr((slope.imag - rows) / np.sqrt(-slope.real / frequency)).reshape(z.shape)
