"""Axes whose ticks and legend begin as promises.

A promise knows all that its look depends on, so it can be stamped without being built. As soon
as any code reaches inside it, it turns into the ordinary Matplotlib object. This leans on a few
of Matplotlib's private names, so `fallback` first compares the result with plain Matplotlib.
"""

import copy
from collections import UserList, deque
from collections.abc import Callable
from functools import cached_property
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform, Transform

from .stamps import PLAIN_TICKERS, NoKey, Stamper, key_of

_accepted: deque[int] = deque(maxlen=500)  # hashes of arguments; a lesson has a few dozen


def _try_once(arguments: Any, use: Callable[[], Any]) -> None:
    """Let Matplotlib refuse bad arguments now, at the caller's line, and not as it paints."""
    try:
        key = hash(key_of(arguments))
    except NoKey:
        use()
        return
    if key not in _accepted:
        use()
        _accepted.append(key)


def _paint(renderer: Any, look: Callable[[], Any], build: Callable[[], Artist]) -> None:
    if isinstance(renderer, Stamper):
        renderer.stamp(look, lambda target: build().draw(target))
    else:  # as in savefig
        build().draw(renderer)


def _restyle(label: Text, style: dict[str, Any]) -> None:
    for name, value in style.items():  # one by one, so that a later alias overrules an earlier
        label.set(**{name: value})


class _LateList(UserList):
    """A list that is made when it is first looked at."""

    def __init__(self, make: Any) -> None:
        self._make = make

    @cached_property
    def data(self) -> list[Any]:  # type: ignore[override]
        return list(self._make() if callable(self._make) else self._make)


class _PromisedTicks:
    """An axis that has its locators, formatters and tick settings, but no ticks yet."""

    _plain: type
    _quiet = False
    _label_styles: tuple[tuple[bool, int, dict[str, Any]], ...] = ()

    def _build(self: Any) -> Any:
        styles = self._label_styles
        with self.get_figure(root=True).style():
            self.__class__ = self._plain
            self.set_clip_path(self.axes.patch)  # makes the first tick, which the others copy
            for minor, count, style in styles:
                for tick in (self.get_minor_ticks if minor else self.get_major_ticks)(count):
                    _restyle(tick.label1, style)
                    _restyle(tick.label2, style)
        return self

    def _quietly(self: Any, method: str, *args: Any, **options: Any) -> None:
        """Run Matplotlib's own method, which will find no ticks to bring up to date."""
        before, self._quiet = self._quiet, True
        try:
            getattr(self._plain, method)(self, *args, **options)
        finally:
            self._quiet = before

    @property
    def majorTicks(self) -> list[Any]:
        return [] if self._quiet else self._build().majorTicks

    @property
    def minorTicks(self) -> list[Any]:
        return [] if self._quiet else self._build().minorTicks

    def get_major_ticks(self, numticks: int | None = None) -> list[Any]:
        return [] if self._quiet else self._build().get_major_ticks(numticks)

    def get_minor_ticks(self, numticks: int | None = None) -> list[Any]:
        return [] if self._quiet else self._build().get_minor_ticks(numticks)

    def reset_ticks(self) -> None:
        self._label_styles = ()

    def set_clip_path(self: Any, *args: Any, **options: Any) -> None:
        if self.axes._clearing:
            self._quietly("set_clip_path", *args, **options)
        else:
            self._build().set_clip_path(*args, **options)

    def set_tick_params(self, *args: Any, **options: Any) -> None:
        def on_spare_axis() -> None:
            spare = self._plain(Figure().add_axes((0, 0, 1, 1)))
            spare.set_tick_params(*args, **options)

        if self._label_styles:  # these must come second
            self._build().set_tick_params(*args, **options)
        else:
            _try_once([args, options], on_spare_axis)
            self._quietly("set_tick_params", *args, **options)

    def set_ticks(
        self: Any, ticks: Any, labels: Any = None, *, minor: bool = False, **style: Any
    ) -> Any:
        self._quietly("set_ticks", ticks, labels, minor=minor, **style)
        return _LateList(lambda: self.get_minor_ticks() if minor else self.get_major_ticks())

    def set_ticklabels(
        self: Any, labels: Any, *, minor: bool = False, fontdict: Any = None, **style: Any
    ) -> Any:
        self._quietly("set_ticklabels", labels, minor=minor)
        if style := style | (fontdict or {}):
            _try_once(style, lambda: _restyle(Text(), style))
            self._label_styles += ((minor, len(self.get_ticklocs(minor=minor)), style),)
        return _LateList(lambda: self.get_ticklabels(minor=minor))

    def _look(self: Any) -> list[Any]:
        ax, figure = self.axes, self.get_figure(root=False)
        aligned = figure._align_label_groups[self.axis_name].get_siblings(ax)
        moved = any(ax.spines[side].get_position() != ("outward", 0) for side in Panel.SIDES)
        if len(aligned) > 1 or moved or not self._autolabelpos:
            raise NoKey
        look = [self.axis_name, ax.bbox.bounds, self.get_view_interval(), self.get_visible()]
        for minor, ticker in enumerate([self.major, self.minor]):
            parts = ticker.locator, ticker.formatter
            if self.get_scale() == "linear" and all(type(part) in PLAIN_TICKERS for part in parts):
                look.append(parts)
            elif len(places := self.get_ticklocs(minor=bool(minor))):
                labels = ticker.formatter.format_ticks(places)
                look += [minor, self.get_transform().transform(places), labels]
        settings = self._major_tick_kw, self._minor_tick_kw, self._label_styles
        texts = self.label, self.label_position, self.labelpad, self.offsetText
        return [*look, self.get_scale(), self.major.formatter.get_offset(), settings, texts]

    def draw(self: Any, renderer: Any) -> None:
        _paint(renderer, self._look, self._build)


