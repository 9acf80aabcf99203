"""Explorers of how the tests work."""

from collections.abc import Mapping
from math import log, sqrt

import numpy as np
from matplotlib.figure import Figure

from .. import plots
from ..inference import (
    TESTS,
    coverage_probability,
    default_threshold,
    p_value,
    rejection_probability,
)
from ..plots.style import ACCENT, GREY, INK, guide
from ..simulation import Scenario, simulate
from ..simulation.planning import mean_statistics
from . import controls
from .captions import large_sample, rejection_rates, truth
from .explorer import Explorer, row

Marks = Mapping[str, tuple[float, float]]  # real studies by name, each as (T_α, T_β)
RULES = {
    "√n / ln n (the paper's)": default_threshold,
    "fixed at 2": lambda n: 2.0,
    "fixed at 4": lambda n: 4.0,
    "ln n": log,
    "√n / 4": lambda n: sqrt(n) / 4,
}


def confounding() -> Explorer:
    """The paths and a hidden mediator–outcome confounder → estimates against the truth.

    Returns
    -------
    Explorer
        Its controls are `alpha`, `beta`, `to_m`, `to_y` and `n`. `to_m` and `to_y` are the
        confounder's paths.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.confounding()
    The true αβ is 0.00 and the estimates average 0.17. ...
    """

    def draw(
        figure: Figure, alpha: float, beta: float, to_m: float, to_y: float, n: int, seed: int
    ) -> str:
        scenario = Scenario(n=n, alpha=alpha, beta=beta, confounder=(to_m, to_y), covariates=0)
        study, data = simulate(scenario, 1000, seed=seed), scenario.sample(seed)
        left, middle, right = row(figure, (0.05, 2.9), (3.65, 2.7), (6.7, 2.75))
        arrows = [f"α = {alpha:g}"], [f"β = {beta:g}"]
        plots.path_diagram(["M"], *arrows, confounder=(f"{to_m:g}", f"{to_y:g}"), ax=left)
        m, y = (data[v] - np.polyval(np.polyfit(data.x, data[v], 1), data.x) for v in ("m1", "y"))
        middle.plot(m[:1000], y[:1000], ".", color=GREY, markersize=3, alpha=0.6)
        middle.axline((0, 0), slope=beta, color=INK, label="true β")
        middle.axline((0, 0), slope=m @ y / (m @ m), color=ACCENT, ls="--", label="fitted")
        middle.set(xlim=(-5, 5), ylim=(-6, 6), xlabel="M, given X", ylabel="Y, given X")
        middle.legend(loc="upper left")
        middle.set_title("One study")
        plots.effect_histogram(study, ax=right).set_title("1,000 studies")
        right.set_xlim(-0.45, 1.1)
        mean = round(study.paths.effect.mean(), 2) + 0.0
        return (
            f"The true αβ is {alpha * beta + 0.0:.2f} and the estimates average {mean:.2f}. "
            f"The JS test reports mediation in {study.rejections('js').mean():.1%} of the studies."
        )

    return Explorer(
        draw,
        controls.paths(0.5, 0, high=0.8)
        | {
            "to_m": controls.slider("hidden U → M", 0.7, -1, 1, 0.1),
            "to_y": controls.slider("hidden U → Y", 0.7, -1, 1, 0.1),
            "n": controls.size(300),
        },
        height=3.3,
        chance=True,
    )


def composite_null() -> Explorer:
    """α, β and n → the cloud of (T_α, T_β) over a test's rejection region.

    Returns
    -------
    Explorer
        Its controls are `alpha`, `beta`, `n` and `method`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.composite_null().set(alpha=0.5)
    The null is true (only β is zero), so every rejection is false. Of 5,000 studies: JS ...
    """

    def draw(figure: Figure, alpha: float, beta: float, n: int, method: str, seed: int) -> str:
        study = simulate(Scenario(n=n, alpha=alpha, beta=beta), 5000, seed=seed)
        left, right = row(figure, (0.8, 3.1), (5.5, 3.9))
        plots.cloud(study, method, reach=10, ax=left)
        quantity, target = ("power", None) if alpha * beta else ("size", 0.05)
        plots.rates(study.summary(), quantity, target=target, steady=True, ax=right)
        return f"{truth(alpha, beta)}. Of 5,000 studies: {rejection_rates(study, [method])}."

    return Explorer(
        draw,
        controls.paths(0, 0, low=-0.5)
        | {"n": controls.size(200, 3000), "method": controls.method("test", "js", list(TESTS))},
        height=4,
        chance=True,
    )


