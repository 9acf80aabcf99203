"""Freeing the explorers that have left the page.

ipywidgets keeps every widget for as long as the kernel runs, and IPython keeps every cell's value.
To close an explorer's widgets would break it for a user who still holds it. So those two let go
instead, and Python's garbage collector decides: a widget that nobody holds closes itself.
"""

import gc
from collections.abc import Iterator
from functools import cache
from typing import Any
from weakref import WeakSet

from IPython.core.getipython import get_ipython
from ipywidgets import Widget
from ipywidgets.widgets import widget as registry

_discarded: WeakSet[Widget] = WeakSet()


def discard(*widgets: Widget) -> None:
    """Say that these have left the page. Drop your own references to them, and then `sweep`."""
    for widget in widgets:
        _discarded.update(_parts(widget))


def sweep() -> None:
    """Free the discarded widgets that nothing else holds, and all that only they hold."""
    try:
        _let_go()
        gc.collect()
    finally:
        for widget in _discarded:  # still in use. Given its comm, a widget enrols itself again
            comm, widget.comm = widget.comm, None
            widget.comm = comm


def _let_go() -> None:
    """ipywidgets has no public way to forget a widget without closing it."""
    for widget in _discarded:
        if widget.comm is not None:
            getattr(registry, "_instances", {}).pop(widget.model_id, None)
            widget.comm.on_msg(None)


def _parts(value: Any) -> Iterator[Widget]:
    """A widget and those of which it is made: its children, layout and style."""
    if isinstance(value, Widget):
        yield value
        value = list(value.trait_values().values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _parts(item)


class Cells:
    """What each cell shows. Running a cell again discards what it showed before."""

    def __init__(self, shell: Any) -> None:
        self.showing: list[Any] = []  # in the cell that is running
        self._shown: dict[str, tuple[int, list[Any]]] = {}  # by cell, with its number in `Out`
        self._shell = shell
        shell.events.register("pre_run_cell", self._before)
        shell.events.register("post_run_cell", self._after)

    def _before(self, _: Any) -> None:
        self.showing = []

    def _after(self, result: Any) -> None:
        cell = result and result.info.cell_id  # a console's cells have none
        ran_before = cell in self._shown
        if ran_before:
            self._forget(*self._shown.pop(cell))
        if cell and self.showing:
            self._shown[cell] = result.execution_count, self.showing
        self.showing = []
        if ran_before:
            sweep()

    def _forget(self, number: int, explorers: list[Any]) -> None:
        out = self._shell.history_manager.output_hist
        for explorer in explorers:
            discard(explorer.widget)
            if out.get(number) is explorer:
                self._shell.drop_by_id({f"_{number}": out.pop(number)})


@cache
def _cells(shell: Any) -> Cells:
    return Cells(shell)


def note_shown(explorer: Any) -> None:
    """Note that the running cell shows this explorer, which is anything with a `widget`."""
    if shell := get_ipython():
        _cells(shell).showing.append(explorer)
