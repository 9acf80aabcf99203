"""Student's t as the reference for the two paths, in place of the normal."""

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from .methods import interval, is_adjusted
from .normal import Array, critical_value


def normal_score(t: Array, df: Array | float) -> Array:
    """The normal statistic with the p-value that `t` has on `df` degrees of freedom.

    >>> normal_score(np.array([2.262, -2.262]), 9).round(2)
    array([ 1.96, -1.96])
    """
    tail = stdtr(df, -np.abs(t))
    far = np.sqrt(df * np.log1p(np.square(t) / df))  # serves where the tail underflows
    return np.copysign(np.where(tail > 1e-300, -ndtri(tail), far), t)


def t_critical(sig_level: float, df: float | None) -> float:
    """The two-sided critical value; the normal one if `df` is None."""
    return float(critical_value(sig_level) if df is None else -stdtrit(df, sig_level / 2))


def t_interval(
    method: str, paths: Array, df: tuple[Array, Array], sig_level: float, threshold: float
) -> Array:
    """An interval's ends when t's critical value replaces z. `paths` is α, its SE, β, its SE.

    The Sobel tests work on normal scores, so near zero such an interval could contradict its
    test. There the test's own scale is used: the SE that makes estimate / SE the score.
    """
    estimates, errors = paths[::2], paths[1::2]
    t = estimates / errors
    scores = np.array([normal_score(*pair) for pair in zip(t, df, strict=True)])
    adjusted = is_adjusted(scores[0], scores[1], threshold)

    def ends(widening: Array) -> Array:
        se = errors * widening
        inside, outside = (
            interval(
                method, estimates[0], se[0], estimates[1], se[1], sig_level=sig_level, threshold=at
            )
            for at in (np.inf, 0)
        )
        return np.where(adjusted, inside, outside)

    critical = [-stdtrit(np.broadcast_to(k, t[0].shape), sig_level / 2) for k in df]
    usual = ends(np.array(critical) / critical_value(sig_level))
    tested = ends(np.divide(t, scores, out=np.ones_like(t), where=scores != 0))
    agree = ((usual[0] > 0) | (usual[1] < 0)) == ((tested[0] > 0) | (tested[1] < 0))
    return np.where(agree, usual, tested)
