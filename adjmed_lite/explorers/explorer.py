"""Controls, one picture, and one line that says what the picture shows."""

from collections.abc import Callable
from numbers import Number
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, check_choice
from ..plots.style import GREY
from ..text import printable
from . import leftovers, tracks
from .drawing import pictures, pyplot
from .drawing.fallback import new_sheet
from .drawing.sheet import Sheet
from .steps import Guided, Step
from .view import View

WIDTH = 9.6  # inches


class Explorer(Guided):
    """A picture that follows its controls, with a caption.

    `figure` is the present picture, and `caption` says what it shows. `set`, `take`, `reset`,
    `draw_again` and `run` redraw, and return the explorer.

    Parameters
    ----------
    draw : callable
        Called as `draw(figure, **settings)`, with an empty figure and each control's value. It may
        return a caption; an `InputError` in it becomes the caption. Calls to pyplot, pandas and
        seaborn draw on that figure too. There `plt.show()` does nothing, and `figsize` yields to
        `height`.
    controls : dict of widgets
        By the names under which `draw` gets their values. Any widget with a `value` will do.
        `FloatSlider`, `IntSlider`, `SelectionSlider` and `Dropdown` line up, glide and follow the
        drag, unless `continuous_update=False`. Others appear above them.
    height : float
        The figure's height in inches.
    chance : bool
        Whether `draw` also gets a `seed`, which only "Draw again" changes.
    slow : bool
        Whether `draw` waits for a Run button. It then gets `progress`, a function to call with the
        share that is done.
    main : str, optional
        The slider to draw ahead, and for an exported page to keep; by default the first. Of a range
        slider, such a page moves the upper end.

    Notes
    -----
    For speed, fix `xlim` and `ylim`, and give each legend a `loc`: ticks and legends that stay the
    same are not redrawn. Keep `$formulas$` out of text that changes, since each new one must be
    parsed; write α or λₙ instead. Put `functools.lru_cache` on work that a drag does not change.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> def draw(figure, slope):
    ...     figure.add_subplot(ylim=(0, 2)).plot([0, 1], [0, slope])
    ...     return f"The slope is {slope}."
    >>> slider = am.explorers.controls.slider("slope", 1, 0, 2, 0.1)
    >>> am.explorers.Explorer(draw, {"slope": slider}).set(slope=1.5)
    The slope is 1.5.
    """

    def __init__(
        self,
        draw: Callable[..., Any],
        controls: dict[str, widgets.Widget],
        *,
        height: float = 3.7,
        chance: bool = False,
        slow: bool = False,
        main: str | None = None,
    ) -> None:
        sliders = [name for name, control in controls.items() if tracks.is_slider(control)]
        if main is not None:
            check_choice("main", main, sliders)
        self.main = main or next(iter(sliders), None)
        self.controls, self.chance, self.slow = controls, chance, slow
        self.seed, self.caption = 1, ""
        self.steps = []
        self.step: Step | None = None  # the last one taken
        self.figure, self._scratch = new_sheet(WIDTH, height), new_sheet(WIDTH, height)
        self._draw, self._start, self._held = draw, self.settings, False
        self._drawn: dict[str, Any] = {}

        actions = {"Run": self.run} if slow else {}
        actions |= {"Draw again": self.draw_again} if chance else {}
        self.buttons = {
            name: _button(name, act) for name, act in (actions | {"Reset": self.reset}).items()
        }
        for control in controls.values():
            control.observe(self._changed, "value")
        self._view: View | None = None
        self.run()

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control."""
        return self._tidied({name: control.value for name, control in self.controls.items()})

    def set(self, **settings: Any) -> "Explorer":
        """Move several controls, and draw once. A value that is not on offer raises InputError."""
        self._move(settings)
        return self.run()

    def take(self, step: Step) -> "Explorer":
        """Go to a step's setting. Controls that it does not name return to their start."""
        self._move(self._setting_of(step))
        self.seed, self.step = 1, step
        return self.run()

    def reset(self) -> "Explorer":
        """Go back to the starting setting, and to the first random draws."""
        self.seed, self.step = 1, None
        return self.set(**self._start)

    def draw_again(self) -> "Explorer":
        """Draw the same setting with new random numbers."""
        self.seed += 1
        return self.run()

    def run(self) -> "Explorer":
        """Draw the present setting."""
        self._drawn = self.settings
        self._report(0)
        try:
            self.caption = self._draw_on(self.figure, self._drawn, self.seed)
        finally:
            self._report(None)
        if self._view:
            self._view.show()
        return self

    def _check_step(self, step: Step) -> None:
        self._accepted(step.settings)

    def _show_steps(self) -> None:
        if self._view:
            self._view.lay_out()

    def _settle(self, settings: dict[str, Any], button: str) -> None:
        """The hand has come to rest at these settings, and may have pressed a button."""
        self._move(settings)
        actions = {"Run": self.run, "Draw again": self.draw_again, "Reset": self.reset}
        actions.get(button, self._changed)()

    def _draw_on(self, sheet: Sheet, settings: dict[str, Any], seed: int) -> str:
        extra: dict[str, Any] = {"seed": seed} if self.chance else {}
        extra |= {"progress": self._report} if self.slow else {}
        try:
            with sheet.blank(), pyplot.drawing_on(sheet):
                caption = self._draw(sheet, **settings, **extra)
        except InputError as error:
            with sheet.blank():
                sheet.text(0.5, 0.5, "No picture at this setting", ha="center", color=GREY)
            return str(error)
        return str(caption) if isinstance(caption, str | Number) else ""  # such as None, or axes

    def _draft(self, settings: dict[str, Any], seed: int) -> tuple[str, bytes]:
        """The caption and a quick picture of some setting. The explorer stays as it is."""
        caption = self._draw_on(self._scratch, self.settings | self._tidied(settings), seed)
        return caption, pictures.small_png(self._scratch.pixels())

    def _report(self, share: float | None) -> None:
        if self.slow and self._view:
            self._view.progress = share

    def _tidied(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: tracks.setting(self.controls[name], value) for name, value in values.items()}

    def _accepted(self, settings: dict[str, Any]) -> dict[str, Any]:
        for name in settings:
            check_choice("control", name, self.controls)
        return {
            name: tracks.accepted(name, self.controls[name], value)
            for name, value in settings.items()
        }

    def _move(self, settings: dict[str, Any]) -> None:
        settings = self._accepted(settings)
        self._held = True
        try:
            for name, value in settings.items():
                self.controls[name].value = value
        finally:
            self._held = False

    def _changed(self, _: Any = None) -> None:
        if self._held:
            return
        if not self.slow:
            self.run()
        elif self._view:
            self._view.show()

    @property
    def widget(self) -> widgets.Widget:
        """The live explorer, to put among other widgets."""
        self._view = self._view or View(self)
        return self._view.whole

    def picture(self, scale: float = 1) -> bytes:
        """The figure alone, as a PNG of 256 colours that is `scale` times 960 pixels wide."""
        return pictures.small_png(self.figure.pixels(scale), effort=6)

    def still(self) -> bytes:
        """The picture as a PNG, with its setting and caption written underneath."""
        setting = [
            f"{control.description}: {tracks.readout(control)}"
            for control in self.controls.values()
        ]
        return pictures.png(pictures.captioned(self.figure.pixels(), self.caption, setting))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """Live where there is a kernel; elsewhere, viewers fall back on the still picture."""
        leftovers.note_shown(self)
        return self.widget._repr_mimebundle_() | {
            "image/png": self.still(),
            "text/plain": repr(self),
        }

    def __repr__(self) -> str:
        return printable(self.caption)


def row(figure: Figure, *panels: tuple[float, float], top: float = 0.35) -> list[Axes]:
    """Axes side by side, each given as (left edge, width) in inches.

    Fixed places keep the axes still as a slider moves, and draw faster than automatic ones.
    The figure is 9.6 inches wide. `top` is the room above the axes.
    """
    height, bottom = figure.get_figheight(), 0.55
    return [
        figure.add_axes((left / WIDTH, bottom / height, width / WIDTH, 1 - (bottom + top) / height))
        for left, width in panels
    ]


def _button(name: str, action: Callable[[], Any]) -> widgets.Button:
    button = widgets.Button(description=name, button_style="primary" if name == "Run" else "")
    button.on_click(lambda _: action())
    return button
