"""Which column plays which part."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..errors import InputError, suggestion


def as_tuple(names: Any) -> tuple[Any, ...]:
    """One name, several, or None, as a tuple."""
    if names is None:
        return ()
    return (names,) if isinstance(names, str) or not isinstance(names, Iterable) else tuple(names)


@dataclass(frozen=True)
class Roles:
    exposure: Any
    mediators: tuple[Any, ...]
    outcome: Any
    covariates: tuple[Any, ...] = ()
    event: Any = None
    cluster: Any = None
    weights: Any = None
    within: Any = None

    def assign(self, columns: pd.Index) -> dict[Any, str]:
        """Each column's role, once sure that it exists, and has one role only."""
        if not self.mediators:
            raise InputError("No mediator is given. Name at least one column in `mediators`.")
        parts = [
            *((name, "covariate") for name in self.covariates),
            (self.exposure, "exposure"),
            *((name, "mediator") for name in self.mediators),
            (self.outcome, "outcome"),
            *([] if self.event is None else [(self.event, "event")]),
        ]
        sampling = [(self.within, "person"), (self.cluster, "cluster"), (self.weights, "weights")]
        roles: dict[Any, str] = {}
        for name, role in [*parts, *(pair for pair in sampling if pair[0] is not None)]:
            if not isinstance(name, Hashable):
                raise InputError(f"The {role} must be one column's name, not a list or its values.")
            if name not in columns:
                raise InputError(
                    f"There is no column {name!r} for the {role}. {suggestion(name, columns)}"
                )
            if list(columns).count(name) > 1:
                raise InputError(f"The data have several columns named {name!r}. Rename them.")
            if (
                role in ("person", "cluster", "weights")
                and roles.get(name, "covariate") == "covariate"
            ):
                continue  # these are no terms of a model, and may be covariates as well
            if name in roles:
                both = (
                    f"twice as a {role}" if roles[name] == role else f"as {roles[name]} and {role}"
                )
                raise InputError(f"Column {name!r} is chosen {both}. Give it one role, once.")
            roles[name] = role
        return roles
