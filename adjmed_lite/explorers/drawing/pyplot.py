"""Lets a `draw` that calls pyplot, as `plt.plot` and pandas do, draw on the explorer's sheet."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure


@contextmanager
def drawing_on(sheet: Figure) -> Iterator[None]:
    """Meanwhile the sheet is pyplot's only figure, which it neither shows nor closes.

    That holds for this thread alone, since a cell may be drawing in another.
    """
    thread = threading.current_thread()

    def the_sheet() -> Figure:
        if not sheet.axes:
            sheet.set_layout_engine("tight")  # pyplot's users expect room for their labels
        return sheet

    def divert(usual: Callable[..., Any], instead: Callable[[], Any]) -> Callable[..., Any]:
        def call(*args: Any, **options: Any) -> Any:
            return instead() if threading.current_thread() is thread else usual(*args, **options)

        return call

    diverted: dict[str, Callable[[], Any]] = {
        "figure": the_sheet,
        "gcf": the_sheet,
        "get_fignums": lambda: [1] if sheet.axes else [],  # pandas asks before it adds to a plot
        "show": lambda: None,
        "close": lambda: None,
    }
    before = {name: getattr(plt, name) for name in diverted}
    for name, instead in diverted.items():
        setattr(plt, name, divert(before[name], instead))
    try:
        yield
    finally:
        vars(plt).update(before)
