"""Running an explorer's cell again frees the old one, in a real IPython shell."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from ipywidgets.widgets.widget import _instances
from traitlets.config import Config

from tests.explorers.test_view import ask

START = """
import weakref, ipywidgets as widgets
from adjmed_lite.explorers import Explorer, Workbench, controls, plane, what_if

alive = weakref.WeakSet()
def counted(explorer):
    alive.add(explorer)
    return explorer
def mine():
    given = {"x": controls.slider("x", 0, 0, 9, 1), "on": widgets.Checkbox()}
    return Explorer(lambda figure, x, on: f"x is {x:g}", given, height=0.1)
"""


@pytest.fixture
def run(capsys):
    """Runs code as the cell that has this id, and gives its value."""
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def run(code, cell):
        result = shell.run_cell(code, store_history=True, cell_id=cell)
        shell.events.trigger("post_execute")
        result.raise_error()
        return result.result

    run(START, "start")
    yield run
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("cell", "kept"),
    [
        ("counted(mine())", 3),  # as `_`, `__` and `___`
        ("named = counted(mine())\nnamed", 3),
        ("display(counted(mine()), counted(mine()))", 2),
        ("display(counted(what_if()))", 1),
        ("display(counted(plane(methods=['ajs'])))", 1),
        ("form = counted(Workbench())\nform.source.value = 'example'\ndisplay(form)", 1),
    ],
)
def test_old_explorers_and_their_widgets_go(run, cell, kept):
    counts = []
    for _ in range(kept + 2):
        run(cell, "the same")
        counts.append(len(_instances))
    assert run("len(alive)", "count") == kept and counts[-1] == counts[-2]


def works(explorer):
    ask(explorer, "settle", places={"x": 3})
    parts = [explorer.widget, *explorer.widget.children, *explorer.controls.values()]
    return explorer.caption == "x is 3" and all(part.model_id in _instances for part in parts)


@pytest.mark.parametrize(
    "keep", ["kept = [first]", "display(first)", "display(widgets.VBox([first.widget]))"]
)
def test_one_that_is_held_or_shown_elsewhere_goes_on_working(run, keep):
    cell = "first = mine()\ndisplay(first)"
    run(cell, "first")
    run(f"old = weakref.ref(first)\n{keep}", "second")
    run(cell, "first")
    assert works(run("old()", "third"))


def test_the_users_own_control_and_values_stay(run):
    run("box = widgets.Checkbox()", "box")
    for _ in range(2):
        run("display(Explorer(lambda figure, on: '', {'on': box}, height=0.1))\n7", "explorer")
    assert run("box.model_id", "id") in _instances
    assert run("list(Out.values()).count(7)", "out") == 2
