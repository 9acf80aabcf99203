"""Corrections for testing several mediators at once."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import check_choice
from .normal import Array

CORRECTIONS = {
    "bonferroni": "Bonferroni",
    "holm": "Holm",
    "fdr_bh": "Benjamini–Hochberg",
    None: "no correction",
}


def needs_p_values(correction: str | None, d: int) -> bool:
    """Whether the correction ranks p-values, and so cannot serve a method that has none."""
    return d > 1 and correction in ("holm", "fdr_bh")


def adjust_p_values(p_values: ArrayLike, correction: str | None = "bonferroni") -> Array:
    """Correct p-values for testing several mediators at once.

    Parameters
    ----------
    p_values : array_like
        One for each mediator. In a larger array, the last axis holds the mediators.
    correction : {"bonferroni", "holm", "fdr_bh", None}, default "bonferroni"
        Bonferroni's and Holm's [1]_ limit the chance of any false finding. "fdr_bh" [2]_
        limits the expected share of findings that are false. None changes nothing.

    Returns
    -------
    ndarray
        The corrected p-values, to compare with the significance level.

    References
    ----------
    .. [1] Holm, S. (1979). A simple sequentially rejective multiple test procedure.
       Scandinavian Journal of Statistics 6, 65–70.
    .. [2] Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a
       practical and powerful approach to multiple testing. Journal of the Royal Statistical
       Society, Series B 57, 289–300.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.adjust_p_values([0.01, 0.02, 0.2], "holm")
    array([0.03, 0.04, 0.2 ])
    """
    check_choice("correction", correction, CORRECTIONS)
    p = np.atleast_1d(np.asarray(p_values, dtype=float))
    d = p.shape[-1]
    if correction is None:
        return p
    if correction == "bonferroni":
        return np.minimum(p * d, 1)
    order = np.argsort(p, axis=-1)
    ranked = np.take_along_axis(p, order, axis=-1)
    if correction == "holm":
        ranked = np.maximum.accumulate(ranked * np.arange(d, 0, -1), axis=-1)
    else:
        ranked = ranked * d / np.arange(1, d + 1)
        ranked = np.fmin.accumulate(ranked[..., ::-1], axis=-1)[..., ::-1]
    adjusted = np.empty_like(p)
    np.put_along_axis(adjusted, order, np.minimum(ranked, 1), axis=-1)
    return adjusted
