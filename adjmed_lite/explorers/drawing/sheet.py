"""A Matplotlib figure that is made to be cleared and drawn again."""

import gc
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from threading import RLock
from typing import Any
from weakref import WeakValueDictionary

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from PIL import Image

from ...plots.style import STYLE

DPI = 100
_lock = RLock()  # Matplotlib's settings are global, and widgets may be served by another thread
# Sheets of one size share a renderer, so that running a cell again takes little more memory.
_shared: WeakValueDictionary[tuple[int, int, float], RendererAgg] = WeakValueDictionary()


class Sheet(Figure):
    """Draw on it inside `with sheet.blank():`, and then take its `pixels`.

    It takes no shortcuts. `fallback.new_sheet` gives a `QuickSheet` instead, where that is safe.
    """

    def __init__(self, width: float, height: float) -> None:
        # No automatic layout, whatever the style says; `subplots_adjust` still works.
        fixed = PlaceHolderLayoutEngine(adjust_compatible=True, colorbar_gridspec=True)
        super().__init__((width, height), DPI, facecolor="white", edgecolor="white", layout=fixed)
        FigureCanvasAgg(self)
        self._rc: dict[str, Any] = {}
        self._undo: dict[str, Any] = {}
        self._renderers: dict[float, RendererAgg] = {}  # only to keep them alive

    @contextmanager
    def blank(self) -> Iterator[None]:
        """Clear the sheet, and hold the course's style."""
        with _lock, mpl.rc_context(STYLE):
            self._rc = self._settings()
            self._empty()
            gc.collect(1)
            before = self._frame()
            try:
                with _young():
                    yield
            finally:
                after = self._frame()
                self._undo = {name: old for name, old in before.items() if after[name] != old}

    def _empty(self) -> None:
        for ax in self.axes:  # `clear` alone would first rebuild each axes
            owner: Any = ax.get_figure(root=False)  # the sheet, or a subfigure
            owner.delaxes(ax)
        self.clear()
        self.set(**self._undo)

    def _frame(self) -> dict[str, Any]:
        """What `clear` leaves, so that one picture could hand it on to the next."""
        return {
            "size_inches": tuple(self.get_size_inches()),
            "facecolor": self.get_facecolor(),
            "edgecolor": self.get_edgecolor(),
            "frameon": self.get_frameon(),
            "layout_engine": self.get_layout_engine(),
        }

    def pixels(self, scale: float = 1) -> Image.Image:
        """The picture, at `scale` times 100 dots an inch."""
        with _lock, self.style(), _young():
            before, self.dpi = self.dpi, DPI * scale
            try:
                size = round(self.bbox.width), round(self.bbox.height), self.dpi
                renderer = self._renderers[scale] = self._renderer_for(*size)
                renderer.clear()
                self.draw(renderer)
            finally:
                self.dpi = before
            return image_of(renderer).convert("RGB")

    def style(self) -> AbstractContextManager[Any]:
        """The settings under which the sheet was drawn on."""
        now = self._settings()
        changed: Any = {name: value for name, value in self._rc.items() if now[name] is not value}
        changed.pop("backend", None)
        return mpl.rc_context(changed) if changed else nullcontext()

    def _settings(self) -> dict[str, Any]:
        # Merely to read the backend would make Matplotlib choose one.
        return {name: mpl.rcParams[name] for name in mpl.rcParams if name != "backend"}

    def _renderer_for(self, width: int, height: int, dpi: float) -> RendererAgg:
        renderer = _shared.get((width, height, dpi))
        if renderer is None:
            renderer = _shared[width, height, dpi] = RendererAgg(width, height, dpi)
        return renderer

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        return state | {"_renderers": {}}


def image_of(renderer: RendererAgg) -> Image.Image:
    return Image.fromarray(np.asarray(renderer.buffer_rgba()))


@contextmanager
def _young() -> Iterator[None]:
    """Keep one picture's artists in the garbage collector's young generations.

    Left to grow old, they bring on a full collection, a visible stutter, every few dozen pictures.
    """
    before = gc.get_threshold()
    gc.set_threshold(20_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)
