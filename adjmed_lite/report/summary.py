"""How a result looks, as text and in a notebook: the answer, the cautions, then the numbers."""

import re
import textwrap

from ..results.result import Result
from ..text import LINE_WIDTH, escape, printable
from . import design, markup, notes, tables
from .cautions import cautions
from .findings import headline, lead
from .markup import cautions_html, list_html

CODE = re.compile(r"`[^`]*`|\w=(\[.*?\]|\{.*?\}|\(.*?\)|'.*?')")  # statements, and options
HELD_SPACE = "\0"
MOST_UNFOLDED = 4  # mediators; with more, the other methods' rows would bury the notes


def as_text(result: Result) -> str:
    """The result for a console."""
    parts = [printable(headline(result)), _filled(lead(result)), _filled(design.sentence(result))]
    if found := cautions(result):
        parts.append(f"Caution:\n{_bullets(found)}")
    for title, table in tables.in_order(result).values():
        shown = table.rename(index=lambda name: printable(str(name)), columns=printable)
        parts.append(f"{_filled(title)}\n{shown.map(printable).to_string()}")
    return "\n\n".join([*parts, _bullets(_remarks(result))])


def as_html(result: Result, correction: str | None = "bonferroni", primary: str = "js") -> str:
    """The result for a notebook. Its lead sentence rests on `primary`, after the correction."""
    return markup.styled(top_html(result, correction, primary) + _numbers(result))


def top_html(result: Result, correction: str | None, primary: str) -> str:
    """All that goes above the numbers, without a style."""
    return (
        f"<p><b>{escape(headline(result))}</b></p>"
        f'<p class="lead">{escape(lead(result, correction, primary))}</p>'
        f"<p>{escape(design.sentence(result))}</p>{cautions_html(cautions(result))}"
    )


def _numbers(result: Result) -> str:
    many = len(result.table) > MOST_UNFOLDED
    shown = [
        markup.titled_html(title, table, folded=many and name == "other-methods")
        for name, (title, table) in tables.in_order(result).items()
    ]
    return "".join(shown) + list_html(_remarks(result))


def _remarks(result: Result) -> list[str]:
    """All that goes below the numbers."""
    return [
        *result.data_notes,
        *notes.computation(result),
        *notes.adjustment_notes(result),
        *notes.limits(result),
    ]


def _filled(text: str, first: str = "", later: str = "") -> str:
    """Wrapped to the console's width, but never within code, which must run when it is copied."""
    held = CODE.sub(lambda code: code[0].replace(" ", HELD_SPACE), printable(text))
    return textwrap.fill(
        held,
        LINE_WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(HELD_SPACE, " ")


def _bullets(lines: list[str]) -> str:
    return "\n".join(_filled(line, "- ", "  ") for line in lines)
