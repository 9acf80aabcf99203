"""The shift and regression methods for natural effects, and their uncertainty.

Write μ(a, b) for the mean outcome if everyone had exposure a, and the mediators that exposure b
would give them. Of a change from b to a, μ(a, b) − μ(b, b) is direct and μ(a, a) − μ(a, b) is
indirect. Both methods start from each row's predicted outcome at exposure a, with the mediators
that it really has. They differ in how they then bring in the mediators of exposure b.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtri, expit, logit, ndtr

from ..errors import InputError
from ..fitting import sandwich
from ..fitting.regression import Regression, binary_at, least_squares, totals
from ..inference.normal import Array, density
from ..pipeline.estimates import EffectInputs, mediator_regression
from ..pipeline.within import group_means, varies_within
from .compared_exposures import Change
from .result import Result

Curve = Callable[[Array], Array]
# For each model, the mean outcome at a linear predictor, and the slope of that.
LINKS: dict[str, tuple[Curve, Curve]] = {
    "linear": (np.asarray, np.ones_like),
    "logistic": (expit, lambda eta: expit(eta) * expit(-eta)),
    "probit": (ndtr, density),
}
KNOTS = (0.05, 0.35, 0.65, 0.95)  # the quantiles of a measured exposure at which a spline bends
SPLINE_FROM = 500  # rows, or clusters if each has one exposure
MARGIN = 0.1  # the share of the exposure's range by which a curve may be followed beyond it
INWARD = 1e-6  # the share of the way to their mean by which the risks are moved
CONVERGED = 1e-11  # the share of the log likelihood that one more step would gain
NOTHING_NEW = 1e-6  # a term with less of its variation left is in the model already


class Effects(NamedTuple):
    """The direct and indirect effects, and how far each row moves them, as (rows, 2).

    `averaging` is the part of that `influence` that would be left if the models were known.
    """

    estimate: Array
    influence: Array
    averaging: Array


def beyond_the_curve(basis: EffectInputs, change: Change) -> bool:
    """Whether an exposure that is compared lies too far out to follow a curve to it."""
    least, most = basis.exposure.min(), basis.exposure.max()
    reach = np.abs(np.array([change.low, change.high]) - (least + most) / 2).max()
    return not basis.groups and bool(reach > (0.5 + MARGIN) * (most - least))


class Counterfactuals:
    """One result's rows and models, on the standard scale of its `basis`."""

    def __init__(self, result: Result, change: Change) -> None:
        assert result.basis is not None and result.coefficients is not None
        self.result, self.basis, self.change = result, result.basis, change
        self.scaled, self.model = result.basis.scaled, str(result.model)
        self.columns, self.x = self.scaled.sample.columns, self.scaled.exposure_column
        self.sd = np.r_[1, self.scaled.sd][: len(self.columns)]
        self.unit = self.scaled.sd[-1] if self.model == "linear" else 1.0
        self.coef = result.coefficients.outcome * self.sd / self.unit
        weights = self.scaled.weights
        self.weights = np.ones(self.columns.shape[1]) if weights is None else weights
        self.shares = self.weights / self.weights.sum()
        low, high = change.low, change.high
        self.settings = (low, low), (high, low), (high, high)

    def at(self, exposure: float) -> Array:
        """The columns with everyone at this exposure, in no other arm, and the mediators kept."""
        columns = self.columns.copy()
        columns[self.x] = (exposure - self.basis.exposure_mean) / self.sd[self.x]
        arms = slice(self.x - self.basis.other_arms, self.x)
        columns[arms] = columns[arms].min(axis=1, keepdims=True)
        return columns

    def covariance(self, influence: Array) -> Array:
        """The covariance of estimates, from each row's influence on them."""
        if self.result.prevalence is not None:
            # The share of cases is known, so how many of them were sampled moves nothing.
            cases = self.scaled.sample.outcome > self.scaled.sample.outcome.min()
            for members in cases, ~cases:
                shares = members * self.shares / self.shares[members].sum()
                influence = influence - np.outer(shares, influence[members].sum(axis=0))
        summed = totals(influence, np.ones(len(influence)), self.basis.clusters)
        return summed.T @ summed

    def pulls(self, fit: Regression, unclustered: str = "HC3") -> Array:
        """See `sandwich.pulls`. The correction is that of the result's own standard errors."""
        if self.basis.clusters is None:
            return sandwich.pulls(fit, None, unclustered)
        return sandwich.pulls(fit, self.basis.clusters, "CR2" if self.result.cr2 else "HC1")

    @cached_property
    def on_outcome_model(self) -> Array:
        """Each row's influence on the outcome model's coefficients, as (rows, terms)."""
        y, weights = self.scaled.sample.outcome, self.scaled.outcome_weights
        weights = np.ones(len(y)) if weights is None else weights
        if self.model == "linear":
            fit = least_squares(self.columns, y[None], weights)
        else:
            as_fitted = np.r_[self.coef[0] + self.scaled.offset, self.coef[1:]]
            fit = binary_at(self.model, self.columns, y, weights, as_fitted)
        return self.pulls(fit, "HC3" if self.model == "linear" else "HC0") * fit.residuals.T

    @cached_property
    def _mediator_models(self) -> tuple[Array, Array]:
        fit = mediator_regression(self.scaled)
        return self.pulls(fit), fit.residuals

    def on_coefficients(self) -> Array:
        """Each row's influence on every α and then on the outcome model, in the data's units."""
        pulls, residuals = self._mediator_models
        on_alpha = (residuals * pulls[:, self.x]).T * self.sd[self.x + 1 :] / self.sd[self.x]
        return np.hstack([on_alpha, self.on_outcome_model * self.unit / self.sd])

    def _effects(self, outcomes: list[Array], through_models: list[Array]) -> Effects:
        """From each row's outcome at the three `settings`, and its pull on their means."""
        each = np.diff(outcomes, axis=0).T * self.unit
        averaging = (each - self.shares @ each) * self.shares[:, None]
        influence = averaging + np.diff(through_models, axis=0).T * self.unit
        return Effects(self.shares @ each, influence, averaging)

    # The shift method

    def _move(self, b: float) -> Array:
        """The change in the mediators' predictors, if everyone had exposure b."""
        return (self.at(b) - self.columns)[: self.x + 1]

    def shifted(self, a: float, b: float) -> Array:
        """The columns at exposure a, with each row's mediators moved to exposure b."""
        columns = self.at(a)
        columns[self.x + 1 :] += self.basis.mediator_coef @ self._move(b)
        return columns

    def by_shift(self) -> Effects:
        """Move each row's mediators by α·(b − X), predict its outcome, and take the mean."""
        (link, slope), (pulls, residuals) = LINKS[self.model], self._mediator_models
        outcomes, through_models = [], []
        for a, b in self.settings:
            columns = self.shifted(a, b)
            eta = self.coef @ columns
            steepness = slope(eta) * self.shares
            on_alpha = pulls @ (self._move(b) @ steepness) * (self.coef[self.x + 1 :] @ residuals)
            outcomes.append(link(eta))
            through_models.append(on_alpha + self.on_outcome_model @ (columns @ steepness))
        return self._effects(outcomes, through_models)

    # The regression method

    def by_regression(self) -> Effects:
        """Regress the predicted outcomes on the exposure and covariates, and set the exposure to b.

        This is the imputation idea of Vansteelandt, Bekaert and Lange (2012). The second
        regression is logistic for risks, which it accepts as shares.
        """
        if beyond_the_curve(self.basis, self.change):
            least, most = self.basis.exposure.min(), self.basis.exposure.max()
            raise InputError(
                "The regression method fits a curve to the exposure, and cannot follow it beyond "
                f"the data, which run from {least:g} to {most:g}. Choose `between` inside them, "
                'or use method="shift".'
            )
        link, slope = LINKS[self.model]
        second_link, second_slope = LINKS["linear" if self.model == "linear" else "logistic"]
        outcomes, through_models = [], []
        for a in self.change.low, self.change.high:
            columns = self.at(a)
            eta = self.coef @ columns
            fit = self._second_regression(link(eta))
            pulls = self.pulls(fit)
            for b in (b for first, b in self.settings if first == a):
                curve = self._second_terms[1][:, [int(b == self.change.high)]]
                terms = np.vstack([self.at(b)[: self.x + 1], curve.repeat(len(eta), axis=1)])
                second_eta = fit.coef[0] @ terms
                gradient = terms @ (second_slope(second_eta) * self.shares)
                # How much each row's predicted outcome counts in the mean.
                counts = gradient @ fit.inverse_gram @ fit.columns * self.weights
                on_first = self.on_outcome_model @ (columns @ (counts * slope(eta)))
                outcomes.append(second_link(second_eta))
                through_models.append(on_first + pulls @ gradient * fit.residuals[0])
        return self._effects(outcomes, through_models)

    def _second_regression(self, predicted: Array) -> Regression:
        terms, weights = self._second_terms[0], self.weights
        if self.model == "linear":
            return least_squares(terms, predicted[None], weights)
        # A risk of exactly 0 or 1 would send the curve off to infinity.
        predicted = predicted + INWARD * (predicted @ self.shares - predicted)
        predicted = predicted.clip(1e-14, 1 - 1e-14)
        coef = _logistic_coefficients(terms, predicted, self.shares)
        return binary_at("logistic", terms, predicted, weights, coef)

    @cached_property
    def _second_terms(self) -> tuple[Array, Array]:
        """The second regression's columns, and the added ones at the low and the high exposure."""
        terms, added = self.columns[: self.x + 1], []
        for term, compared in self._curve():
            if self.basis.people is not None:
                term = term - group_means(term, self.basis.people, self.weights)
            left = term - np.linalg.lstsq(terms @ terms.T, terms @ term)[0] @ terms
            if left @ left > NOTHING_NEW * len(term):
                terms = np.vstack([terms, term])
                added.append(compared)
        return terms, np.reshape(added, (-1, 2))

    def _curve(self) -> Iterator[tuple[Array, Array]]:
        """The terms that let a measured exposure act in a curve, in the rows and as compared.

        They make a cubic or, given enough rows, a cubic spline: one cubic cannot follow a
        mediator that levels off, as a yes/no one must.
        """
        basis = self.basis
        if basis.groups:
            return
        x = np.r_[basis.exposure, self.change.low, self.change.high] / np.abs(basis.exposure).max()
        x = (x - x[:-2].mean()) / x[:-2].std()
        terms, units = [x * x, x * x * x], len(basis.exposure)
        if basis.clusters is not None and not varies_within(basis.exposure, basis.clusters):
            units = basis.clusters.max() + 1
        if units >= SPLINE_FROM:
            for share, knot in zip(KNOTS, np.quantile(x[:-2], KNOTS), strict=True):
                outward = (x - knot if share > 0.5 else knot - x).clip(0)
                terms.append(outward * outward * outward)
        for term in terms:
            if size := np.sqrt(np.mean(term[:-2] ** 2)):
                yield term[:-2] / size, term[-2:] / size
        if basis.people is not None:
            yield from self._by_usual_exposure(x[:-2], basis.people)

    def _by_usual_exposure(self, x: Array, people: np.ndarray) -> Iterator[tuple[Array, Array]]:
        """The terms that let the curve differ with a person's usual exposure.

        Each part of it is seen only in the people whose exposures lie there, and they may respond
        more than the others would. The terms are centred, so over all people they come to 0.
        """
        usual = group_means(x, people, self.weights)
        for of_person, of_row in (usual, x), (usual, x * x), (usual * usual, x):
            yield (of_person - of_person @ self.shares) * of_row, np.zeros(2)


