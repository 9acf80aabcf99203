"""One of the user's columns, as numbers or as categories, with its value labels."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..errors import InputError, quoted
from . import labels

DECORATED = r"\W*\d[\d.,' ]*\W*"  # 1,5 or $20 or 12%
GLANCE = 4000  # rows
MAX_SHOWN = 6  # values in one sentence
FEW_LEVELS = 4  # so few numbers among words may name categories, as in "1", "2", "3 or more"
MANY_LEVELS = 10  # more values than this, all like "$20", are amounts and not price bands


@dataclass(frozen=True)
class Column:
    """`values` are floats or a categorical, without gaps. `labels` name numeric codes."""

    values: pd.Series
    role: str
    labels: dict[Any, str]

    @property
    def name(self) -> Any:
        return self.values.name

    @cached_property
    def is_text(self) -> bool:
        return isinstance(self.values.dtype, pd.CategoricalDtype)

    @cached_property
    def levels(self) -> Any:
        """The distinct values: a list in a categorical's own order, else a sorted array."""
        return levels_of(self.values) if self.is_text else np.unique(self.values.to_numpy())

    @cached_property
    def variety(self) -> float:
        """How many distinct values there are; infinity if its first rows show a measurement.

        That spares sorting a long column, which would take longer than fitting it.
        """
        if not self.is_text:
            first = self.values.to_numpy()[:GLANCE]
            if len(np.unique(first)) > GLANCE / 2 and (first % 1).any():
                return np.inf
        return len(self.levels)

    @property
    def numbers(self) -> np.ndarray:
        """The values as floats, with any categories numbered."""
        return (self.values.cat.codes if self.is_text else self.values).to_numpy(float)

    @property
    def listed(self) -> list[Any]:
        return self.levels if self.is_text else self.levels.tolist()

    @cached_property
    def is_labelled(self) -> bool:
        """Whether every value has a label. If not, the column may have been recoded since."""
        return self.variety <= len(self.labels) and all(v in self.labels for v in self.levels)

    def label(self, value: Any) -> Any:
        """The value's label in a labelled column, and otherwise the value itself."""
        return self.labels.get(value, value) if self.is_labelled else value

    def called(self, value: Any) -> str:
        """A value in as few words as will do: its label if it has one, and no quotes."""
        label = self.label(value)
        return labels.spelled(label) if isinstance(label, float) else str(label)

    def first_contrast(self) -> tuple[Any, ...]:
        """An arm and its likeliest reference: the control arm if there is one, else the first."""
        controls = [arm for arm in self.listed if labels.is_control_arm(self.label(arm))]
        reference = (controls or self.listed)[0]
        other = next(arm for arm in self.listed if arm != reference)
        return as_typed([other, reference])

    def shown(self, values: Iterable[Any]) -> str:
        """Values for a sentence, with their labels: 1 (Dead), 2 (Alive)."""
        return with_labels(values, self.labels if self.is_labelled else {})


def as_typed(values: Iterable[Any]) -> tuple[Any, ...]:
    """Values as one would write them in a call: 2, not 2.0."""
    return tuple(int(v) if isinstance(v, float) and v % 1 == 0 else v for v in values)


def with_labels(values: Iterable[Any], labels: dict[Any, str]) -> str:
    """The first few values, each with its label if it has one: 1 (Bus), 2 (Car) and 3 more."""
    items = list(values)
    shown = ", ".join(
        f"{quoted([value])} ({labels[value]})" if value in labels else quoted([value])
        for value in items[:MAX_SHOWN]
    )
    if len(items) > MAX_SHOWN:
        shown += f" and {len(items) - MAX_SHOWN:,} more"
    return shown


def labels_of(data: pd.DataFrame, name: Any) -> dict[Any, str]:
    """The value labels that `read_table` found for a column."""
    found = data.attrs.get("value_labels")
    labels = found.get(name) if isinstance(found, dict) else None
    if not isinstance(labels, dict) or data[name].dtype.kind == "b":  # True is not the code 1
        return {}
    return {code: str(label) for code, label in labels.items()}


def levels_of(values: pd.Series) -> list[Any]:
    """The distinct values: in a categorical's own order, else sorted."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values.cat.remove_unused_categories().cat.categories.tolist()
    return np.unique(values).tolist()


def tidy(values: pd.Series, role: str, as_factor: bool) -> pd.Series:
    """The column as floats, or as a categorical. Blank text is missing."""
    name, kind = values.name, types.infer_dtype(values)
    if types.is_bool_dtype(values) or kind == "boolean":
        return values.astype("boolean").astype(pd.CategoricalDtype([False, True]))
    if values.dtype.kind in "mMc" or kind in ("date", "datetime", "time"):
        raise InputError(
            f"The {role} {name!r} holds dates, durations or complex numbers. "
            "Convert it to plain numbers, such as days since the start."
        )
    if not types.is_numeric_dtype(values):
        declared = isinstance(values.dtype, pd.CategoricalDtype)
        if not declared:
            values = values.astype(str).where(values.notna()).astype("category")
        blank = [level for level in values.cat.categories if not str(level).strip()]
        values = values.cat.remove_categories(blank).cat.remove_unused_categories()
        return values if declared or as_factor else _numbers_if_numeric(values, role)
    numbers = values
    if values.dtype != np.float64:
        numbers = pd.Series(values.to_numpy(float, na_value=np.nan), values.index, name=name)
    if np.isinf(numbers.to_numpy()).any():
        raise InputError(
            f"The {role} {name!r} is infinite in {np.isinf(numbers).sum():,} of its rows, as after "
            "a division by zero or the log of 0. Correct those values, or make them missing."
        )
    return numbers.astype("category") if as_factor else numbers


def _numbers_if_numeric(text: pd.Series, role: str) -> pd.Series:
    """Text that is all numbers is numbers. Numbers with some stray text are a mistake."""
    levels = text.cat.categories
    parsed = pd.to_numeric(levels.astype(str).str.strip(), errors="coerce").to_numpy(float)
    stray = levels[np.isnan(parsed)]
    if not len(stray):
        numbers = np.append(parsed, np.nan)[text.cat.codes]  # a missing value has the code −1
        return tidy(pd.Series(numbers, text.index, name=text.name), role, as_factor=False)
    numeric_levels = len(levels) - len(stray)
    mostly_numbers = text.isin(stray).sum() < text.count() / 2
    if mostly_numbers or numeric_levels > max(len(stray), FEW_LEVELS):
        message = (
            f"The {role} {text.name!r} holds numbers, but also the text {quoted(stray)}. Correct "
            "those cells, or make them empty so that they count as missing."
        )
        if role == "covariate":
            message += " If the values are categories, list the column in `factors`."
        raise InputError(message)
    if len(levels) > MANY_LEVELS and levels.astype(str).str.fullmatch(DECORATED).mean() > 0.5:
        raise InputError(
            f"The {role} {text.name!r} holds numbers written as text, such as "
            f"{quoted(stray[:2])}. Convert it to plain numbers; read_table understands decimal "
            "commas. If a covariate's values really are categories, list it in `factors`."
        )
    return text
