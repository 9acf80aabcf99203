"""One description of a fit, whichever library made it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...inference.normal import Array
from .clustered import WorkingModel


@dataclass(frozen=True, kw_only=True)
class Foreign:
    """A user's fit. What its library does not keep is None, or empty."""

    role: str  # "mediator" or "outcome"
    kind: str  # what the notes call it
    model: str | None  # the package's own name for such a model, if it has one
    scale: str  # what a slope moves: "identity", "log", "log time", a link's name…
    is_reversed: bool = False  # the link falls as the mean rises

    response: str
    categories: tuple[str, ...] = ()  # in order; of a binomial fit, the first is modelled
    failures: str | None = None  # the second column of a binomial fit to counts of successes

    names: list[str]  # of the coefficients
    is_named: bool = True  # False for a fit to bare arrays, whose names statsmodels makes up
    coef: Array
    cov: Array
    robust_se: Array | None = None  # set where the errors are robust, but `cov` is classical
    errors: str = "model-based"
    other_parts: dict[str, str] = field(default_factory=dict)  # term → what else it acts on
    random_slopes: frozenset[str] = frozenset()

    n: int
    row_labels: pd.Index | None = None
    groups: int | None
    group_of_row: np.ndarray | None = None  # numbered from 0, where least squares can stand in
    has_plain_sandwich: bool = False  # its errors are cluster-robust, as its library makes them
    working_model: WorkingModel | None = None  # of that sandwich, if the fit keeps its rows
    events: int | None = None  # only where it matters to αβ whether the outcome is rare
    design: Array | None = None
    columns: dict[str, Array] = field(default_factory=dict)  # the response and terms, by name

    converged: bool = True
    penalised: bool = False
    has_intercept: bool = True  # or needs none
    overdispersion: float | None = None  # set if counts vary more than the errors assume

    @property
    def is_linear(self) -> bool:
        return self.scale == "identity"

    @property
    def models_first_category(self) -> bool:
        return bool(self.categories) and self.scale != "ordinal"

    @property
    def residual_df(self) -> int:
        return self.n - len(self.names)
