"""Step two: from complete rows to the numbers of a design."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..errors import InputError
from . import words
from .columns import Column
from .design import Design
from .rows import Rows


def code(
    rows: Rows, model: str, positive: Mapping[Any, Any], contrast: Sequence[Any] | None
) -> Design:
    design, references = Design(model), []
    timed = any(column.role == "event" for column in rows.columns.values())
    for name, column in rows.columns.items():
        role, chosen = column.role, positive.get(name)
        if role != "event" and len(column.levels) == 1:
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
    levels, spelling = column.listed, words.spelled(wanted)
    for matches in (
        [v for v in levels if v == wanted],
        [v for v in levels if spelling in (words.spelled(v), words.spelled(column.label(v)))],
    ):
        if matches:
            return matches[0]
    raise InputError(
        f"The {column.role} {column.name!r} never has the value {wanted!r} in the rows used. "
        + advice.format(column.shown(levels))
    )


def _indicators(column: Column, levels: Sequence[Any]) -> list[pd.Series]:
    names = (column.label(level) for level in levels)
    return [
        (column.values == level)
        .astype(float)
        .rename(f"{column.name}[{words.spelled(name) if isinstance(name, float) else name}]")
        for level, name in zip(levels, names, strict=True)
    ]


def _arms(column: Column, contrast: Sequence[Any], design: Design) -> list[pd.Series]:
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


def _telling(column: Column) -> Any:
    """The value that counts as 1: by a telling word, or else the later one.

    Codes of 0 and 1 are a choice already. Their labels overrule them only for an event, or
    where 1 marks the control arm.
    """
    levels = column.listed
    if not column.is_labelled:
        return max(reversed(levels), key=words.leaning) if column.is_text else levels[-1]
    control = column.role == "exposure" and words.mentions(words.UNTREATED, column.label(1))
    if levels == [0, 1] and column.role != "event" and not control:
        return levels[1]
    return max(reversed(levels), key=lambda level: words.leaning(column.label(level)))


def _zero_one(column: Column, chosen: Any, design: Design) -> pd.Series:
    """Code a column of at most two values, and say how unless it is plain 0 and 1."""
    if chosen is None:
        one = _telling(column)
    else:
        one = _level(column, chosen, "Choose which of {} counts as 1.")
    others, event = [level for level in column.listed if level != one], column.role == "event"
    note = f"In {column.name!r}, {column.shown([one])} counts as {'an event' if event else 1}"
    if others:
        note += f" and {column.shown(others)} as {'censored' if event else 0}"
    if event or column.is_text or column.is_labelled or [*others, one] != [0, 1]:
        design.notes.append(note + ".")
        if not (one == 1 and not column.is_labelled and others in ([], [0])):
            design.coded[column.name] = column.shown([one])
    design.positive[column.name] = one
    if event:
        design.directions[column.name] = f"event: {column.called(one)}"
    else:
        design.directions[column.name] = f"{column.called(one)} vs {column.called(others[0])}"
    return (column.values == one).astype(float)


def _numeric(column: Column, chosen: Any, design: Design) -> pd.Series:
    """Numbers keep their units, unless they only stand for two groups."""
    if len(column.levels) == 2:
        telling = column.is_labelled and any(words.leaning(column.label(v)) for v in column.levels)
        groups = column.is_text or column.listed in ([0, 1], [1, 2]) or telling
        if groups or chosen is not None:
            return _zero_one(column, chosen, design)
        low, high = map(column.called, column.listed)
        design.directions[column.name] = f"{high} vs {low}, per unit"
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
    if column.role == "exposure" and len(column.levels) <= 5:
        design.notes.append(
            f"{column.name!r} ({column.shown(column.levels)}) enters as one slope. To compare two "
            "of its values as arms, use contrast=."
        )
    return column.values


def _outcome(column: Column, timed: bool, chosen: Any, design: Design) -> pd.Series:
    name, values, count = column.name, column.values, len(column.levels)
    if design.model == "auto":
        design.model = "cox" if timed else "logistic" if count == 2 else "linear"
    if design.model == "cox":
        if column.is_text:
            raise InputError(
                f"The time {name!r} holds text or categories. Choose a numeric column."
            )
        if column.levels[0] < 0:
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
            f"{count:,}. Choose the linear model, or recode the outcome."
        )
    return _zero_one(column, chosen, design)


def _event(column: Column, chosen: Any, design: Design) -> pd.Series:
    name, levels = column.name, column.listed
    if len(levels) > 2:
        raise InputError(
            f"The event column {name!r} has {len(levels):,} codes ({column.shown(levels)}). Recode "
            "it to two: 1 for the event of interest, and 0 for censoring and any other ending."
        )
    lean = words.leaning(column.label(levels[0]))
    if len(levels) == 1 and chosen is None and not (lean > 0 or (levels[0] == 1 and not lean)):
        raise InputError(
            f"The event column {name!r} shows no events: it is {column.shown(levels)} in every row "
            "used. A Cox model needs some. If that value means an event, say so with `positive`."
        )
    return _zero_one(column, chosen, design)