def _logistic_coefficients(terms: Array, risks: Array, shares: Array) -> Array:
    """Newton's method, halving any step that overshoots, as one does in a spline's far tail.

    With every risk between 0 and 1 there is one maximum, and this reaches it.
    """

    def likelihood(coef: Array) -> float:
        eta = coef @ terms
        return float((risks * eta - np.logaddexp(0, eta)) @ shares)

    coef = logit(risks @ shares) * np.eye(len(terms))[0]
    reached = likelihood(coef)
    while True:
        fitted = expit(coef @ terms)
        score = terms @ ((risks - fitted) * shares)
        step = np.linalg.lstsq(terms * (fitted * (1 - fitted) * shares) @ terms.T, score)[0]
        if not step @ score > CONVERGED * -reached:
            return np.asarray(coef + step if likelihood(coef + step) >= reached else coef)
        while (higher := likelihood(coef + step)) < reached:
            step /= 2
        if higher == reached:
            return np.asarray(coef)
        coef, reached = coef + step, higher


# ──────────────────────────────
# The uncertainty, as random draws of the direct and the indirect effect.

MOST_ROWS = 500  # over which each draw is averaged; more are merged into this many
BATCH = 250  # draws at a time


def draw_effects(
    result: Result, effects: Effects, cov: Array, count: int, rng: np.random.Generator
) -> Array:
    """Draws around the regression method's estimates, from their large-sample distribution."""
    df = None
    if result.df:
        indirect_df = min(np.min(result.df[0]), np.min(result.df[1]))
        df = np.array([result.effect_df.get("direct", indirect_df), indirect_df])
    return _draw(effects.estimate, cov, df, count, rng)


