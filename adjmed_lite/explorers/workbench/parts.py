"""Small pieces that the workbench's forms share."""

import re
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...errors import InputError
from ...pipeline.columns import labels_of, levels_of
from ...text import escape

NONE = [("(none)", "")]


def hint(text: str) -> widgets.HTML:
    return widgets.HTML(f'<p style="line-height: 1.5; margin: 0">{escape(text)}</p>')


def notice(text: str, kind: str = "alert") -> str:
    colour = "#D55E00" if kind == "alert" else "#0072B2"
    style = f"border-left: 4px solid {colour}; padding: .4em .8em; line-height: 1.5"
    return f'<p role="{kind}" style="{style}">{escape(text)}</p>'


def flow(*children: widgets.Widget) -> widgets.Box:
    return widgets.Box(children, layout={"flex_flow": "row wrap"})


def show(widget: widgets.Widget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def fill(control: widgets.Widget, options: list[tuple[str, Any]], value: Any = None) -> None:
    """Give a menu new entries. Without a `value`, its choice stays if it is still among them."""
    if value is None:
        value = control.value if control.value in [v for _, v in options] else options[0][1]
    if list(control.options) != options:
        control.options = options
    control.value = value


def offered_levels(table: pd.DataFrame, name: Any, counts: range) -> list[tuple[str, Any]]:
    """A column's values as a menu's entries, with their labels, if there are this many."""
    if name == "" or table[name].nunique() not in counts:
        return []
    labels = labels_of(table, name)

    def shown(value: Any) -> str:
        code = f"{value:g}" if isinstance(value, float) else str(value)
        return f"{code} ({labels[value]})" if value in labels else code

    return [(shown(value), value) for value in levels_of(table[name].dropna())]


def typed_number(label: str, text: str) -> float:
    """A number as people type it: with a decimal comma, a true minus sign or brackets."""
    text = re.sub("[−–]", "-", text).strip(" ()")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"In the {label}, {text!r} could hold a decimal comma or a thousands mark. "
            f"Write {text.replace(',', '.')} or {text.replace(',', '')}."
        )
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"In the {label}, {text!r} is not a number.") from None


def call_code(function: str, *positional: str, **keywords: Any) -> str:
    """A call as Python source. `repr` keeps quotes and line breaks in names harmless."""
    arguments = [*positional, *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(line := f"{function}({', '.join(arguments)})") < 75:
        return line
    return function + "(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
