"""Notebooks as HTML pages that need no network: formulas become MathML, pictures are inline.

A page shows the notebook's stored outputs. site.js then puts recordings in place of the stills,
and exercises.js puts forms under the exercises.
"""

import re
from collections.abc import Collection
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from markupsafe import Markup
from mistune import HTMLRenderer, create_markdown
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..javascript import bundle
from . import handout, search
from .notebooks import SLIDES, is_live, live_cells

PARTS = {  # by the name at which each begins
    "00": "The core",
    "09": "Practice",
    "14": "Electives, in any order",
    "18": "Last, on your own",
    "19": "Electives, in any order",
    "appendix": "For reference",
}
MARKDOWN = ["math", "strikethrough", "table", "task_lists", "url"]  # what Jupyter adds to plain


def _python(code: str) -> Markup:
    return Markup(highlight(code, PythonLexer(), HtmlFormatter()))


def _mathml(latex: str, display: str) -> str:
    """The converter runs "ln n" together, so a thin space goes between."""
    function = r"<mi>(?:ln|log|exp)</mi>(?=<m[in]>)"
    return re.sub(function, r"\g<0><mtext>&thinsp;</mtext>", convert(latex, display=display))


class _Renderer(HTMLRenderer):
    def __init__(self, names: Collection[str]) -> None:
        super().__init__(escape=False)
        self.names = names

    def block_code(self, code: str, info: str | None = None) -> str:
        return str(_python(code)) if info == "python" else super().block_code(code, info)

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<div class="formula">{_mathml(body, "block")}</div>'

    def heading(self, text: str, level: int, **_: Any) -> str:
        anchor = Markup(text).striptags().replace(" ", "-")  # as Jupyter names it
        return str(Markup('<h{0} id="{1}">{2}</h{0}>\n').format(level, anchor, Markup(text)))

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A link to a notebook leads to its page. One to a file that the site lacks is text."""
        scheme, _, path, _, _ = urlsplit(url)
        if path and not scheme:
            if path.removesuffix(".ipynb") not in self.names:
                return text
            url = url.replace(".ipynb", ".html", 1)
            if ":" in url:  # in a heading, but Mistune would take it for the end of a scheme
                url = f"./{url}"
        return super().link(text, url, title)


def _markdown(names: Collection[str], source: str) -> Markup:
    html = str(create_markdown(renderer=_Renderer(names), plugins=MARKDOWN)(source))
    verdict = r"<details>(?=\s*<summary>(?:(?!</summary>).)*</summary>\s*<p><strong>(Yes|No)\.)"
    return Markup(re.sub(verdict, lambda found: f'<details class="{found[1].lower()}">', html))


def _description(output: NotebookNode) -> str:
    """A picture in words. One that was stored without them falls back on its caption."""
    return str(output.metadata.get("image/png", {}).get("alt", output.data.get("text/plain", "")))


def _slides(notebook: NotebookNode) -> list[dict[str, list[int]]]:
    """The places in the notebook of each slide's cells and notes."""
    slides: list[dict[str, list[int]]] = []
    for index, cell in enumerate(notebook.cells):
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind in ("slide", "subslide"):
            slides.append({"cells": [], "notes": []})
        if kind != "skip":
            slides[-1]["notes" if kind == "notes" else "cells"].append(index)
    return slides


def _summary(name: str, notebook: NotebookNode) -> dict[str, str]:
    opening: str = notebook.cells[0].source
    title, question = opening.split("\n\n")[:2]
    minutes = re.search(r"About (\d+) minutes", opening)
    return {
        "name": name,
        "title": title.lstrip("# "),
        "question": question,
        "time": f"{minutes[1]} min" if minutes else "",
        "part": PARTS[max(first for first in PARTS if first <= name)],
    }


def exercise_cells(notebook: NotebookNode) -> dict[int, str]:
    """The name of each exercise, by the place of the cell that calls its check."""
    found = {}
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code" and "exercise" in cell.metadata.get("tags", []):
            names = re.findall(r"^(\w+)\.check\(", cell.source, re.MULTILINE)
            if len(names) == 1:
                found[index] = names[0]
    return found


def recorded_cells(notebook: NotebookNode) -> list[int]:
    """The places of the cells that must run for the site: the explorers and the exercises."""
    return sorted({*live_cells(notebook), *exercise_cells(notebook)})


def recordings(name: str) -> str:
    """The script that holds a notebook's recordings and its exercises' forms."""
    return f"live/{name}.js"


def site(course: dict[str, NotebookNode]) -> dict[str, str]:
    """Each page by its file name: the contents, search, handout, slides and lessons."""
    markdown = partial(_markdown, course)
    environment = Environment(loader=PackageLoader(__package__), autoescape=True)
    environment.filters["markdown"] = markdown
    environment.filters["description"] = _description
    environment.filters["python"] = _python
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False}
    environment.tests["live"] = is_live
    environment.globals["verbatim"] = lambda name: Markup(
        bundle(Path(__file__).with_name("templates") / name)
    )
    environment.globals["code_style"] = lambda style: Markup(
        "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
    )

    def render(template: str, **values: Any) -> str:
        return environment.get_template(template).render(values)

    def page(template: str, name: str, **values: Any) -> dict[str, str]:
        script = recordings(name) if recorded_cells(course[name]) else None
        values |= {"cells": course[name].cells, "recordings": script, "name": name}
        return {f"{name}.html": render(template, **values)}

    deck = Path(SLIDES).stem
    lessons = [_summary(name, notebook) for name, notebook in course.items() if name != deck]
    parts, guide = groupby(lessons, lambda lesson: lesson["part"]), handout.guide(course)
    sections = [part for name in course for part in search.sections(name, course[name], markdown)]
    found = {
        "index.html": render(
            "contents.html", parts=parts, deck=deck in course and deck, guide=guide
        ),
        "search.html": render("search.html", sections=sections),
    }
    if guide:
        found["handout.html"] = render("handout.html", guide=guide, picture=handout.picture())
    if deck in course:
        found |= page("slides.html", deck, slides=_slides(course[deck]))
    for before, lesson, after in zip([None, *lessons], lessons, [*lessons[1:], None], strict=False):
        found |= page("lesson.html", **lesson, before=before, after=after)
    return found
