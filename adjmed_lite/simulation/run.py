"""Running a simulation: in chunks, in parallel, and the same for any number of workers."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from threadpoolctl import ThreadpoolController

from ..errors import InputError, check_count, check_level, check_number, check_seed
from ..fitting import batch
from ..fitting.sample import Paths, Sample
from ..inference.methods import resolve_threshold
from ..inference.normal import Array
from ..inference.resampling import ab_js_p, percentile_interval
from ..progress import Progress, tracker
from . import wishart
from .scenario import Scenario, draw, streams
from .study import Study

Chunk = dict[str, Array]  # arrays whose last two axes are (repetitions, mediators)


def simulate(
    scenario: Scenario,
    repetitions: int = 5000,
    *,
    seed: int | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
    bootstrap: int = 0,
    n_jobs: int = 1,
    progress: Progress = True,
    memory_limit: float = 2.0,
) -> Study:
    """Draw many data sets from a scenario, and analyse each, to see how the tests behave.

    Ctrl+C, or Jupyter's stop button, ends a run.

    Parameters
    ----------
    scenario : Scenario
        The truth from which the data are drawn.
    repetitions : int, default 5000
        How many data sets to draw.
    seed : int, optional
        Makes the run repeatable. Without it one is drawn, and kept in ``study.seed``.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.
    bootstrap : int, default 0
        Resamples for each data set, for the percentile bootstrap and, with a linear outcome,
        the adaptive bootstrap AB-JS [1]_. The run then costs about that many times more fits.
    n_jobs : int, default 1
        How many workers share the run; -1 uses all cores. The result does not depend on it.
    progress : bool or callable, default True
        Show a bar once the work has taken two seconds. A function is instead told the share
        that is done.
    memory_limit : float, default 2.0
        In GB. A run that would need more is refused before it starts.

    Returns
    -------
    Study
        The estimates from every data set. Its ``summary()`` gives size, power and coverage.

    References
    ----------
    .. [1] He, Y., Song, P. X.-K. and Xu, G. (2023). Adaptive bootstrap tests for composite
       null hypotheses in the mediation pathway analysis. Journal of the Royal Statistical
       Society, Series B 86, 411–434.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
    >>> study.summary(["js", "ajs"])[["method", "quantity", "value"]].round(2)
      method quantity  value
    0     js    power   0.85
    1    ajs    power   0.92
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"simulate needs a Scenario, such as Scenario(n=200), not {scenario!r}.")
    repetitions = check_count("repetitions", repetitions, 1)
    bootstrap = check_count("bootstrap", bootstrap, 0)
    seed, sig_level = check_seed(seed), check_level(sig_level)
    threshold = resolve_threshold(scenario.n, threshold)
    if check_number("n_jobs", n_jobs) == 0 or n_jobs != int(n_jobs):
        raise InputError("n_jobs must be a number of workers, or -1 for all cores.")
    exact = wishart.applies(scenario) and not bootstrap
    _check_memory(scenario, repetitions, bootstrap, exact, n_jobs, memory_limit)

    # The chunks depend on the design alone, never on the workers.
    cost = scenario.columns**2 * 10 if exact else scenario.n * scenario.columns * (1 + bootstrap)
    size = max(1, (2_000_000 if exact else 10_000_000) // cost)
    starts = range(0, repetitions, size)
    settings = seed, bootstrap, sig_level, threshold
    tasks = (
        delayed(_run_chunk)(scenario, start, min(start + size, repetitions), *settings)
        for start in starts
    )
    results: Chunk = {}
    with tracker(repetitions, "Simulating", progress) as advance:
        for start, chunk in zip(starts, _in_order(tasks, int(n_jobs)), strict=True):
            for name, values in chunk.items():
                if name not in results:
                    results[name] = np.empty((*values.shape[:-2], repetitions, values.shape[-1]))
                results[name][..., start : start + size, :] = values
            advance(min(size, repetitions - start))
    paths = Paths(*results.pop("paths"))
    return Study(scenario, paths, seed, sig_level, threshold, bootstrap, results)


def _in_order(tasks: Iterator[Any], n_jobs: int) -> Iterator[Chunk]:
    """Results in order, a few rounds of workers at a time, as every joblib backend allows."""
    workers = effective_n_jobs(n_jobs)
    with Parallel(n_jobs=n_jobs) as parallel:
        group_size = 1 if workers == 1 else 4 * workers
        while group := [task for _, task in zip(range(group_size), tasks, strict=False)]:
            yield from parallel(group)


def _check_memory(
    s: Scenario, repetitions: int, bootstrap: int, exact: bool, n_jobs: int, limit: float
) -> None:
    results = repetitions * s.d * (16 if bootstrap else 10)  # with room to summarise them
    working = 6 * s.columns**2 + (0 if exact else 8 * s.n * s.columns) + 12 * bootstrap * s.d
    needed = 8 * (results + working * effective_n_jobs(n_jobs)) / 1e9
    if needed > check_number("memory_limit", limit, 0):
        raise InputError(
            f"This study would need about {needed:,.1f} GB of memory, and the limit is "
            f"{limit:g} GB. Lower repetitions, n, bootstrap or n_jobs, or raise memory_limit."
        )


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def _run_chunk(
    s: Scenario, start: int, stop: int, seed: int, bootstrap: int, level: float, threshold: float
) -> Chunk:
    # One BLAS thread: more only slow such small matrices, and would change the last digits.
    with _blas().limit(limits=1):
        if wishart.applies(s) and not bootstrap:
            rng = np.random.default_rng([start, seed])
            return {"paths": np.array(wishart.draw_paths(s, stop - start, rng))}
        size = max(1, 5 * batch.CACHE // (s.n * s.columns))
        guess = s.coefficients[1:] if s.model == "cox" else s.coefficients
        parts = []
        for first in range(start, stop, size):
            rngs = streams(seed, first, min(first + size, stop))
            stack = draw(s, rngs)
            paths = np.array(batch.fit_stack(s.model, stack, guess))
            parts.append({"paths": paths})
            if bootstrap:
                extras = [
                    _resample(s, stack.pick(i), paths[:, i], bootstrap, level, threshold, rng)
                    for i, rng in enumerate(rngs)
                ]
                parts[-1] |= {k: np.stack([e[k] for e in extras], axis=-2) for k in extras[0]}
        return {name: np.concatenate([part[name] for part in parts], axis=-2) for name in parts[0]}


def _resample(
    s: Scenario,
    sample: Sample,
    observed: Array,
    resamples: int,
    level: float,
    threshold: float,
    rng: np.random.Generator,
) -> Chunk:
    """Bootstrap one repetition, and keep only what the summaries need."""
    fitted = Paths(*np.empty((4, 0, s.d)))
    if np.isfinite(observed).all():
        fitted = batch.successes(batch.bootstrap(s.model, sample, resamples, rng))
    kept = {
        "interval": percentile_interval(fitted.effect, level),
        "bonferroni_interval": percentile_interval(fitted.effect, level / s.d),
        "failed": np.array([resamples - len(fitted.alpha)], dtype=float),
    }
    if s.model == "linear":
        usable = len(fitted.alpha) > 0
        kept["ab_js"] = (
            ab_js_p(observed, np.array(fitted), threshold) if usable else np.full(s.d, np.nan)
        )
    return kept
