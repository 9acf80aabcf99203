"""Guided steps: the settings that a lesson wants its reader to see."""

from abc import ABC, abstractmethod
from typing import Any, Self

from ..errors import InputError


class Step:
    """A guided step, for the `guide` method of an explorer.

    Parameters
    ----------
    label : str
        The words on its button.
    notice : str
        What to notice on arrival.
    **settings
        The controls that differ from the explorer's start. A step has the first random draws.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.Step("Raise n to 1,000", "The hump is taller.", n=1000).settings
    {'n': 1000}
    """

    def __init__(self, label: str, notice: str, /, **settings: Any) -> None:
        self.label, self.notice, self.settings = label, notice, settings


class Guided(ABC):
    """What an `Explorer` and the plane share: a start, and steps that lead away from it."""

    steps: list[Step]
    _start: dict[str, Any]

    def guide(self, *steps: Step) -> Self:
        """Add a button for each step, which glides to its setting and says what to notice."""
        for step in steps:
            if not isinstance(step, Step):
                raise InputError(f"guide takes steps, such as Step('label', 'notice'): {step!r}.")
            self._check_step(step)
        self.steps += steps
        self._show_steps()
        return self

    def _setting_of(self, step: Step) -> dict[str, Any]:
        return self._start | step.settings

    @abstractmethod
    def _check_step(self, step: Step) -> None:
        """Raise InputError if the controls do not offer the step's setting."""

    @abstractmethod
    def _show_steps(self) -> None:
        """Bring the browser's buttons up to date."""
