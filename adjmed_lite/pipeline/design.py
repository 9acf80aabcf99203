"""The numeric columns that every model shares, and the limits on their size."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..errors import InputError
from .roles import Roles
from .rows import Rows

MAX_LEVELS = 1000
MAX_TERMS = 2000
MAX_DESIGN_CELLS = 150_000_000  # rows × terms


@dataclass
class DesignMatrix:
    """`terms` holds the covariates' columns, other arms, the exposure, then the mediators."""

    model: str
    terms: list[pd.Series] = field(default_factory=list)
    outcome: pd.Series = field(init=False)
    event: pd.Series | None = None
    arms: tuple[Any, ...] = ()  # those of a contrast
    contrast: tuple[str, str] | None = None  # the same, as they are shown
    positive: dict[Any, Any] = field(default_factory=dict)
    coded: dict[Any, str] = field(default_factory=dict)  # those that need saying, as shown
    directions: dict[Any, str] = field(default_factory=dict)  # "Smoker vs Never", "event: 1"
    notes: list[str] = field(default_factory=list)


def check_size(rows: Rows, roles: Roles, arms: bool) -> None:
    columns, missing = rows.columns, rows.missing
    n, terms = int(rows.kept.sum()), 2 + len(roles.mediators)
    if arms and n:
        count = len(columns[roles.exposure].levels)
        if count > min(max(n / 2, 2), MAX_LEVELS):
            raise InputError(
                f"The exposure {roles.exposure!r} has {count:,} different values in {n:,} rows. "
                "`contrast` compares two of a few arms: leave it out for a measured exposure."
            )
        terms += max(count - 2, 0)
    widest, levels = None, 2
    for name in (name for name in roles.covariates if name in columns):
        count = len(columns[name].levels) if columns[name].is_text else 2
        terms += max(count - 1, 1)
        if count > levels:
            widest, levels = name, count
    advice = "Use fewer covariates or mediators."
    if widest is not None:
        advice = (
            f"The covariate {widest!r} alone has {levels:,} categories. If it is an identifier, "
            "leave it out, or give it as `within` or `cluster` if it repeats; otherwise merge its "
            "categories."
        )
    if levels > MAX_LEVELS:
        raise InputError(f"A factor may have up to {MAX_LEVELS:,} categories. {advice}")
    if terms > MAX_TERMS or n * terms > MAX_DESIGN_CELLS:
        raise InputError(
            f"The model would have {terms:,} terms on {n:,} rows. The limits are {MAX_TERMS:,} "
            f"terms, and {MAX_DESIGN_CELLS:,} for rows times terms. {advice}"
        )
    if n < terms + 2:
        if missing:
            worst = max(missing, key=missing.__getitem__)
            advice += f" Most is lost to {worst!r}, which is missing in {missing[worst]:,} rows."
        raise InputError(
            f"There are too few rows: {n:,} complete, for {terms:,} coefficients in the model of "
            f"{roles.outcome!r}, which needs at least {terms + 2:,}. {advice}"
        )
