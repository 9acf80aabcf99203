"""The plane's setting, steps and caption, kept in step with the browser's."""

import io
from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import Any

import anywidget
import matplotlib as mpl
import traitlets
from matplotlib.figure import Figure

from ...errors import InputError, check_choice, check_count, check_level, check_number
from ...inference import METHODS, TESTS, default_threshold, rejection_probability
from ...inference.methods import method_threshold
from ...javascript import bundle
from ...plots.style import LOOKS, STYLE
from ...text import listed, printable
from .. import leftovers
from ..captions import truth
from ..steps import Guided, Step
from . import still, tables

SCRIPT = bundle(Path(__file__).with_name("plane.js"))
STYLES = Path(__file__).with_name("plane.css").read_text("utf-8")
SIZES, LEVELS = (50, 100, 200, 300, 500, 1000, 2000, 3000), (0.001, 0.01, 0.05, 0.1)
FARTHEST, LARGEST = 20, 50_000  # the mean and the n beyond which the cloud would be a speck


class _View(anywidget.AnyWidget):
    _esm, _css = SCRIPT, STYLES
    scene = traitlets.Dict().tag(sync=True)
    settings = traitlets.Dict().tag(sync=True)


def _checked_marks(marks: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    try:
        points = {str(name): (float(a), float(b)) for name, (a, b) in marks.items()}
    except (AttributeError, TypeError, ValueError):
        raise InputError('marks takes names and statistics: {"My study": (1.6, 2.1)}.') from None
    if not all(abs(value) <= FARTHEST for point in points.values() for value in point):
        raise InputError(f"A mark's statistics run from -{FARTHEST} to {FARTHEST}.")
    return points


class Plane(Guided):
    """Made by `plane`. It has an `Explorer`'s `set`, `guide`, `take`, `caption` and `figure`."""

    def __init__(
        self, methods: Sequence[str], marks: Mapping[str, Any] | None = None, **settings: Any
    ) -> None:
        if isinstance(methods, str):
            raise InputError(f"methods must be a list, such as [{methods!r}].")
        for method in methods:
            check_choice("method", method, TESTS)
        self.methods = list(dict.fromkeys(methods))
        self.marks = _checked_marks({} if marks is None else marks)
        self.steps = []
        self._start = self._checked(settings)
        self.widget = _View(settings=self._start).add_class("jupyter-widgets")
        self._send(self._start)

    @property
    def settings(self) -> dict[str, Any]:
        """The present setting. A drag arrives here when it ends."""
        return dict(self.widget.settings)

    def set(self, **settings: Any) -> "Plane":
        """Glide to another setting."""
        wanted = self._checked(self.settings | settings)
        self._send(wanted)
        self.widget.settings = wanted
        return self

    def take(self, step: Step) -> "Plane":
        """Go to a step's setting. What it does not name returns to its start."""
        return self.set(**self._setting_of(step))

    def reset(self) -> "Plane":
        """Glide back to the start."""
        return self.set(**self._start)

    @property
    def rates(self) -> dict[str, float]:
        """How often each test rejects at the present setting."""
        now = self.settings
        means, options = (now["mean_alpha"], now["mean_beta"]), {"sig_level": now["sig_level"]}
        return {
            m: float(rejection_probability(m, *means, n=now["n"], **options)) for m in self.methods
        }

    @property
    def caption(self) -> str:
        """The present setting and its rates, in words."""
        now = self.settings
        a, b, n = now["mean_alpha"], now["mean_beta"], now["n"]
        rates = listed(f"{METHODS[m].label} {still.percent(r)}" for m, r in self.rates.items())
        at_n = f", with n = {n:,} and so λ = {default_threshold(n):.2f}"
        at_n *= any(METHODS[m].adjusts for m in self.rates)
        return (
            f"The true α is {a:g} standard errors and the true β is {b:g}. {truth(a, b)}. "
            f"{'Power' if a and b else 'Size'} at the {100 * now['sig_level']:g}% level"
            f"{at_n}: {rates}."
        )

    @property
    def figure(self) -> Figure:
        """The present setting, drawn by Matplotlib."""
        return still.draw(self.rates, self.widget.scene["reach"], self.marks, **self.settings)

    def still(self) -> bytes:
        """`figure` as a PNG."""
        with mpl.rc_context(STYLE):  # or a dark style would colour the saved picture
            self.figure.savefig(buffer := io.BytesIO(), format="png", dpi=100)
        return buffer.getvalue()

    def _check_step(self, step: Step) -> None:
        self._checked(self._setting_of(step))

    def _show_steps(self) -> None:
        self.set()

    def _checked(self, settings: dict[str, Any]) -> dict[str, Any]:
        means = "mean_alpha", "mean_beta"
        for name in settings:
            check_choice("control", name, ["method", "n", "sig_level", *means])
        check_choice("method", settings["method"], self.methods)
        n = check_count("n", settings["n"], 10)
        if n > LARGEST:
            raise InputError(f"The plane shows n up to {LARGEST:,}, not {n:,}.")
        checked: dict[str, Any] = {
            "method": settings["method"],
            "n": n,
            "sig_level": check_level(settings["sig_level"]),
        }
        for name in means:
            checked[name] = check_number(name, settings[name]) + 0.0
            if abs(checked[name]) > FARTHEST:
                raise InputError(f"{name} runs from -{FARTHEST} to {FARTHEST} standard errors.")
        return checked

    def _send(self, wanted: dict[str, Any]) -> None:
        """Give the browser all that it needs for the usual settings, the steps and this one."""
        guided = [self._checked(self._setting_of(step)) for step in self.steps]
        visited = [self._start, self.settings, wanted, *guided]
        sizes = sorted({*SIZES, *(setting["n"] for setting in visited)})
        levels = sorted({*LEVELS, *(setting["sig_level"] for setting in visited)})
        means = [abs(setting[name]) for setting in visited for name in ("mean_alpha", "mean_beta")]
        means += [abs(value) for point in self.marks.values() for value in point]
        reach = ceil(max(8, default_threshold(sizes[-1]) + 1, *means))

        def test(name: str) -> dict[str, Any]:
            limits = [method_threshold(name, n, None) for n in sizes]
            return {
                "name": name,
                "label": METHODS[name].label,
                "colour": LOOKS[name].colour,
                "adjusts": METHODS[name].adjusts,
                "tables": [  # by level and then by n, if n matters
                    [tables.table(name, limit, level, reach) for limit in dict.fromkeys(limits)]
                    for level in levels
                ],
            }

        self.widget.scene = {
            "reach": reach,
            "grid": {"spacing": tables.SPACING, "stencil": tables.STENCIL, "unit": tables.UNIT},
            "sizes": sizes,
            "thresholds": [default_threshold(n) for n in sizes],
            "levels": levels,
            "tests": [test(name) for name in self.methods],
            "cloud": tables.cloud().tolist(),
            "marks": [{"name": name, "at": list(point)} for name, point in self.marks.items()],
            "start": self._start,
            "steps": [
                {"label": step.label, "notice": step.notice, "settings": settings}
                for step, settings in zip(self.steps, guided, strict=True)
            ],
        }

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """Live where there are widgets; elsewhere, viewers fall back on the still picture."""
        leftovers.note_shown(self)
        view = {"model_id": self.widget.model_id, "version_major": 2, "version_minor": 1}
        return {
            "application/vnd.jupyter.widget-view+json": view,
            "image/png": self.still(),
            "text/plain": repr(self),
        }

    def __repr__(self) -> str:
        return printable(self.caption)


def plane(
    method: str = "ajs",
    n: int = 500,
    sig_level: float = 0.05,
    mean_alpha: float = 0,
    mean_beta: float = 0,
    *,
    methods: Sequence[str] = tuple(TESTS),
    marks: Mapping[str, tuple[float, float]] | None = None,
) -> Plane:
    """Drag the true (α, β) → a cloud of studies over a test's region, and each test's rate.

    The browser draws it, from tables that Python computes.

    Parameters
    ----------
    method : str
        The test whose region is shaded.
    n : int
        The sample size, which sets the threshold λₙ.
    sig_level : float
        The significance level.
    mean_alpha, mean_beta : float
        The true paths, in standard errors.
    methods : sequence of str
        The tests on offer.
    marks : dict, optional
        Real studies to show as stars, each as name: (T_α, T_β).

    Returns
    -------
    Plane
        It has `rates`, and an `Explorer`'s `set`, `reset`, `guide`, `take`, `steps`, `settings`,
        `caption` and `figure`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.plane("js", methods=["sobel", "js"]).set(mean_alpha=2)
    The true α is 2 standard errors ... Size at the 5% level: Sobel 0.36% and JS 2.6%.
    """
    means = {"mean_alpha": mean_alpha, "mean_beta": mean_beta}
    return Plane(methods, marks, method=method, n=n, sig_level=sig_level, **means)
