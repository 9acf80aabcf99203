"""One mediator's two paths."""

from dataclasses import dataclass
from typing import Any

from ...fitting.foreign import Foreign, Path


@dataclass(frozen=True)
class Chain:
    """Exposure → mediator → outcome, under the `name` that the result gives the mediator."""

    name: Any
    alpha: Path
    beta: Path

    @property
    def mediator_fit(self) -> Foreign:
        return self.alpha.fit

    @property
    def outcome_fit(self) -> Foreign:
        return self.beta.fit