class _XAxis(_PromisedTicks, XAxis):  # type: ignore[misc, override]
    _plain = XAxis


class _YAxis(_PromisedTicks, YAxis):  # type: ignore[misc, override]
    _plain = YAxis


class _PromisedLegend(Legend):
    """A legend's arguments. It has no other state, so nearly any use of it builds it."""

    def __init__(self, ax: Axes, handles: Any, labels: Any, options: dict[str, Any]) -> None:
        handles = [copy.copy(h) if isinstance(h, Artist) else h for h in handles]
        vars(self).update(_plan=(ax, handles, list(labels), options), _animated=False)

    def _build(self) -> Legend:
        ax, handles, labels, options = vars(self).pop("_plan")
        object.__setattr__(self, "__class__", Legend)
        with ax.get_figure(root=True).style():
            Legend.__init__(self, ax, handles, labels, **options)
        self._remove_method = ax._remove_legend
        return self

    def __getattr__(self, name: str) -> Any:
        if name == "apply_aspect":  # which a figure asks of all that it draws
            raise AttributeError(name)
        return getattr(self._build(), name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._build(), name, value)

    def draw(self, renderer: Any) -> None:
        ax, *plan = vars(self)["_plan"]
        _paint(renderer, lambda: [ax.bbox.bounds, plan], self._build)


class _Background(Rectangle):
    """The axes' unit square. Every artist is clipped to it, and asks for this transform."""

    def get_patch_transform(self) -> Transform:
        unit = (self.get_xy(), self.get_width(), self.get_height(), self.angle) == ((0, 0), 1, 1, 0)
        return IdentityTransform() if unit else super().get_patch_transform()


class Panel(Axes):
    """Axes whose ticks and legend are promises."""

    SIDES = "left", "right", "bottom", "top"
    _clearing = False

    def _init_axis(self) -> None:
        super()._init_axis()  # type: ignore[misc]
        self.xaxis.__class__, self.yaxis.__class__ = _XAxis, _YAxis

    def _gen_axes_patch(self) -> Rectangle:
        return _Background((0, 0), 1, 1)

    def clear(self) -> None:
        self._clearing = True
        super().clear()
        self._clearing = False
        for spine in self.spines.values():
            spine.get_position()  # places it, as making the first tick would

    def legend(self, *args: Any, **options: Any) -> Legend:
        place = mpl.rcParams["legend.loc"] if options.get("loc") is None else options["loc"]
        sheet: Any = self.get_figure(root=True)
        if (isinstance(place, str | int) and place in ("best", 0)) or not sheet.in_style():
            return super().legend(*args, **options)  # its look depends on the data
        parse = mpl.legend._parse_legend_args  # type: ignore[attr-defined]
        handles, labels, options = parse([self], *args, **options)
        handles = list(handles)
        promise = _PromisedLegend(self, handles, labels, options)
        _try_once([options, [type(handle).__name__ for handle in handles]], promise._build)
        self.legend_ = promise
        return promise
