"""One description of a fit, whichever library made it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...inference.normal import Array
from .library_fit import WorkingModel


class PanelErrors(NamedTuple):
    """Newey–West errors for a panel. They allow for rows that are at most `lags` apart."""

    lags: int
    is_sorted: bool  # statsmodels takes each run of one label for a unit of its own


@dataclass(frozen=True, kw_only=True)
class LibraryFit:
    """A user's fit. What its library does not keep is None, or empty."""

    role: str  # "mediator" or "outcome"
    kind: str  # what the notes call it
    is_tested: bool = True  # it is of a kind that `supported` lists
    model: str | None  # the package's own name for such a model, if it has one
    scale: str  # what a slope moves: "identity", "log", "log time", a link's name, or "unknown"
    is_reversed: bool = False  # the link falls as the mean rises

    response: str
    categories: tuple[str, ...] = ()  # in order; of a binomial fit, the first is modelled
    failures: str | None = None  # the second column of a binomial fit to counts of successes

    names: list[str]  # of the coefficients
    is_named: bool = True  # False for a fit to bare arrays, whose names statsmodels makes up
    coef: Array
    cov: Array
    lone_se: Array | None = None  # set where the fit has errors, but not the `cov` behind them
    cr2_df: dict[str, float] = field(default_factory=dict)  # by term, of a fit that `mediate` made
    errors: str = "model-based"
    other_parts: dict[str, str] = field(default_factory=dict)  # term → what else it acts on
    has_split_terms: bool = False  # no one coefficient is the effect of a term in `other_parts`
    random_slopes: frozenset[str] = frozenset()

    n: int
    row_labels: pd.Index | None = None
    groups: int | None
    group_of_row: np.ndarray | None = None  # numbered from 0, where least squares can stand in
    has_unused_groups: bool = False  # its model was given groups, which its errors ignore
    panel: PanelErrors | None = None
    has_plain_sandwich: bool = False  # its errors are cluster-robust, as its library makes them
    working_model: WorkingModel | None = None  # of that sandwich, if the fit keeps its rows
    is_weighted: bool = False
    events: int | None = None  # only where it matters to αβ whether the outcome is rare
    design: Array | None = None
    columns: dict[str, Array] = field(default_factory=dict)  # the response and terms, by name

    converged: bool = True
    penalised: bool = False
    has_intercept: bool = True  # or needs none
    overdispersion: float | None = None  # set if counts vary more than the errors assume

    @property
    def is_curved(self) -> bool:
        return self.scale not in ("identity", "unknown")

    @property
    def models_first_category(self) -> bool:
        return bool(self.categories) and self.scale != "ordinal"

    @property
    def residual_df(self) -> int:
        return self.n - len(self.names)
