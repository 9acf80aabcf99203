"""What a control offers. Nothing else tells ipywidgets' kinds of slider and menu apart."""

from collections.abc import Mapping
from math import log
from typing import Any

import ipywidgets as widgets

from ..errors import InputError, check_number, quoted

DECIMALS = 10  # beyond these, a slider's value is only the noise of adding up its steps
FREE_STEPS = 100  # for a slider that has no step of its own


class Track:
    """The stops of a slider or menu, as evenly spaced *places* from `low` to `high`.

    A place is a plain slider's number, a log slider's exponent or an option's index. A range
    slider's value has two places, and any other has one.

    >>> track = Track(widgets.FloatLogSlider(min=-2, max=2, step=0.5))
    >>> track.count, track.places(100), track.value(-1)
    (9, [2.0], 0.1)
    """

    def __init__(self, control: widgets.Widget) -> None:
        self.control = control
        self.labels: list[str] = []
        self.options: list[Any] = []
        self.low: float
        self.high: float
        self.step: float
        self.is_range = isinstance(getattr(control, "index", control.value), tuple)
        if has_options(control):
            self.labels, self.options = _labels_and_values(control.options)
            self.low, self.high, self.step = 0, len(self.options) - 1, 1
        else:
            self.low, self.high = control.min, control.max
            self.step = control.step or (self.high - self.low) / FREE_STEPS or 1

    @property
    def count(self) -> int:
        """The number of stops."""
        return int(round((self.high - self.low) / self.step, DECIMALS - 1)) + 1

    def stop(self, number: int) -> float:
        """The place of a stop, counting from 0."""
        return round(self.low + number * self.step, DECIMALS)

    def nearest(self, place: float) -> int:
        """The number of the stop that is nearest to a place."""
        return min(max(round((place - self.low) / self.step), 0), self.count - 1)

    def places(self, value: Any) -> list[float]:
        """The place of each handle. A value that is no longer an option is put at the first."""
        ends = list(value) if self.is_range else [value]
        if has_options(self.control):
            return [self._index(end) or 0 for end in ends]
        if isinstance(self.control, widgets.FloatLogSlider):
            return [round(log(value, self.control.base), DECIMALS)]
        return [float(end) for end in ends]

    def value(self, *places: float) -> Any:
        """The control's value when its handles are at these places."""
        inside = [min(max(place, self.low), self.high) for place in places]
        if has_options(self.control):
            ends = [self.options[int(place)] for place in inside]
        elif isinstance(self.control, widgets.FloatLogSlider):
            ends = [self.control.base**place for place in inside]
        else:
            ends = [type(self.low)(place) for place in inside]
        return tuple(ends) if self.is_range else ends[0]

    def _index(self, value: Any) -> int | None:
        for offered in (self.options, [_tidy(option) for option in self.options]):
            if value in offered:
                return offered.index(value)
        return None

    def accepted(self, name: str, value: Any) -> Any:
        """Returns the value as the control holds it. Raises InputError if it is not on offer."""
        if self.is_range:  # or several choices: the widget judges for itself
            return value
        if has_options(self.control):
            if (index := self._index(value)) is None:
                raise InputError(f"{name} can be {quoted(self.options, most=20)}, not {value!r}.")
            return self.options[index]
        low, high = sorted([self.value(self.low), self.value(self.high)])
        if not min(low, _tidy(low)) <= check_number(name, value) <= max(high, _tidy(high)):
            raise InputError(f"{name} runs from {low:g} to {high:g}, not to {value}.")
        return value


def has_options(control: widgets.Widget) -> bool:
    return hasattr(control, "options") and hasattr(control, "index")


def has_track(control: widgets.Widget) -> bool:
    return has_options(control) or all(hasattr(control, name) for name in ("min", "max", "step"))


def is_slider(control: widgets.Widget) -> bool:
    return has_track(control) and any("Slider" in kind.__name__ for kind in type(control).__mro__)


def accepted(name: str, control: widgets.Widget, value: Any) -> Any:
    """`Track.accepted`, for any widget. One that has no track judges for itself."""
    return Track(control).accepted(name, value) if has_track(control) else value


def setting(control: widgets.Widget, value: Any) -> Any:
    """A control's value as `draw` gets it: 0.3, not 0.30000000000000004."""
    return value if isinstance(control, widgets.FloatLogSlider) else _tidy(value)


def readout(control: widgets.Widget) -> str:
    """The control's present value, in words."""
    shown = control.label if has_options(control) else control.value
    parts = shown if isinstance(shown, tuple) else [shown]
    separator = " to " if is_slider(control) else ", "
    return separator.join(_written(setting(control, part)) for part in parts)


def _written(value: Any) -> str:
    return f"{value + 0.0:g}" if isinstance(value, float) else str(value)


def _tidy(value: Any) -> Any:
    """Round off a float's noise. A short number, such as a level of 1e-12, has none."""
    if isinstance(value, float) and float(f"{value:.{DECIMALS}g}") != value:
        return round(value, DECIMALS)
    return value


def _labels_and_values(options: Any) -> tuple[list[str], list[Any]]:
    """ipywidgets takes a dict, a list of (label, value) pairs or a list of values."""
    pairs = list(options.items() if isinstance(options, Mapping) else options)
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        pairs = [(value, value) for value in pairs]
    return [str(label) for label, _ in pairs], [value for _, value in pairs]
