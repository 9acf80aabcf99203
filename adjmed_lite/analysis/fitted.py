"""One finished fit: all that the checks may look at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..fitting.regression import Regression
from ..inference.normal import Array
from .columns import Column
from .design import Design
from .options import Options
from .roles import Roles
from .rows import Rows


class Path(NamedTuple):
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
    design: Design
    mediator_fit: Regression
    outcome_fit: Regression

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
    def usual_df(self) -> tuple[int, int]:
        """The df of α and of β: one less than the clusters, or else each model's residual df."""
        if clusters := self.rows.cluster_count:
            return clusters - 1, clusters - 1
        return self.residual_df + len(self.roles.mediators), self.residual_df

    @cached_property
    def _partialled(self) -> tuple[Array, Array]:
        columns, d = self.outcome_fit.columns, len(self.roles.mediators)
        gram = columns @ columns.T
        return np.linalg.inv(gram[:-d, :-d])[-1] @ columns[:-d], np.linalg.inv(gram)[-d:] @ columns

    def paths(self) -> Iterator[Path]:
        """Every α, and then every β."""
        exposure, mediators = self._partialled
        for name, residuals in zip(self.roles.mediators, self.mediator_fit.residuals, strict=True):
            yield Path("α", name, exposure, residuals)
        for name, partialled in zip(self.roles.mediators, mediators, strict=True):
            yield Path("β", name, partialled, self.outcome_fit.residuals[0])
