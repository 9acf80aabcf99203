"""A notebook, run once in this process, for all the tests that need what it defines."""

import ast
import io
import re
from contextlib import redirect_stdout
from unittest.mock import patch

import matplotlib.pyplot as plt

from adjmed_lite.course import notebooks

PATHS = notebooks.paths()
LESSONS = [path for path in PATHS if path.name[0].isdigit()]
ALREADY_RUN = {}  # a `Lesson` for each path
NUMBER = re.compile(r"(?<![\w.])([-−]?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?)(\s?%)?")


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def run(source, names):
    """Run code as a cell. Gives the value of its last line, and what it printed."""
    tree, value = ast.parse(source), None
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    with redirect_stdout(io.StringIO()) as printed, patch.object(plt, "show", return_value=None):
        exec(compile(tree, "<cell>", "exec"), names)
        if last:
            value = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
    plt.close("all")
    return value, printed.getvalue()


def numbers(text):
    """Each number in a text: its value, half its last digit, and whether it is a percentage."""
    text = re.sub(r"(?i)\b(lessons?|tables?|figures?|theorems?|exercises?|steps?) [0-9]+", "", text)
    for digits, percent in NUMBER.findall(text):
        value = float(digits.replace(",", "").replace("−", "-"))
        yield value, 0.5001 / 10 ** len(digits.partition(".")[2]), bool(percent)


class Lesson:
    """`names` holds the notebook's variables, and `explorers` those that it shows, in order."""

    def __init__(self, path, run=run):
        self.notebook = notebooks.read(path)
        self.names = {"__name__": "__main__", "display": lambda *values: None}
        cells = self.notebook.cells
        with plt.rc_context():
            self.results = {
                cell.id: run(cell.source, self.names) for cell in cells if cell.cell_type == "code"
            }
        shown = {id(value): value for value, _ in self.results.values()}
        self.explorers = [value for value in shown.values() if hasattr(value, "guide")]
        self.steps = [(explorer, step) for explorer in self.explorers for step in explorer.steps]
        self.prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        self._taken = {}

    def take(self, explorer, step):
        """The caption and the setting at a step."""
        if step not in self._taken:
            explorer.take(step)
            self._taken[step] = explorer.caption, dict(explorer.settings)
        return self._taken[step]

    def caption(self, label):
        """The caption at the guided step that has this label."""
        (found,) = [(explorer, step) for explorer, step in self.steps if step.label == label]
        return self.take(*found)[0]

    def shows(self, label, claim):
        """Assert that a step's caption holds `claim`, where (4..6) is a number in that range."""
        caption = re.sub(r"(?<=\d),(?=\d)", "", self.caption(label))
        pieces = re.split(r"\(([\d.]+?)\.\.([\d.]+)\)", claim)
        found = re.search(r"(\d+(?:\.\d+)?)".join(map(re.escape, pieces[::3])), caption)
        assert found, caption
        for value, low, high in zip(found.groups(), pieces[1::3], pieces[2::3], strict=True):
            assert float(low) <= float(value) <= float(high), caption

    def says(self, *phrases):
        """Assert that the prose holds each phrase. Format the computed figure into it."""
        for phrase in phrases:
            assert phrase in self.prose, f"The lesson does not say {phrase!r}"


def lesson(start):
    """The notebook whose name starts so, such as "04" or "appendix"."""
    (path,) = [path for path in PATHS if path.name.startswith(start)]
    if path not in ALREADY_RUN:
        ALREADY_RUN[path] = Lesson(path)
    return ALREADY_RUN[path]
