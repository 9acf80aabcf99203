"""What stands under a result and changes with it: the remedies' buttons and `what_if`."""

from collections.abc import Callable, Iterable

import ipywidgets as widgets

from ...analysis.result import Result
from ..what_if_widget import what_if
from ..what_if_widget.explorer import WhatIf
from .parts import flow, hint
from .remedies import Remedy


class Extras:
    """`clear` closes their widgets, which the kernel and the browser would otherwise keep."""

    def __init__(self, analyse: Callable[[], None]) -> None:
        self._analyse = analyse
        self.remedies, self.below = flow(), widgets.VBox()
        self.explorer: WhatIf | None = None

    def show(self, result: Result, remedies: Iterable[Remedy], bonferroni: bool) -> None:
        if buttons := [self._button(*remedy) for remedy in dict(remedies).items()]:
            self.remedies.children = [hint("Remedies for the cautions below:"), *buttons]
        self.explorer = what_if(result, bonferroni=bonferroni)
        self.below.children = [widgets.HTML("<h3>5. What if</h3>"), self.explorer.widget]

    def clear(self) -> None:
        used = [*self.remedies.children, *self.below.children]
        if self.explorer:
            used += [*self.explorer.controls.values(), *self.explorer.buttons.values()]
        self.remedies.children, self.below.children, self.explorer = (), (), None
        _close(used)

    def _button(self, label: str, apply: Callable[[], None]) -> widgets.Button:
        def press(_: widgets.Button) -> None:
            apply()
            self._analyse()

        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(press)
        return button


def _close(used: Iterable[widgets.Widget]) -> None:
    """Close these widgets, and those of which they are made."""
    for widget in used:
        _close(getattr(widget, "children", ()))
        _close(getattr(widget, part) for part in ("layout", "style") if widget.has_trait(part))
        widget.close()
