"""From fitted models to the paths and effects in the data's units, with their errors."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fitting import binary, cox, sandwich, single
from ..fitting.sample import Paths
from ..inference.normal import Array
from .effects import decompose
from .models import Models
from .scaling import Scaled


class Residuals(NamedTuple):
    """What each row leaves unexplained, times its weight.

    `mediators` is (rows, mediators). For a model other than linear, `outcome` is the slope of
    the row's log likelihood in its linear predictor, and `information` is that slope's variance.
    """

    mediators: Array
    outcome: Array
    information: Array


def _cox_parts(scaled: Scaled, fit: Any, columns: Array) -> tuple[Array, Array]:
    sample = scaled.sample
    assert sample.event is not None
    eta = scaled.values @ single.coefficients(fit)[0]
    return cox.residuals(columns, eta, sample.outcome, sample.event, row_weights(scaled))


def row_weights(scaled: Scaled) -> Array:
    return np.ones(len(scaled.values)) if scaled.weights is None else scaled.weights


def _left(fit: Any) -> Array:
    return fit.model.endog - fit.model.exog @ single.plain(fit).params


def residuals(model: str, scaled: Scaled, models: Models) -> Residuals:
    fit, weights, event = models.outcome, row_weights(scaled), scaled.sample.event
    information: Array
    if model == "linear":
        left, information = _left(fit), np.ones(len(weights))
    elif event is None:
        eta = (fit.model.exog @ single.plain(fit).params).clip(-300, 300)
        left, information = binary.LINKS[model](eta, fit.model.endog)
    else:
        information = _cox_parts(scaled, fit, np.empty((0, len(event))))[0]
        left = event - information
    mediators = np.array([_left(fitted) * weights for fitted in models.mediators]).T
    return Residuals(mediators, left * weights, information * weights)


def _least_squares(fit: Any, left: Array, weights: Array, clusters: np.ndarray | None) -> Array:
    """The influence of each row (HC3) or cluster (HC1) on a fit with this design."""
    design, bread = fit.model.exog, fit.model.normalized_cov_params
    if clusters is None:
        room = 1 - sandwich.leverage(design, bread, weights)
        alone = room < 1e-9  # a category of one row: fitted exactly, and of no use to other terms
        pull = np.abs(design[alone] @ bread[:, -1]) / np.sqrt(bread[-1, -1])
        if (pull > 1e-5).any():
            raise InputError(
                f"One row alone decides the coefficient of {fit.model.exog_names[-1]!r}, so it "
                "has no robust standard error. Each arm needs several rows."
            )
        left = left / np.where(alone, np.inf, room)
    return sandwich.influence(design * left[:, None], bread, clusters, correct=True)


def _make_robust(
    model: str, scaled: Scaled, models: Models, left: Residuals, clusters: np.ndarray | None
) -> tuple[Array, float | None]:
    """Give every fit sandwich errors. Returns the αs' covariance, and the SE of a linear total."""
    weights, fit, first = row_weights(scaled), models.outcome, models.mediators[0]

    def install(fit: Any, moved: Array, usual: str, watched: int) -> Array:
        cov, groups = moved.T @ moved, None if clusters is None else len(moved)
        if (cov.diagonal() < 1e-10 * single.coefficients(fit)[1].diagonal())[-watched:].any():
            raise InputError(
                "A robust standard error is zero: the models fit every cluster exactly. There "
                "must be more clusters than columns that are constant within them."
            )
        single.replace_covariance(fit, cov, "cluster" if groups else usual, groups)
        return moved[:, -1].copy()

    on_alpha = [
        install(fitted, _least_squares(fitted, own, weights, clusters), "HC3", 1)
        for fitted, own in zip(models.mediators, left.mediators.T, strict=True)
    ]
    total_se = None
    if model == "linear":
        moved = _least_squares(fit, left.outcome, weights, clusters)
        # The residuals of the outcome's regression without the mediators.
        whole = left.outcome + left.mediators @ single.plain(fit).params[-len(on_alpha) :]
        total_se = float(np.linalg.norm(_least_squares(first, whole, weights, clusters)[:, -1]))
    else:
        if model == "cox":
            scores = _cox_parts(scaled, fit, (scaled.values - scaled.mean).T)[1]
        else:
            scores = fit.model.exog * left.outcome[:, None]
        moved = sandwich.influence(scores, single.coefficients(fit)[1], clusters, model != "cox")
    install(fit, moved, "HC3" if model == "linear" else "HC0", len(on_alpha))
    return np.inner(on_alpha, on_alpha), total_se


def estimate(
    model: str,
    scaled: Scaled,
    models: Models,
    left: Residuals,
    robust: bool,
    clusters: np.ndarray | None,
) -> tuple[Paths, dict[str, tuple[float, float]]]:
    n, d, unit, linear = len(scaled.values), len(models.mediators), scaled.unit, model == "linear"
    p = len(unit) - linear
    x, total_se = p - d - 1, None
    if robust:
        alpha_cov, total_se = _make_robust(model, scaled, models, left, clusters)
    else:
        precision = models.mediators[0].model.normalized_cov_params[-1, -1]
        alpha_cov = left.mediators.T @ left.mediators / (n - x - 2) * precision
    alpha = np.array([single.plain(fitted).params[-1] for fitted in models.mediators])
    coef, cov = single.coefficients(models.outcome)
    to_alpha, to_coef = unit[x + 1 : p] / unit[x], (unit[-1] if linear else 1) / unit[x:p]
    paths, effects = decompose(
        alpha * to_alpha,
        alpha_cov * np.outer(to_alpha, to_alpha),
        coef[-d - 1 :] * to_coef,
        cov[-d - 1 :, -d - 1 :] * np.outer(to_coef, to_coef),
        n - 1 - p if linear else None,
    )
    if total_se is not None:
        effects["total"] = effects["total"][0], total_se * to_coef[0]
    return paths, effects
