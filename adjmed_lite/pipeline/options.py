"""Step one: the options of `mediate` and the columns' roles, checked before any work is done."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import (
    InputError,
    check_choice,
    check_count,
    check_level,
    check_number,
    check_seed,
    suggestion,
)
from ..fitting import MODELS

MAX_RESAMPLES = 1_000_000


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


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user asked of `mediate`, with every default and implication filled in."""

    roles: Roles
    model: str
    positive: Mapping[Any, Any]
    factors: tuple[Any, ...]
    contrast: tuple[Any, ...] | None
    errors: str  # "classical", "robust" or "CR2"
    use_t: bool
    prevalence: float | None
    not_case_control: bool
    sig_level: float
    threshold: float | None
    bootstrap: int
    seed: int | None
    confirmed: tuple[Any, ...] = ()


def check_options(
    columns: pd.Index,
    roles: Roles,
    *,
    model: Any,
    positive: Any,
    factors: Any,
    contrast: Any,
    robust: Any,
    use_t: Any,
    prevalence: Any,
    sig_level: Any,
    threshold: Any,
    bootstrap: Any,
    seed: Any,
    confirmed: Any = None,
) -> Options:
    """Returns the options, or raises an `InputError` for one that the table's columns rule out."""
    if (bootstrap := check_count("bootstrap", bootstrap, 0)) > MAX_RESAMPLES:
        raise InputError(f"bootstrap may be at most {MAX_RESAMPLES:,}; a few thousand is usual.")
    roles.assign(columns)
    check_model(roles, model)
    positive, factors = positive or {}, as_tuple(factors)
    not_case_control = isinstance(prevalence, str) and prevalence.lower() == "sample"
    prevalence = None if not_case_control else _prevalence(prevalence)
    return Options(
        roles=roles,
        model=model,
        positive=positive,
        factors=factors,
        contrast=check_coding(roles, positive, factors, contrast),
        errors=_errors(roles, robust, prevalence),
        use_t=check_switch("use_t", use_t, roles.cluster is not None),
        prevalence=prevalence,
        not_case_control=not_case_control,
        sig_level=check_level(sig_level),
        threshold=threshold,
        bootstrap=bootstrap,
        seed=check_seed(seed) if bootstrap else None,
        confirmed=_confirmed(confirmed, columns),
    )


def _confirmed(names: Any, columns: pd.Index) -> tuple[Any, ...]:
    for name in (names := as_tuple(names)):
        if not _is_value(name) or name not in columns:
            raise InputError(
                f"`confirmed` names {name!r}, which is not a column. {suggestion(name, columns)}"
            )
    return names


def _prevalence(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, str):
        raise InputError(
            f"prevalence must be a number, not {value!r}: 0.6% is 0.006. If the rows were not "
            'chosen by their outcome, give prevalence="sample".'
        )
    if not 0 < check_number("prevalence", value) < 1:
        raise InputError(
            f"prevalence must be above 0 and below 1, not {value}. It is the share of cases in "
            "the population: 0.6% is 0.006."
        )
    return float(value)


def _errors(roles: Roles, robust: Any, prevalence: float | None) -> str:
    """The kind of standard error that was asked for, or that the design needs."""
    asks_cr2 = isinstance(robust, str) and robust.upper() == "CR2"
    if not asks_cr2 and not isinstance(robust, bool | np.bool_ | None):
        raise InputError(f'robust must be True or False, or with clusters "CR2"; not {robust!r}.')
    if asks_cr2 and roles.cluster is None:
        raise InputError(
            'robust="CR2" needs `cluster`: the column that says which rows belong together. '
            "For independent rows, use robust=True."
        )
    if asks_cr2 or roles.within is not None:
        return "CR2"
    sampled = any(given is not None for given in (roles.cluster, roles.weights, prevalence))
    return "robust" if robust or sampled else "classical"


def check_switch(name: str, value: Any, default: bool) -> bool:
    """True or False, where None stands for the default."""
    if not isinstance(value, bool | np.bool_ | None):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return default if value is None else bool(value)


def check_model(roles: Roles, model: str) -> None:
    check_choice("model", model, ("auto", *MODELS))
    if model == "cox" and roles.event is None:
        raise InputError("A Cox model needs `event`: the column that tells events from censoring.")
    if model not in ("auto", "cox") and roles.event is not None:
        raise InputError(
            f"The event column {roles.event!r} is for a Cox model, not a {model} one. "
            "Choose the Cox model, or no event."
        )


def check_coding(
    roles: Roles, positive: Any, factors: tuple[Any, ...], contrast: Any
) -> tuple[Any, ...] | None:
    """Returns the contrast's two arms, if there is one."""
    if not isinstance(positive, Mapping) or not all(map(_is_value, positive.values())):
        raise InputError('`positive` maps a column to the value that is 1: {"sex": "F"}.')
    codable = [roles.exposure, *roles.mediators, roles.outcome]
    if roles.event is not None:
        codable.append(roles.event)
    for name in positive:
        if name not in codable:
            raise InputError(
                f"`positive` names {name!r}, which is not the exposure, a mediator, the outcome "
                f"or the event. {suggestion(name, codable)}"
            )
    for name in factors:
        if name == roles.exposure and contrast is None:
            raise InputError(
                f"`factors` names the exposure {name!r}. To treat its values as arms, say which "
                "two to compare instead, as in contrast=(2, 1)."
            )
        if name not in (*roles.covariates, roles.exposure):
            raise InputError(f"`factors` names {name!r}, which is not among the covariates.")
    if contrast is None:
        return None
    arms = as_tuple(contrast)
    if isinstance(contrast, set | Mapping) or len(arms) != 2 or not all(map(_is_value, arms)):
        raise InputError(
            f"`contrast` must be two values of the exposure, not {contrast!r}: the arm of "
            'interest and then its reference, as in ("high", "usual").'
        )
    if roles.exposure in positive:
        raise InputError(f"`contrast` and `positive` both code {roles.exposure!r}. Give only one.")
    return arms


def _is_value(value: Any) -> bool:
    return isinstance(value, Hashable) and value is not pd.NA
