"""Step four: the finished fit, which is all that the checks may look at."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..fitting.regression import Regression
from ..inference.normal import Array
from . import case_control, within
from .coding import DesignMatrix
from .columns import Column, as_typed
from .estimates import EffectInputs, Estimates, estimate, regressions
from .options import Options, Roles
from .rows import Rows
from .scaling import Scaled, scale


class PathResiduals(NamedTuple):
    """One mediator's α or β. `partialled` is its predictor, less what the other terms explain."""

    symbol: str
    mediator: Any
    partialled: Array
    residuals: Array


@dataclass(frozen=True)
class Fitted:
    """The user's table and options, the rows and terms made from them, and both regressions.

    The regressions' columns are standardised: intercept, covariates, exposure, and in the
    outcome's also the mediators.
    """

    data: pd.DataFrame
    options: Options
    rows: Rows
    design: DesignMatrix
    scaled: Scaled
    mediator_fit: Regression
    outcome_fit: Regression
    estimates: Estimates

    @property
    def roles(self) -> Roles:
        return self.options.roles

    @property
    def n(self) -> int:
        return len(self.design.outcome)

    @property
    def exposure(self) -> Column:
        return self.rows.columns[self.roles.exposure]

    @property
    def x(self) -> Array:
        """The standardised exposure."""
        return self.mediator_fit.columns[-1]

    @property
    def m(self) -> Array:
        """The standardised mediators, as (mediators, rows)."""
        return self.outcome_fit.columns[-len(self.roles.mediators) :]

    @property
    def outcome_weights(self) -> Array | None:
        """The weights in the outcome's model. Those of `rows` are the mediators'."""
        return self.scaled.outcome_weights

    @property
    def events(self) -> int | None:
        """The number of events, or of rows whose binary outcome is 1."""
        if self.design.model == "linear":
            return None
        return int((self.design.outcome if self.design.event is None else self.design.event).sum())

    @property
    def residual_df(self) -> int:
        """The outcome model's residual degrees of freedom."""
        return self.n - len(self.outcome_fit.columns)

    @property
    def df(self) -> tuple[Any, Any]:
        """The df of α and of β: CR2's own, one less than the clusters, or the residual df."""
        first, second = self.estimates.mediator_cov.df, self.estimates.outcome_cov.df
        if first is not None and second is not None:
            return first.repeat(len(self.roles.mediators)), second[1:]
        if clusters := self.rows.cluster_count:
            return clusters - 1, clusters - 1
        return self.residual_df + len(self.roles.mediators), self.residual_df

    @property
    def effect_df(self) -> dict[str, float]:
        """The effects' own df, with CR2. The indirect effect takes the least of its paths'."""
        first, second = self.estimates.mediator_cov.df, self.estimates.outcome_cov.df
        if first is None or second is None:
            return {}
        return {"direct": second[0], "indirect": min(first[0], *second[1:]), "total": first[0]}

    @cached_property
    def _partialled(self) -> tuple[Array, Array]:
        columns, d = self.outcome_fit.columns, len(self.roles.mediators)
        gram = columns @ columns.T
        return np.linalg.inv(gram[:-d, :-d])[-1] @ columns[:-d], np.linalg.inv(gram)[-d:] @ columns

    def paths(self) -> Iterator[PathResiduals]:
        """Every α, and then every β."""
        exposure, mediators = self._partialled
        for name, residuals in zip(self.roles.mediators, self.mediator_fit.residuals, strict=True):
            yield PathResiduals("α", name, exposure, residuals)
        for name, partialled in zip(self.roles.mediators, mediators, strict=True):
            yield PathResiduals("β", name, partialled, self.outcome_fit.residuals[0])

    def observed(self, name: Any) -> Array:
        """A column in use, standardised, with any person's mean still in it."""
        column = self.rows.columns[name]
        if name == self.roles.exposure and self.design.arms:
            values = (column.values == self.design.arms[0]).to_numpy(float)
        elif self.rows.people is None and name in self.roles.mediators:
            return self.m[self.roles.mediators.index(name)]
        else:
            values = column.numbers / np.abs(column.numbers).max()
        return (values - values.mean()) / values.std()

    def basis(self, from_exposure: tuple[Any, ...]) -> EffectInputs:
        """The part of this fit that its result keeps."""
        exposure, groups = self.exposure, self.design.arms
        if not groups and exposure.name in self.design.positive:
            one = self.design.positive[exposure.name]
            groups = one, next(level for level in exposure.listed if level != one)
        repeated = () if self.rows.people is None else self.roles.covariates
        return EffectInputs(
            scaled=self.scaled,
            clusters=self.rows.clusters,
            mediator_coef=self.mediator_fit.coef,
            exposure=exposure.numbers.copy(),
            groups=groups,
            shown=tuple(str(exposure.label(level)) for level in as_typed(groups)),
            other_arms=len(exposure.levels) - 2 if self.design.arms else 0,
            from_exposure=from_exposure,
            people=self.rows.people,
            covariates={name: self.rows.columns[name].numbers.copy() for name in repeated} or None,
            confirmed=self.options.confirmed,
        )


def fit_models(data: pd.DataFrame, options: Options, rows: Rows, design: DesignMatrix) -> Fitted:
    """Fit the mediators and the outcome, as the declared design requires."""
    covariates = tuple(name for name in options.roles.covariates if name in rows.columns)
    options = replace(options, roles=replace(options.roles, covariates=covariates))
    as_sampled = None
    if options.prevalence is not None:
        rows, as_sampled = case_control.reweigh(rows, design, options.prevalence)
    if options.roles.within is not None:
        design = within.subtract_means(design, rows, options.roles.within)
    scaled = scale(design, len(options.roles.mediators), rows.weights)._replace(
        as_sampled=as_sampled
    )
    fits = regressions(design, scaled)
    estimates = estimate(design.model, scaled, fits, options.errors, rows.clusters)
    return Fitted(data, options, rows, design, scaled, *fits, estimates)
