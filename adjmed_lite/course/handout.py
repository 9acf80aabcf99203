"""The parts of the two-page handout that are not in its template: lesson 08's guide, a picture."""

import base64
import io
import re
from functools import cache

import matplotlib as mpl
from matplotlib.figure import Figure
from nbformat import NotebookNode

from .. import plots
from ..inference import TESTS
from ..plots.style import STYLE

LESSON = "08_price_of_adjusting"
GUIDE = re.compile(r"^## Which test, when\?$.*?(?=^## |\Z)", re.MULTILINE | re.DOTALL)


def guide(course: dict[str, NotebookNode]) -> str | None:
    """The guide's Markdown, straight from the lesson. None if the course lacks it."""
    cells = course[LESSON].cells if LESSON in course else []
    found = GUIDE.search("\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
    return found[0] if found else None


@cache
def picture() -> str:
    """Where JS and AJS reject, and each test's size along the null: a PNG in base 64."""
    with mpl.rc_context(STYLE):
        figure = Figure((9.6, 2.7))
        left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1, 2])
        plots.rejection_region("js", ax=left).set_title("Where JS rejects")
        plots.rejection_region("ajs", n=1000, ax=middle).set_title("Where AJS rejects")
        plots.size_along_null(1000, list(TESTS), ax=right).set_title("Size, when only α is real")
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=200)
    return base64.b64encode(buffer.getvalue()).decode()
