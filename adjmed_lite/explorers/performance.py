"""Explorers of how often the tests are right."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from .. import plots
from ..inference import METHODS, TESTS, rejection_probability
from ..plots.curves import rejection_gain
from ..plots.distributions import PAPER_TESTS
from ..plots.style import dot, guide
from ..progress import Progress
from ..simulation import Scenario, simulate
from ..text import listed
from . import controls
from .captions import large_sample, rejection_rates, truth
from .explorer import Explorer, row


def size_and_power() -> Explorer:
    """The outcome model, n, α and β → Q-Q plots and power curves.

    Returns
    -------
    Explorer
        Its controls are `model`, `n`, `alpha` and `beta`.

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.size_and_power().set(beta=0)
    The null is true (only β is zero), so every rejection is false. Of 5,000 studies: ...
    """
    simulated = lru_cache(maxsize=64)(simulate)  # a sharp picture follows each last draft

    def draw(figure: Figure, model: str, n: int, alpha: float, beta: float, seed: int) -> str:
        repetitions = {"linear": 5000, "logistic": 500, "cox": 300}[model]
        study = simulated(
            Scenario(model=model, n=n, alpha=alpha, beta=beta), repetitions, seed=seed
        )
        rates = rejection_rates(study, PAPER_TESTS)
        left, right = row(figure, (0.7, 3.2), (4.8, 4.5))
        plots.qq(study, ax=left).set_title("Q-Q plot of the p-values")
        errors = np.nanmedian([study.paths.alpha_se, study.paths.beta_se], axis=(1, 2))
        slopes = np.array([alpha, beta]) / errors / np.sqrt(n)
        plots.power_by_n(slopes[0], slopes[1], np.geomspace(25, 3000, 30), PAPER_TESTS, ax=right)
        right.set_ylim(0, 1.02)
        for method in PAPER_TESTS:
            right.plot(n, np.nanmean(study.rejections(method)), markersize=8, **dot(method))
        right.set_title("Lines: large-sample formula. Markers: simulated")
        return f"{truth(alpha, beta)}. Of {repetitions:,} studies: {rates}."

    return Explorer(
        draw,
        {"model": controls.model(), "n": controls.size(200, 1000)} | controls.paths(0.15, 0.15),
        chance=True,
    )


def bootstraps() -> Explorer:
    """The two bootstrap tests beside JS and AJS, behind a Run button.

    Returns
    -------
    Explorer
        Its controls are `n`, `repetitions`, `alpha` and `beta`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.bootstraps().settings
    {'n': 200, 'repetitions': 500, 'alpha': 0.15, 'beta': 0.15}
    """

    def draw(
        figure: Figure, n: int, repetitions: int, alpha: float, beta: float, seed: int,
        progress: Progress,
    ) -> str:  # fmt: skip
        scenario = Scenario(n=n, alpha=alpha, beta=beta)
        study = simulate(scenario, repetitions, seed=seed, bootstrap=500, progress=progress)
        methods, real = ["js", "bootstrap", "ajs", "ab_js"], alpha * beta != 0
        summary, ax = study.summary(methods), row(figure, (1, 8.4))[0]
        plots.rates(summary, "power" if real else "size", target=None if real else 0.05, ax=ax)
        return (
            f"{truth(alpha, beta)}. Of {repetitions:,} studies, each resampled 500 times: "
            f"{rejection_rates(study, methods)}."
        )

    return Explorer(
        draw,
        {
            "n": controls.size(200, 1000),
            "repetitions": controls.steps("simulated studies", 500, (100, 200, 500, 1000, 2000)),
        }
        | controls.paths(0.15, 0.15),
        height=2.4,
        chance=True,
        slow=True,
    )


def several_mediators(*, augmented_lr: bool = True) -> Explorer:
    """The number of mediators, their correlation and the correction → errors and power.

    Parameters
    ----------
    augmented_lr : bool
        False leaves that test out, for a reader who has not met it yet.

    Returns
    -------
    Explorer
        Its controls are `d`, `correlation`, `correction`, `idle` and `n`. `idle` is the α of the
        null mediators.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.several_mediators(augmented_lr=False)
    Three of 10 mediators are real. AJS finds ...
    """
    methods = ["sobel", "js", "ajs", "augmented_lr"] if augmented_lr else ["sobel", "js", "ajs"]

    def draw(
        figure: Figure, d: int, correlation: float, correction: str, idle: float, n: int,
        seed: int,
    ) -> str:  # fmt: skip
        alpha, beta = [0.15] * 3 + [idle] * (d - 3), [0.15] * 3 + [0] * (d - 3)
        scenario = Scenario(n=n, alpha=alpha, beta=beta, correlation=correlation)
        summary = simulate(scenario, 1000, seed=seed).summary(methods, correction or None)
        left, middle, right = row(figure, (1.25, 2.55), (4.1, 2.55), (6.95, 2.55))
        plots.rates(summary, "fwer", target=0.05, steady=True, ax=left)
        plots.rates(summary, "fdr", target=0.05, steady=True, ax=middle).set_yticks([])
        plots.rates(summary, "power", steady=True, ax=right).set_yticks([])
        value = summary[summary["mediator"] == "all"].set_index(["method", "quantity"])["value"]
        return (
            f"Three of {d} mediators are real. AJS finds {value['ajs', 'power']:.0%} of them "
            f"and JS {value['js', 'power']:.0%}. At least one false finding comes in "
            f"{value['ajs', 'fwer']:.1%} of studies with AJS, "
            f"and {value['js', 'fwer']:.1%} with JS."
        )

    return Explorer(
        draw,
        {
            "d": controls.steps("mediators d", 10, (4, 5, 7, 10, 15, 20, 30)),
            "correlation": controls.slider("correlation of the Ms", 0.25, 0, 0.9, 0.05),
            "correction": controls.correction("correction"),
            "idle": controls.slider("α of the null mediators", 0, 0, 0.5, 0.01),
            "n": controls.steps("sample size n", 500, controls.SIZES[3:]),
        },
        height=2.8,
        chance=True,
    )


def null_walk() -> Explorer:
    """A walk along the null, β = 0 → each test's size.

    Returns
    -------
    Explorer
        Its controls are `mean`, `n` and `sig_level`. `mean` is α in standard errors.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.null_walk().set(mean=0, n=500)
    With α = 0.000 and β = 0 there is no mediation. Sizes: Sobel 0.0%, JS 0.2%, ASobel 5.0%, AJS
    5.0% and Augmented LR 4.4%.
    """

    def draw(figure: Figure, mean: float, n: int, sig_level: float, seed: int) -> str:
        scenario = Scenario(n=n, alpha=mean / np.sqrt(n), beta=0)
        left, right = row(figure, (0.7, 2.8), (4.5, 4.9))
        study = simulate(scenario, 1000, seed=seed, sig_level=sig_level)
        plots.cloud(study, "ajs", reach=14, ax=left).set(xlim=(-4, 14), ylim=(-9, 9))
        plots.size_along_null(n, sig_level=sig_level, reach=14, ax=right).set_ylim(0, 0.55)
        guide(right, x=mean, linestyle=":")
        sizes = listed(
            f"{METHODS[m].label} {rejection_probability(m, mean, 0, n=n, sig_level=sig_level):.1%}"
            for m in TESTS
        )
        return (
            f"With α = {scenario.alpha[0]:.3f} and β = 0 there is no mediation. "
            f"Sizes: {sizes}.{large_sample(n)}"
        )

    return Explorer(
        draw,
        {
            "mean": controls.slider("α in standard errors", 2.9, 0, 10, 0.1),
            "n": controls.size(1000),
            "sig_level": controls.level(),
        },
        chance=True,
    )


def power_map() -> Explorer:
    """Where one test rejects more often than another, beside what it does under the null.

    Returns
    -------
    Explorer
        Its controls are `method`, `baseline` and `n`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.power_map()
    AJS rejects up to 31.9 points more often than JS on this map; on its edges, where the null is
    true, up to 14.4 points more often.
    """

    def draw(figure: Figure, method: str, baseline: str, n: int) -> str:
        left, right = row(figure, (0.6, 3.7), (5.6, 3.8))
        plots.power_map(method, n, baseline=baseline, ax=left)
        plots.size_along_null(n, [baseline, method], reach=14, ax=right).set_ylim(0, 0.35)
        right.set_title("Along the map's lower edge")
        gain = 100 * rejection_gain(method, baseline, n, 0.05).clip(0) + 0.0
        return (
            f"{METHODS[method].label} rejects up to {gain.max():.1f} points more often than "
            f"{METHODS[baseline].label} on this map; on its edges, where the null is true, up to "
            f"{gain[0].max():.1f} points more often.{large_sample(n)}"
        )

    return Explorer(
        draw,
        {
            "method": controls.method("test", "ajs", list(TESTS)),
            "baseline": controls.method("compared with", "js", list(TESTS)),
            "n": controls.size(500),
        },
    )
