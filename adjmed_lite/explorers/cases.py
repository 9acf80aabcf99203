"""Explorers of the real data sets."""

import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from .. import datasets, plots
from ..analysis.from_estimates import from_covariance, from_estimates
from ..analysis.mediate import mediate
from ..errors import MediationWarning, check_choice
from ..inference import METHODS, TESTS
from ..plots.results import against_level
from ..plots.style import GREY
from ..results.result import Result
from ..text import listed
from . import controls
from .explorer import Explorer, row


def _findings(result: Result, methods: Iterable[str]) -> str:
    rejecting = [METHODS[name].label for name in methods if result.significant(name).iloc[0]]
    return f"Tests that find mediation at δ = {result.sig_level:g}: {listed(rejecting)}."


def _one_mediator(figure: Figure, result: Result, span: tuple[float, float]) -> str:
    left, right = row(figure, (1.3, 3.4), (5.7, 3.7))
    plots.p_values(result, ax=left)
    plots.forest(result, ax=right).set_xlim(span)
    return _findings(result, TESTS)


def first_analysis(*, methods: Sequence[str] | None = None) -> Explorer:
    """JOBS II: the level → which tests reject, and how wide the intervals are.

    Parameters
    ----------
    methods : sequence of str, optional
        For a plainer picture: only these tests, beside the two paths' own p-values.

    Returns
    -------
    Explorer
        Its control is `sig_level`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.first_analysis(methods=["js", "ajs"])
    Tests that find mediation at δ = 0.05: AJS.
    """
    result = mediate(datasets.jobs(), "treat", "job_seek", "work1", datasets.JOBS_COVARIATES)
    estimates, marker = result.table.iloc[0], {"color": GREY, "marker": "D"}
    paths = [("path α", estimates.p_alpha, marker), ("path β", estimates.p_beta, marker)]
    for name in methods or ():
        check_choice("method", name, TESTS)

    def draw(figure: Figure, sig_level: float) -> str:
        tested = result.retest(sig_level=sig_level)
        if not methods:
            return _one_mediator(figure, tested, (-0.04, 0.097))
        left, right = row(figure, (0.8, 3.6), (5.8, 3.6))
        against_level(left, paths, sig_level).set_title(f"Each path (shaded: p < {sig_level:g})")
        plots.p_values(tested, methods=methods, ax=right).set_title("The tests of mediation")
        return _findings(tested, methods)

    return Explorer(draw, {"sig_level": controls.level()}, height=2.3 if methods else 2.9)


def jobs() -> Explorer:
    """JOBS II: covariates, link and subsample size → the verdicts.

    `datasets.jobs` describes the study.

    Returns
    -------
    Explorer
        Its controls are `covariates`, `model` and `n`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.jobs()
    In 899 of the 899 rows, α is 1.57 standard errors from zero and β is 2.08. Tests that find
    mediation at δ = 0.05: ASobel and AJS.
    """
    data, everything = datasets.jobs(), datasets.JOBS_COVARIATES
    sets = {"none": 0, "age and sex": 2, "also hardship, depression": 4, "all nine": 9}

    @lru_cache(maxsize=16)
    def fit(covariates: int, model: str, n: int, seed: int) -> Result:
        rows = data.iloc[np.sort(np.random.default_rng(seed).permutation(len(data))[:n])]
        with warnings.catch_warnings(action="ignore", category=MediationWarning):
            return mediate(rows, "treat", "job_seek", "work1", everything[:covariates], model=model)

    def draw(figure: Figure, covariates: int, model: str, n: int, seed: int) -> str:
        result = fit(covariates, model, n, seed)
        t_alpha, t_beta = result.paths.t_alpha[0], result.paths.t_beta[0]
        return (
            f"In {n} of the 899 rows, α is {t_alpha:.2f} standard errors from "
            f"zero and β is {t_beta:.2f}. {_one_mediator(figure, result, (-0.1, 0.21))}"
        )

    return Explorer(
        draw,
        {
            "covariates": controls.choice("covariates", sets, 9),
            "model": controls.choice("link", {"logit": "logistic", "probit": "probit"}, "logistic"),
            "n": controls.steps("rows used", 899, (200, 300, 400, 500, 600, 700, 800, 850, 899)),
        },
        height=2.9,
        chance=True,
    )


def _verdicts(result: Result, bonferroni: bool, names: list[str]) -> str:
    def found(method: str) -> str:
        rejected = result.significant(method, "bonferroni" if bonferroni else None)
        return listed(name for name, yes in zip(names, rejected, strict=True) if yes)

    return f"JS finds {found('js')}. AJS finds {found('ajs')}."


def _threshold_controls(result: Result) -> dict:
    return {
        "threshold": controls.slider("threshold λ", round(result.threshold, 2), 0, 6, 0.01),
        "sig_level": controls.level(),
        "bonferroni": controls.bonferroni(),
    }


def grenada() -> Explorer:
    """Grenada: the threshold and the level → the forest plot and the plane.

    Returns
    -------
    Explorer
        Its controls are `threshold`, `sig_level` and `bonferroni`.

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.grenada()
    JS finds sports. AJS finds sports, exercises and sweat.
    """
    mediators, covariates = ["sports", "exercises", "sweat"], ["age", "numpeople", "car"]
    cov = datasets.grenada_covariance()
    fitted = from_covariance(cov, cov.attrs["n"], "female", mediators, "bmi", covariates)

    def draw(figure: Figure, threshold: float, sig_level: float, bonferroni: bool) -> str:
        result = fitted.retest(threshold=threshold, sig_level=sig_level)
        left, right = row(figure, (0.95, 3.2), (4.85, 2.5))
        plots.forest(result.retest(sig_level=sig_level / (3 if bonferroni else 1)), ax=left)
        left.set_xlim(-0.25, 0.4)
        plots.plane(result, bonferroni=bonferroni, reach=5, ax=right)
        return _verdicts(result, bonferroni, mediators)

    return Explorer(draw, _threshold_controls(fitted), height=3.4)


def tcga() -> Explorer:
    """The published TCGA estimates: each mediator on the (T_α, T_β) plane.

    Returns
    -------
    Explorer
        Its controls are `threshold`, `sig_level` and `bonferroni`.

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.explorers.tcga().set(bonferroni=True)
    JS finds 2. AJS finds 1, 2, 4, 6 and 7.
    """
    estimates = datasets.tcga_estimates()
    fitted = from_estimates(**estimates, n=estimates.attrs["n"], model="cox")

    def draw(figure: Figure, threshold: float, sig_level: float, bonferroni: bool) -> str:
        result = fitted.retest(threshold=threshold, sig_level=sig_level)
        (ax,) = row(figure, (2.1, 3.5), top=0.15)
        plots.plane(result, bonferroni=bonferroni, numbered=True, reach=6.5, ax=ax)
        key = "\n".join(f"{k}  {name}" for k, name in enumerate(estimates.index, 1))
        ax.text(1.04, 0, key, transform=ax.transAxes, linespacing=1.5)
        return _verdicts(result, bonferroni, [str(k + 1) for k in range(len(estimates))])

    return Explorer(draw, _threshold_controls(fitted), height=4.2)
