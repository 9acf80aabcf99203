"""The checks' findings, as data. `report.cautions` puts each kind into words."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Doubt:
    """A reason why a result may be wrong. `remedy` holds options of `mediate` that answer it."""

    kind: str
    facts: dict[str, Any] = field(default_factory=dict)
    remedy: dict[str, Any] = field(default_factory=dict)
