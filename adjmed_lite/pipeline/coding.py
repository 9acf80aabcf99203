"""Step three: from complete rows to the numeric columns that every model shares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..errors import InputError
from .columns import Column
from .labels import leaning, one_of_codes, one_of_words, spelled
from .options import Roles
from .rows import Rows

MAX_LEVELS = 1000
MAX_TERMS = 2000
MAX_DESIGN_CELLS = 150_000_000  # rows × terms
GROUP_CODES = ([0, 1], [1, 2])  # two numbers that stand for groups, and measure nothing
FEW_FOR_ARMS = 5  # an exposure with no more may be arms, so a note says that it is one slope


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


def code(
    rows: Rows, model: str, positive: Mapping[Any, Any], contrast: Sequence[Any] | None
) -> DesignMatrix:
    """Turn each column into numbers, and record every choice made on the way.

    Returns
    -------
    The design: its terms, outcome and event, and which way each two-valued column points.
    """
    design, references = DesignMatrix(model), []
    timed = any(column.role == "event" for column in rows.columns.values())
    for name, column in rows.columns.items():
        role, chosen = column.role, positive.get(name)
        if role != "event" and column.variety == 1:
            raise InputError(
                f"The {role} {name!r} is {column.shown(column.levels)} in every row used, so it "
                "tells the models nothing. "
                + ("Remove it." if role == "covariate" else "Choose another.")
            )
        if role == "covariate" and column.is_text:
            design.terms += _indicators(column, column.levels[1:])
            references.append(f"{name!r} (against {column.shown(column.levels[:1])})")
        elif role == "covariate":
            design.terms.append(column.values)
        elif role == "event":
            design.event = _event(column, chosen, design)
        elif role == "outcome":
            design.outcome = _outcome(column, timed, chosen, design)
        elif role == "exposure" and contrast is not None:
            design.terms += _arms(column, contrast, design)
        else:
            design.terms.append(_numeric(column, chosen, design))
    if references:
        design.notes.append(f"Entered as indicators: {', '.join(references)}.")
    return design


def _level(column: Column, wanted: Any, advice: str) -> Any:
    """The value that the user means, by its code or its label."""
    levels, spelling = column.listed, spelled(wanted)
    for level in levels:
        if level == wanted:
            return level
    for level in levels:
        if spelling in (spelled(level), spelled(column.label(level))):
            return level
    raise InputError(
        f"The {column.role} {column.name!r} never has the value {wanted!r} in the rows used. "
        + advice.format(column.shown(levels))
    )


def _indicators(column: Column, levels: Sequence[Any]) -> list[pd.Series]:
    """A column of 0 and 1 for each of these levels, named as in "region[west]"."""
    return [
        (column.values == level).astype(float).rename(f"{column.name}[{column.called(level)}]")
        for level in levels
    ]


def _arms(column: Column, contrast: Sequence[Any], design: DesignMatrix) -> list[pd.Series]:
    """An indicator for every arm but the reference. The one compared comes last, as X."""
    one, zero = (_level(column, arm, "Choose `contrast` from {}.") for arm in contrast)
    if one == zero:
        raise InputError(f"`contrast` names {column.shown([one])} twice. Name two different arms.")
    others = [level for level in column.listed if level not in (one, zero)]
    design.positive[column.name], design.arms = one, (one, zero)
    design.contrast = column.shown([one]), column.shown([zero])
    design.directions[column.name] = f"{column.called(one)} vs {column.called(zero)}"
    note = f"In {column.name!r}, {' is compared with '.join(design.contrast)}."
    if others:
        note += f" The rows of {column.shown(others)} stay, with an indicator in both models."
    design.notes.append(note)
    return _indicators(column, [*others, one])


def _default_one(column: Column) -> Any:
    """The value that counts as 1 when the user has not chosen."""
    levels = column.listed
    if len(levels) == 1 or not (column.is_text or column.is_labelled):
        return levels[-1]
    first, second = (column.label(level) for level in levels)
    choose = one_of_codes if levels == [0, 1] else one_of_words
    return levels[choose(first, second, column.role)]


def _zero_one(column: Column, chosen: Any, design: DesignMatrix) -> pd.Series:
    """Code a column of at most two values, and say how unless it is plain 0 and 1."""
    if chosen is None:
        one = _default_one(column)
    else:
        one = _level(column, chosen, "Choose which of {} counts as 1.")
    name, others = column.name, [level for level in column.listed if level != one]
    if column.role == "event":
        design.directions[name] = f"event: {column.called(one)}"
        one_means, zero_means = "an event", "censored"
    else:
        design.directions[name] = f"{column.called(one)} vs {column.called(others[0])}"
        one_means, zero_means = "1", "0"
    note = f"In {name!r}, {column.shown([one])} counts as {one_means}"
    if others:
        note += f" and {column.shown(others)} as {zero_means}"

    unchanged = one == 1 and others in ([], [0]) and not column.is_labelled
    if not unchanged:
        design.coded[name] = column.shown([one])
    if not unchanged or column.is_text or column.role == "event":
        design.notes.append(note + ".")
    design.positive[name] = one
    return (column.values == one).astype(float)


def _is_two_groups(column: Column) -> bool:
    """Whether two values stand for groups, as do 1 (Yes) and 5 (No), and not for amounts."""
    if column.is_text or column.listed in GROUP_CODES:
        return True
    labels = [column.label(level) for level in column.listed]
    return column.is_labelled and any(leaning(label, column.role) for label in labels)


def _numeric(column: Column, chosen: Any, design: DesignMatrix) -> pd.Series:
    """Numbers keep their units, unless they only stand for two groups."""
    if column.variety == 2:
        if chosen is not None or _is_two_groups(column):
            return _zero_one(column, chosen, design)
        low, high = (column.shown([level]) for level in column.listed)
        design.directions[column.name] = f"per unit, from {low} to {high}"
        return column.values
    if column.is_text or chosen is not None:
        advice = "Keep two groups, merge them into two, or use a column of numbers."
        if column.role == "exposure":
            advice = f"Say which two to compare, as in contrast={column.first_contrast()}."
        raise InputError(
            f"The {column.role} {column.name!r} has {len(column.levels):,} different values "
            f"({column.shown(column.levels)}), "
            + ("and they are categories. " if chosen is None else "so none can count as 1. ")
            + advice
        )
    if column.role == "exposure" and column.variety <= FEW_FOR_ARMS:
        design.notes.append(
            f"{column.name!r} ({column.shown(column.levels)}) enters as one slope. To compare two "
            "of its values as arms, use contrast=."
        )
    return column.values


def _outcome(column: Column, timed: bool, chosen: Any, design: DesignMatrix) -> pd.Series:
    """Code the outcome as its model needs it, and choose that model if it is "auto"."""
    name, values, count = column.name, column.values, column.variety
    if design.model == "auto" and timed:
        design.model = "cox"
    elif design.model == "auto":
        design.model = "logistic" if count == 2 else "linear"
    if design.model == "cox":
        if column.is_text:
            raise InputError(
                f"The time {name!r} holds text or categories. Choose a numeric column."
            )
        if values.min() < 0:
            raise InputError(
                f"The time {name!r} is negative in {(values < 0).sum():,} of its rows (down to "
                f"{values.min():g}). Correct those times, or make them missing."
            )
        return values
    if design.model == "linear":
        return _numeric(column, chosen, design)
    if count != 2:
        raise InputError(
            f"A {design.model} model needs an outcome of two values, but {name!r} has "
            f"{len(column.levels):,}. Choose the linear model, or recode the outcome."
        )
    return _zero_one(column, chosen, design)


def _event(column: Column, chosen: Any, design: DesignMatrix) -> pd.Series:
    """Code events as 1 and censoring as 0. A single value must read as an event."""
    name, levels = column.name, column.listed
    if len(levels) > 2:
        raise InputError(
            f"The event column {name!r} has {len(levels):,} codes ({column.shown(levels)}). Recode "
            "it to two: 1 for the event of interest, and 0 for censoring and any other ending."
        )
    lean = leaning(column.label(levels[0]), "event")
    reads_as_event = lean > 0 or (lean == 0 and levels[0] == 1)
    if len(levels) == 1 and chosen is None and not reads_as_event:
        raise InputError(
            f"The event column {name!r} shows no events: it is {column.shown(levels)} in every row "
            "used. A Cox model needs some. If that value means an event, say so with `positive`."
        )
    return _zero_one(column, chosen, design)
