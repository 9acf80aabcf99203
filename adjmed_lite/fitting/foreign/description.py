"""One description of a fit, whichever library made it."""

from dataclasses import dataclass, field

import pandas as pd

from ...inference.normal import Array


@dataclass(frozen=True, kw_only=True)
class Foreign:
    """A user's fit. What its library does not keep is None, or empty."""

    role: str  # "mediator" or "outcome"
    kind: str  # what the notes call it
    model: str | None  # the package's own name for such a model, if it has one
    is_linear: bool = False
    is_log: bool = False  # its slopes are logs of ratios of means

    response: str
    names: list[str]  # of the coefficients
    coef: Array
    cov: Array
    robust_se: Array | None = None  # set where the errors are robust, but `cov` is classical
    errors: str = "model-based"

    n: int
    row_labels: pd.Index | None
    groups: int | None
    events: int | None = None
    design: Array | None = None
    columns: dict[str, Array] = field(default_factory=dict)  # the response and terms, by name

    converged: bool = True
    penalised: bool = False
    has_intercept: bool = True  # or needs none
    overdispersion: float | None = None  # set if counts vary more than the errors assume

    @property
    def is_named(self) -> bool:
        """False for a fit to bare arrays, whose names statsmodels makes up."""
        return self.row_labels is not None

    @property
    def residual_df(self) -> int:
        return self.n - len(self.names)
