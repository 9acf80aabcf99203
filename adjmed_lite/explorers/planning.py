"""Explorers for planning a study."""

import itertools
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..inference import METHODS, worst_case_size
from ..plots.studies import bars
from ..plots.style import dot, guide
from ..simulation import sample_size
from ..simulation.planning import SampleSize
from ..text import listed
from . import controls
from .captions import large_sample
from .explorer import Explorer, row

PLANNED = ("sobel", "js", "augmented_lr", "ajs")


@lru_cache(maxsize=512)
def _risk(method: str, n: int | None) -> float:
    return worst_case_size(method, n=n)


def _needs_and_risks(ax: Axes, sizes: dict[str, SampleSize], unit: float = 1) -> str:
    """A bar for the n of each test, labelled with its worst rate of false rejections."""
    risks = {name: _risk(name, n if METHODS[name].adjusts else None) for name, n in sizes.items()}
    bars(ax, list(sizes), [n / unit for n in sizes.values()])
    for k, (name, n) in enumerate(sizes.items()):
        ax.text(n / unit, k, f" {n:,}  ({risks[name]:.1%})", va="center")
    ax.set_title("n needed (worst-case size)")
    needs = listed(
        f"{METHODS[name].label} {n:,}"
        + (" (likely {:,} to {:,})".format(*n.bounds) if n.mc_error else "")
        for name, n in sizes.items()
    )
    return (
        f"Rows needed: {needs}. At its n, AJS's size can reach {risks['ajs']:.1%}."
        f"{large_sample(min(sizes.values()), 'The sizes')}"
    )


def _goals(low: float) -> dict:
    power = controls.slider("power wanted", 0.8, 0.5, 0.95, 0.05)
    return controls.paths(0.2, 0.2, low=low, high=0.6) | {"power": power}


def planner() -> Explorer:
    """The paths and the power wanted → each test's n, for a linear outcome.

    Returns
    -------
    Explorer
        Its controls are `alpha`, `beta` and `power`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.planner().set(power=0.9)
    Rows needed: Sobel 394, JS 327, Augmented LR 326 and AJS 300. At its n, AJS's size can reach
    15.2%.
    """

    def draw(figure: Figure, alpha: float, beta: float, power: float) -> str:
        sizes = {name: sample_size(alpha, beta, method=name, power=power) for name in PLANNED}
        left, right = row(figure, (0.8, 4.2), (6.4, 3.1))
        plots.power_by_n(alpha, beta, np.geomspace(10, 30_000, 45), PLANNED, ax=left)
        left.set_xlabel("sample size n (lines: large-sample formula)")
        left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
        guide(left, y=power)
        for name, n in sizes.items():
            left.plot(n, power, **dot(name))
        right.set(xlim=(0, 2.5), xlabel="n as a multiple of JS's", xticks=[0, 0.5, 1, 1.5])
        return _needs_and_risks(right, sizes, unit=sizes["js"])

    return Explorer(draw, _goals(0.03), height=3.4)


def planner_by_simulation() -> Explorer:
    """The paths and the power wanted → JS's and AJS's n for any outcome, behind a Run button.

    Returns
    -------
    Explorer
        Its controls are `model`, `alpha`, `beta` and `power`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.planner_by_simulation().settings
    {'model': 'cox', 'alpha': 0.2, 'beta': 0.2, 'power': 0.8}
    """

    def draw(
        figure: Figure, model: str, alpha: float, beta: float, power: float, seed: int,
        progress: Callable[[float], None],
    ) -> str:  # fmt: skip
        chunks = itertools.count(1)

        def advance(_: float) -> None:
            progress(1 - 0.92 ** next(chunks))  # a search has no length known in advance

        plan = partial(sample_size, alpha, beta, power=power, model=model, repetitions=4000)
        sizes = {name: plan(method=name, seed=seed, progress=advance) for name in ("js", "ajs")}
        (ax,) = row(figure, (0.8, 8.6))
        ax.set(xlim=(0, 1.3 * max(sizes.values())), xlabel="sample size n")
        return _needs_and_risks(ax, sizes)

    goals = {"model": controls.model("cox")} | _goals(0.1)
    return Explorer(draw, goals, height=1.9, chance=True, slow=True)