def max_p(*, marks: Marks | None = None) -> Explorer:
    """α, β and n → the distribution of JS's p-value, and of its square, against theory.

    Parameters
    ----------
    marks : dict, optional
        Real studies to show as stars, each as name: (T_α, T_β).

    Returns
    -------
    Explorer
        Its controls are `alpha`, `beta` and `n`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.max_p(marks={"JOBS II": (1.57, 2.08)})
    The null is true (both paths are zero), so every rejection is false. Below 0.05: ...
    """

    def draw(figure: Figure, alpha: float, beta: float, n: int, seed: int) -> str:
        # With an infinite threshold, AJS squares every p-value.
        study = simulate(Scenario(n=n, alpha=alpha, beta=beta), 5000, seed=seed, threshold=np.inf)
        left, middle, right = row(figure, (0.65, 2.45), (3.8, 2.45), (6.95, 2.45))
        plots.p_histogram(study, "js", top=3, ax=left).set_title("The larger p-value")
        left.plot([0, 1], [0, 2], ":", color=INK, linewidth=1.2)
        plots.p_histogram(study, "ajs", top=3, ax=middle).set_title("Its square")
        simulated = plots.p_cdf(study, ax=right).lines[-2:]
        right.legend(simulated, ["larger p", "its square"], loc="upper left")
        for name, statistics in (marks or {}).items():
            larger = float(p_value("js", *statistics))
            plots.mark(left, larger, 0, name, offset=(7, 11))
            plots.mark(middle, larger**2, 0, name, offset=(7, 11))
        plain, squared = (study.rejections(method).mean() for method in ("js", "ajs"))
        return (
            f"{truth(alpha, beta)}. Below 0.05: {plain:.2%} of the larger p-values, "
            f"and {squared:.2%} of their squares."
        )

    return Explorer(draw, controls.paths(0, 0) | {"n": controls.size(500)}, height=3.2, chance=True)


def threshold(*, marks: Marks | None = None) -> Explorer:
    """n, α and the threshold's rule → T_max against the threshold, and size and power.

    Parameters
    ----------
    marks : dict, optional
        Real studies to show as stars, each as name: (T_α, T_β).

    Returns
    -------
    Explorer
        Its controls are `n`, `alpha` and `rule`.

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.threshold().set(rule="fixed at 2")
    With α = 0.25 and β = 0 the null is true. At n = 1,000 (dotted) the threshold is 2.00, and AJS
    rejects 5.0% of the time, for a nominal 5%.
    """

    def draw(figure: Figure, n: int, alpha: float, rule: str, seed: int) -> str:
        limit = RULES[rule](n)
        study = simulate(Scenario(n=n, alpha=alpha, beta=0), 1000, seed=seed, threshold=limit)
        left, middle, right = row(figure, (0.65, 2.45), (3.8, 2.45), (6.95, 2.45))
        plots.threshold_scatter(study, steady=True, ax=left)
        for name, statistics in (marks or {}).items():
            plots.mark(left, 100, sqrt(max(map(abs, statistics))), name)  # a square-root scale
        plots.threshold_rates(alpha, 0, RULES[rule], ax=middle).legend(loc="upper right")
        middle.set_title("Size (false positives) at β = 0")
        plots.threshold_rates(alpha, 0.15, RULES[rule], ax=right).set_ylim(0, 1.02)
        for ax in (middle, right):
            guide(ax, x=n, linestyle=":")
        size = rejection_probability("ajs", alpha * sqrt(n), 0, threshold=limit)
        return (
            f"With α = {alpha:g} and β = 0 the null is true. At n = {n:,} (dotted) the threshold "
            f"is {limit:.2f}, and AJS rejects {size:.1%} of the time, for a nominal 5%."
            f"{large_sample(n)}"
        )

    return Explorer(
        draw,
        {
            "n": controls.size(1000),
            "alpha": controls.slider("α, path X → M", 0.25, 0, 0.5, 0.01),
            "rule": controls.choice("threshold rule", {r: r for r in RULES}, next(iter(RULES))),
        },
        height=3.3,
        chance=True,
    )


def intervals() -> Explorer:
    """α, β and n → 100 Sobel and ASobel intervals, with the misses marked.

    Returns
    -------
    Explorer
        Its controls are `alpha`, `beta`, `n` and `sig_level`.

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.intervals()
    In the long run Sobel's interval covers the true αβ = 0 in 99.99% of studies, and ASobel's in
    95.02%. Both promise 95%.
    """

    def draw(figure: Figure, alpha: float, beta: float, n: int, sig_level: float, seed: int) -> str:
        scenario = Scenario(n=n, alpha=alpha, beta=beta)
        study = simulate(scenario, 100, seed=seed, sig_level=sig_level)
        left, right = row(figure, (0.9, 4.15), (5.3, 4.15))
        plots.intervals(study, "sobel", steady=True, ax=left)
        plots.intervals(study, "asobel", steady=True, ax=right).set(yticks=[], ylabel="")
        means = mean_statistics(scenario)
        exact = [
            coverage_probability(method, *means, n=n, sig_level=sig_level)[0]
            for method in ("sobel", "asobel")
        ]
        return (
            f"In the long run Sobel's interval covers the true αβ = {alpha * beta:.3g} in "
            f"{exact[0]:.2%} of studies, and ASobel's in {exact[1]:.2%}. "
            f"Both promise {100 - 100 * sig_level:g}%.{large_sample(n)}"
        )

    return Explorer(
        draw,
        controls.paths(0, 0) | {"n": controls.size(500), "sig_level": controls.level()},
        chance=True,
    )
