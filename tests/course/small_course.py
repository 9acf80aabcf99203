"""A course small enough to export in a test, with each kind of explorer and exercise."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

EXPLORER = """
from adjmed_lite import explorers, plots
from adjmed_lite.explorers import Explorer, Step, controls
from adjmed_lite.explorers.explorer import row

def draw(figure, slope, lift, **_):
    (ax,) = row(figure, (0.6, 8))
    ax.plot([0, 1], [lift, lift + slope])
    ax.set(xlim=(0, 1), ylim=(0, 2), xticks=[], yticks=[], title="A line")
    return f"The line ends at {lift + slope:.2f} </script><b>."

def line(**options):
    sliders = {"slope": controls.slider("slope", 0, 0, 1, 0.25)}
    sliders["lift"] = controls.slider("lift", 0, 0, 1, 0.25)
    return Explorer(draw, sliders, height=2, **options).guide(
        Step("Tilt", "It is steep.", slope=1), Step("Lift <i>", "It is high.", lift=1)
    )
"""
CHECKS = """
from adjmed_lite.course.exercises import Exercise

class Pick(Exercise):
    items = ["b", "<a>"]

    def check(self, attempt):
        return super().check(len(attempt))

secret = Exercise(0.1018, {0.0509: "One tail </script><b>."}, praise="Well done.")
pair = Exercise((float("inf"), "high"), {(1, "high"): "Too few."})
function = Exercise(abs, {}, cases=[(-1,)])
choice = Pick(2, {1: "One more."})
"""


def shows(source, **metadata):
    still = new_output("display_data", {"image/png": "AAAA", "text/plain": "A still."})
    return new_code_cell(source, outputs=[still], metadata=metadata)


def tagged(make, source, tag):
    return make(source, metadata={"tags": [tag]})


def write(folder):
    """Gives the paths of a lesson and its slides."""
    lesson = [
        new_markdown_cell("# 01 · Lines\n\n**Where does it end?**"),
        new_code_cell(EXPLORER),
        shows("first = line()\nfirst"),
        new_code_cell("assert first.settings == {'slope': 0, 'lift': 0}\nplots.panels().plot([1])"),
        shows("line(slow=True)"),
        shows("explorers.plane().guide(Step('Walk', 'Far <b>.', mean_alpha=3, n=750))"),
        tagged(new_code_cell, CHECKS, "checks"),
        tagged(new_code_cell, "mine = ...\nsecret.check(mine)", "exercise"),
        tagged(new_code_cell, "pair.check((..., ...))", "exercise"),
        tagged(new_code_cell, "function.check(...)", "exercise"),
        tagged(new_code_cell, "choice.check([])", "exercise"),
        tagged(new_markdown_cell, "<details><summary>Solution</summary></details>", "solution"),
        tagged(new_markdown_cell, "**A.** Why?", "question"),
    ]
    kind = {name: {"slideshow": {"slide_type": name}} for name in ["skip", "slide", "notes"]}
    slides = [
        new_code_cell(EXPLORER, metadata=kind["skip"]),
        new_markdown_cell("# Title", metadata=kind["slide"]),
        shows("line()", **kind["slide"]),
        new_markdown_cell("Say this.", metadata=kind["notes"]),
        new_markdown_cell("# The end", metadata=kind["slide"]),
    ]
    paths = [folder / "01_lines.ipynb", folder / "lecture_slides.ipynb"]
    for path, cells in zip(paths, [lesson, slides], strict=True):
        nbformat.write(new_notebook(cells=cells), path)
    return paths
