"""What stands under a result and changes with it: the remedies' buttons and `what_if`."""

from collections.abc import Callable, Iterable

import ipywidgets as widgets

from ...results.result import Result
from .. import leftovers
from ..what_if_widget import what_if
from ..what_if_widget.explorer import WhatIf
from .parts import flow, hint
from .remedies import Remedy


class Extras:
    """`clear` frees them and their result, unless the user has kept the explorer."""

    def __init__(self, analyse: Callable[[], None]) -> None:
        self._analyse = analyse
        self.remedies, self.below = flow(), widgets.VBox()
        self.explorer: WhatIf | None = None

    def show(self, result: Result, remedies: Iterable[Remedy], bonferroni: bool) -> None:
        if buttons := [self._button(*remedy) for remedy in dict(remedies).items()]:
            self.remedies.children = [hint("Replies to the cautions below:"), *buttons]
        self.explorer = what_if(result, bonferroni=bonferroni)
        self.below.children = [widgets.HTML("<h3>5. What if</h3>"), self.explorer.widget]

    def clear(self) -> None:
        if self.explorer is None:
            return
        leftovers.discard(*self.remedies.children, *self.below.children)
        self.remedies.children, self.below.children, self.explorer = (), (), None
        leftovers.sweep()

    def _button(self, label: str, apply: Callable[[], None]) -> widgets.Button:
        def press(_: widgets.Button) -> None:
            apply()
            self._analyse()

        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(press)
        return button
