"""A renderer that paints a thing once or twice, and after that stamps its pixels on."""

from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PathCollection
from matplotlib.colorizer import ColorizingArtist
from matplotlib.font_manager import FontProperties
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import (
    AutoLocator,
    FixedLocator,
    MaxNLocator,
    NullFormatter,
    NullLocator,
    ScalarFormatter,
)

from .sheet import image_of

STAMP_BYTES = 4_000_000  # for each renderer
# An artist's attributes that hold its data or its place in the figure, and not its style.
NOT_STYLE = frozenset(
    """_axes _parent_figure _transform clipbox _clippath _callbacks stale_callback _stale _renderer
    _remove_method _sticky_edges _x _y _xy _xorig _yorig _x_filled _path _transformed_path _subslice
    _x0 _y0 _width _height _values _edges _paths _offsets _offset_transform _transforms _colorizer
    _id_colorizer callbacks _bbox""".split()  # noqa: SIM905
)
# These depend on nothing but their own attributes and the axis's limits.
PLAIN_TICKERS = AutoLocator, MaxNLocator, FixedLocator, NullLocator, ScalarFormatter, NullFormatter


class NoKey(Exception):
    """The look depends on something that cannot be compared."""


def key_of(value: Any) -> Any:
    """Equal for values, or artists, that look the same."""
    if value is None or isinstance(value, str | int | float | Enum | np.generic):
        return value
    if isinstance(value, list | tuple):
        return tuple([key_of(item) for item in value])
    if isinstance(value, dict):
        return tuple([(name, key_of(item)) for name, item in value.items()])
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, value.tobytes()
    if isinstance(value, ColorizingArtist) and value.get_array() is not None:
        raise NoKey  # its colours come from its data
    if isinstance(value, Artist):
        style = {name: item for name, item in vars(value).items() if name not in NOT_STYLE}
        if isinstance(value, Text):
            style["place"] = value.get_unitless_position()
        elif isinstance(value, PathCollection):
            style["marker"] = value.get_paths()
        return type(value), key_of(style)
    if isinstance(value, MarkerStyle):
        shape = value.get_path(), value.get_transform().get_matrix(), value.get_fillstyle()
        return key_of([*shape, value.get_joinstyle(), value.get_capstyle()])
    if isinstance(value, Path):
        return key_of([value.vertices, value.codes])
    if isinstance(value, FontProperties) or type(value) in PLAIN_TICKERS:
        return type(value), key_of(vars(value) | {"axis": None})
    raise NoKey


class Stamper(RendererAgg):
    """A renderer that keeps the pixels of whatever it has been asked to paint twice."""

    def __init__(self, width: int, height: int, dpi: float, rc: dict[str, Any]) -> None:
        super().__init__(width, height, dpi)
        self.rc = rc  # Matplotlib's settings, on which every look depends
        self._seen: deque[int] = deque(maxlen=200)
        self._stamps: OrderedDict[Hashable, tuple[int, int, np.ndarray]] = OrderedDict()

    @cached_property
    def _film(self) -> RendererAgg:
        film = RendererAgg(self.width, self.height, self.dpi)
        film.mathtext_parser = self.mathtext_parser  # which remembers its formulas
        return film

    def stamp(self, look: Callable[[], Any], paint: Callable[[RendererAgg], None]) -> None:
        """Do as `paint` would. `look` gives everything on which that depends."""
        try:
            key = key_of(look())
        except NoKey:
            return paint(self)
        if key not in self._stamps:
            if hash(key) not in self._seen:
                self._seen.append(hash(key))
                return paint(self)
            while sum(old.nbytes + 10_000 for *_, old in self._stamps.values()) > STAMP_BYTES:
                self._stamps.popitem(last=False)
            film = self._film
            film.clear()
            paint(film)
            left, top, right, bottom = image_of(film).getbbox() or (0, 0, 1, 1)
            patch = np.asarray(film.buffer_rgba())[top:bottom, left:right][::-1].copy()
            self._stamps[key] = left, int(self.height) - bottom, patch
        self._stamps.move_to_end(key)
        return self.draw_image(self.new_gc(), *self._stamps[key])

    def draw_text(self, pen: Any, *text: Any, **options: Any) -> None:  # type: ignore[override]
        def look() -> list[Any]:
            if pen.get_clip_rectangle() or pen.get_clip_path()[0] or self._filter_renderers:  # type: ignore[attr-defined]
                raise NoKey
            ink = pen.get_rgb(), pen.get_alpha(), pen.get_antialiased(), pen.get_snap()
            source = options.get("mtext")
            script = (source.get_fontfeatures(), source.get_language()) if source else None
            return [text, ink, options.get("ismath"), script]

        self.stamp(look, lambda target: RendererAgg.draw_text(target, pen, *text, **options))
