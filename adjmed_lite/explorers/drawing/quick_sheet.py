"""A sheet that takes shortcuts.

Most of a plot's time goes on its ticks, legends and text, which seldom change during a drag.
A quick sheet puts off building them (`promises`) and reuses their pixels (`stamps`).
"""

from typing import Any
from weakref import WeakValueDictionary

import matplotlib as mpl
from matplotlib.axes import Axes

from .promises import Panel
from .sheet import Sheet
from .stamps import Stamper

_shared: WeakValueDictionary[tuple[int, int, float], Stamper] = WeakValueDictionary()


class QuickSheet(Sheet):
    def add_axes(self, *args: Any, **options: Any) -> Any:
        return super().add_axes(*args, **self._with_panel(args, options))

    def add_subplot(self, *args: Any, **options: Any) -> Any:
        return super().add_subplot(*args, **self._with_panel(args, options))

    def _with_panel(self, args: tuple[Any, ...], options: dict[str, Any]) -> dict[str, Any]:
        special = {"projection", "polar", "axes_class"} & set(options)
        if special or any(isinstance(arg, Axes) for arg in args) or not self.in_style():
            return options
        return options | {"axes_class": Panel}

    def in_style(self) -> bool:
        """Whether Matplotlib's settings are still those with which the sheet was cleared."""
        return dict.__eq__(mpl.rcParams, self._rc) is True

    def _settings(self) -> dict[str, Any]:
        return dict(dict.items(mpl.rcParams))

    def _renderer_for(self, width: int, height: int, dpi: float) -> Stamper:
        renderer = _shared.get((width, height, dpi))
        if renderer is None or renderer.rc != self._rc:
            renderer = _shared[width, height, dpi] = Stamper(width, height, dpi, self._rc)
        return renderer

    def __getstate__(self) -> dict[str, Any]:
        self.draw_without_rendering()  # keeps every promise
        return super().__getstate__()
