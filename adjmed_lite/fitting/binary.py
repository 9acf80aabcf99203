"""Logistic and probit likelihoods."""

import numpy as np
from scipy.special import ndtr

from ..inference.normal import Array, density
from .newton import Derivatives, Shared, Stacked


def _logistic(eta: Array, y: Array) -> tuple[Array, Array]:
    p = 1 / (1 + np.exp(-eta))
    return y - p, p * (1 - p)


def _probit(eta: Array, y: Array) -> tuple[Array, Array]:
    """Weights are the expected information, as in R's glm."""
    eta = np.clip(eta, -30, 30)
    p, q, slope = ndtr(eta), ndtr(-eta), density(eta)
    ratio = slope / (p * q)
    return ratio * np.where(y == 1, q, -p), ratio * slope


LINKS = {"logistic": _logistic, "probit": _probit}


def derivatives(
    model: str, design: Shared | Stacked, y: Array, counts: Array | None = None
) -> Derivatives:
    """Score and information. With `counts`, (fits, n), all fits share the one `y`."""

    def evaluate(coef: Array, fits: np.ndarray | slice) -> tuple[Array, Array]:
        x = design.take(fits)
        residual, weights = LINKS[model](x.predict(coef), y[fits] if counts is None else y)
        if counts is not None:
            residual *= counts[fits]
            weights *= counts[fits]
        return x.score(residual), x.gram(weights)

    return evaluate
