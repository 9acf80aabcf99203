"""One mediator's two paths."""

from dataclasses import dataclass
from typing import Any

from .description import LibraryFit
from .paths import PathEstimate


@dataclass(frozen=True)
class Chain:
    """Exposure → mediator → outcome, under the `name` that the result gives the mediator."""

    name: Any
    alpha: PathEstimate
    beta: PathEstimate

    @property
    def mediator_fit(self) -> LibraryFit:
        return self.alpha.fit

    @property
    def outcome_fit(self) -> LibraryFit:
        return self.beta.fit
