"""Inside a kernel: find every explorer without a Run button, and show one at a time.

`drag.py` also runs this file against release 0.2.0, so it uses nothing that is newer.
"""

import ast
import inspect
import json
import warnings
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display
from IPython.utils.capture import capture_output

import adjmed_lite as am
from adjmed_lite import explorers, plots
from adjmed_lite.course import notebooks
from adjmed_lite.explorers import Explorer


def of_the_package() -> dict[str, Any]:
    """What each function of `explorers` returns. One that needs a result gets a linear analysis."""
    result = am.mediate(am.datasets.jobs(), "treat", "job_seek", "depress2", ["depress1"])
    found = {}
    for name in explorers.__all__:
        if inspect.isfunction(make := getattr(explorers, name)):
            needs_result = "result" in inspect.signature(make).parameters
            found[f"`{name}`"] = make(result) if needs_result else make()
    return found


def of_a_lesson(path: Path) -> dict[str, Any]:
    """What each of a notebook's live cells displays."""
    notebook, shell, found = notebooks.read(path), get_ipython(), []
    assert shell is not None
    live, names = notebooks.live_cells(notebook), {"__name__": "__main__", "display": print}
    for index, cell in enumerate(notebook.cells[: max(live, default=-1) + 1]):
        if cell.cell_type == "code":
            body = ast.parse(shell.transform_cell(cell.source)).body
            last = body.pop() if index in live else None
            exec(compile(ast.Module(body, []), path.name, "exec"), names)
            if isinstance(last, ast.Expr):
                found.append(eval(compile(ast.Expression(last.value), path.name, "eval"), names))
    label = path.stem.split("_")[0]
    return {f"{label}, no. {number}": shown for number, shown in enumerate(found, 1)}


def discover(only: list[str]) -> dict[str, Explorer]:
    """The package's explorers, then the lessons' own. `only` holds names, or lessons' numbers."""
    with capture_output(), warnings.catch_warnings(action="ignore"):
        found = of_the_package()
        packaged = {_drawing(shown) for shown in found.values()}
        for path in notebooks.paths():
            if path.name != notebooks.SLIDES and (not only or path.stem.split("_")[0] in only):
                shown = of_a_lesson(path).items()
                found |= {name: own for name, own in shown if _drawing(own) not in packaged}
        plt.close("all")
    return {
        name: shown
        for name, shown in found.items()
        if isinstance(shown, Explorer) and shown.main and not shown.slow
        if not only or name.strip("`").split(",")[0] in only
    }


def _drawing(shown: Any) -> Any:
    """The code of an explorer's `draw`, which is the same for all that one function makes."""
    draw = getattr(shown, "_draw", None)
    return getattr(draw, "__code__", draw)


def interact(explorer: Explorer) -> widgets.Widget:
    """The same `draw` and the same slider, as `ipywidgets.interact` would show them."""
    slider = explorer.controls[str(explorer.main)]
    copied = [name for name in ("options", "min", "max", "step", "value") if slider.has_trait(name)]
    settings = explorer.settings | ({"seed": 1} if explorer.chance else {})

    def redraw(value: Any) -> None:
        figure = plt.figure(figsize=explorer.figure.get_size_inches(), layout="none")
        explorer._draw(figure, **settings | {str(explorer.main): value})
        plt.show()

    plots.use_style()
    twin = type(slider)(**{name: getattr(slider, name) for name in copied})
    shown = widgets.interactive(redraw, value=twin)
    shown.update()
    return shown


def show(only: list[str]) -> None:
    """List the explorers, and show the one that is typed: `["explorer" or "interact", name]`."""
    found = discover(only)
    order, stage = widgets.Text(placeholder="Order", continuous_update=False), widgets.VBox()
    stage.add_class("stage")

    def obey(_: Any) -> None:
        kind, name = json.loads(order.value)
        explorer = found[name].reset()
        stage.children = [explorer.widget if kind == "explorer" else interact(explorer)]

    order.observe(obey, "value")
    labels = {name: own.controls[str(own.main)].description for name, own in found.items()}
    display(order, stage)
    print("Found", json.dumps(labels))
