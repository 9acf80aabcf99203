"""Pieces of HTML that the notebook, the workbench and the report share. All escape their text."""

import re
from functools import cache
from importlib.resources import files

import pandas as pd

from ..text import escape


@cache
def style() -> str:
    """The CSS for whatever lies within an element of class adjmed-result."""
    return files(__package__).joinpath("result.css").read_text("utf-8").replace("\n", " ")


def styled(html: str) -> str:
    """HTML for a notebook, with its style. A viewer that strips the style can still show it."""
    return f'<div class="adjmed-result"><style>{style()}</style>{html}</div>'


def table_html(table: pd.DataFrame) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in ["", *table.columns])
    body = "".join(
        f"<tr><th>{escape(name)}</th>{''.join(map(_cell, row))}</tr>"
        for name, *row in table.itertuples()
    )
    return f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def _cell(value: object) -> str:
    """A browser would break 1e-06 at its minus sign, so such a number is held together."""
    text = re.sub(r"\S*\de-\d\S*", r'<span style="white-space: nowrap">\g<0></span>', escape(value))
    return f"<td>{text}</td>"


def titled_html(title: str, table: pd.DataFrame, folded: bool = False) -> str:
    """A table under its title. If it is `folded`, a click on the title opens it."""
    body = f'<div class="numbers" style="--columns: {table.shape[1]}">{table_html(table)}</div>'
    if folded:
        return f"<details><summary><b>{escape(title)}</b></summary>{body}</details>"
    return f'<p class="title"><b>{escape(title)}</b></p>{body}'


def list_html(items: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{_with_code(item)}</li>' for item in items)}</ul>" if items else ""


def _with_code(text: str) -> str:
    """What stands between backticks is code."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(text))


def cautions_html(lines: list[str]) -> str:
    if not lines:
        return ""
    bar = "border-left: 4px solid #D55E00; padding: .1em .8em; margin: .6em 0"
    return f'<div role="note" class="cautions" style="{bar}"><b>Caution</b>{list_html(lines)}</div>'