def draw_from_coefficients(
    result: Result,
    change: Change,
    count: int,
    rng: np.random.Generator,
    rows: Counterfactuals | None = None,
) -> tuple[Array, Array]:
    """The shift method's effects at the estimates, and at draws of the coefficients.

    Each row keeps its covariates and its mediators' residuals, so with linear predictor η,
    direct path γ and inverse link h, μ(a, b) is the mean of h(η + γ(a − X) + Σαβ·(b − X)).
    """
    assert result.coefficients is not None
    if result.robust:
        rows = rows or Counterfactuals(result, change)
        alphas, coefs, averaging = _together(rows, count, rng)
    else:  # given the exposure and the mediators, the outcome's errors are independent of α's
        alpha, alpha_cov, outcome, outcome_cov = result.coefficients
        alpha_df, beta_df = _path_df(result)
        alphas = _draw(alpha, alpha_cov, alpha_df, count, rng)
        coefs, averaging = _draw(outcome, outcome_cov, beta_df, count, rng), np.zeros(2)
    alphas = np.vstack([result.coefficients.alpha, alphas])
    coefs = np.vstack([result.coefficients.outcome, coefs])
    x = coefs.shape[1] - alphas.shape[1] - 1  # the exposure's place; the mediators follow it
    direct, through = coefs[:, x], np.vecdot(alphas, coefs[:, x + 1 :])  # γ and Σαβ
    if result.model == "linear":
        effects = np.column_stack([direct, through]) * (change.high - change.low)
        return effects[0], effects[1:]

    assert rows is not None
    link, mean = LINKS[rows.model][0], rows.basis.exposure_mean
    columns = rows.shifted(mean, mean) * rows.sd[:, None]  # centred, in the data's units
    # The mediators were moved there by the estimated α, and a draw moves them by its own.
    columns[x] = rows.columns[x] * rows.sd[x]
    redrawn = np.vecdot(alphas[0] - alphas, coefs[:, x + 1 :])
    slopes = np.column_stack([coefs[:, :x], redrawn, coefs[:, x + 1 :]])

    def risks(some: slice, columns: Array, shares: Array) -> Array:
        eta, means = slopes[some] @ columns, []
        for a, b in np.array(rows.settings) - mean:
            means.append(link(eta + (direct[some] * a + through[some] * b)[:, None]) @ shares)
        return np.diff(means, axis=0).T

    merged = _merged(columns, rows.shares, slopes[0] @ columns)
    drawn = [risks(slice(start, start + BATCH), *merged) for start in range(1, count + 1, BATCH)]
    return risks(slice(1), columns, rows.shares)[0], np.vstack(drawn) + averaging


