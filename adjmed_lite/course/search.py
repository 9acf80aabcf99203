"""What the site's search page looks through: the text under each heading."""

import re
from collections.abc import Callable, Iterator
from html import unescape

from markupsafe import Markup, escape
from nbformat import NotebookNode

HEADING = re.compile(r'<h\d id="([^"]*)">(.*?)</h\d>')
FOLDED = re.compile(r"<details.*?</details>", re.DOTALL)


def _shown(notebook: NotebookNode, markdown: Callable[[str], str]) -> Iterator[str]:
    """The HTML of the prose and code in plain sight. A result must not give an answer away."""
    for cell in notebook.cells:
        if cell.metadata.get("slideshow", {}).get("slide_type") in ("skip", "notes"):
            continue
        if cell.cell_type == "markdown":
            yield FOLDED.sub("", markdown(cell.source))
        elif cell.cell_type == "code":
            if not cell.metadata.get("jupyter", {}).get("source_hidden"):
                yield escape(cell.source)
            for output in cell.outputs:
                if "text/markdown" in output.get("data", {}):
                    yield markdown(output.data["text/markdown"])


def sections(
    name: str, notebook: NotebookNode, markdown: Callable[[str], str]
) -> list[dict[str, str]]:
    """Each section's page, anchor, heading and text. The first heading is the page's title."""
    _, *pieces = HEADING.split("\n".join(_shown(notebook, markdown)))
    anchors, headings, texts = pieces[0::3], pieces[1::3], pieces[2::3]
    return [
        {
            "page": f"{name}.html",
            "title": Markup(headings[0]).striptags(),
            "anchor": unescape(anchor),
            "heading": Markup(heading).striptags(),
            "text": Markup(text).striptags(),
        }
        for anchor, heading, text in zip(anchors, headings, texts, strict=True)
    ]