def _path_df(result: Result) -> tuple[Any, Any]:
    """The degrees of freedom of the α's and of the outcome's coefficients; None for the normal."""
    if not result.df:
        return None, None
    return np.min(result.df[0]), min(np.min(result.df[1]), result.effect_df.get("direct", np.inf))


def _together(rows: Counterfactuals, count: int, rng: np.random.Generator) -> list[Array]:
    """Draws of the α's, of the outcome's coefficients, and of the error in averaging over rows.

    With clusters, weights or unequal variances, the same rows pull on all three.
    """
    assert rows.result.coefficients is not None
    alpha, _, outcome, _ = rows.result.coefficients
    cov = rows.covariance(np.hstack([rows.on_coefficients(), rows.by_shift().averaging]))
    df = None
    if rows.result.df:
        df = np.repeat(_path_df(rows.result), [len(alpha), len(outcome) + 2])
    drawn = _draw(np.r_[alpha, outcome, 0, 0], cov, df, count, rng)
    return np.hsplit(drawn, [len(alpha), len(alpha) + len(outcome)])


def _draw(mean: Array, cov: Array, df: Any, count: int, rng: np.random.Generator) -> Array:
    """Normal draws, or Student's. Through the correlations, since the units may differ wildly.

    Given a `df` for each, a draw takes the same quantile of every variance's distribution.
    """
    sd = np.sqrt(cov.diagonal().clip(1e-300))
    values, vectors = np.linalg.eigh(cov / sd / sd[:, None])
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    errors = rng.standard_normal((count, len(mean))) @ root * sd
    if np.ndim(df):
        distinct, which = np.unique(df, return_inverse=True)
        errors *= np.sqrt(distinct / chdtri(distinct, rng.random((count, 1))))[:, which]
    elif df is not None:
        errors *= np.sqrt(df / rng.chisquare(df, (count, 1)))
    return mean + errors


def _merged(rows: Array, weights: Array, risk: Array) -> tuple[Array, Array]:
    """At most `MOST_ROWS` rows, each the weighted mean of rows that have nearly the same risk."""
    if len(weights) <= MOST_ROWS:
        return rows, weights
    group = np.argsort(np.argsort(risk)) * MOST_ROWS // len(weights)
    totals = np.bincount(group, weights).astype(float)
    return np.array([np.bincount(group, row * weights) / totals for row in rows]), totals
