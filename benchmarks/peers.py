"""Our fits against loops over other libraries: n = 500, one mediator, two covariates.

The last two rows need `pip install pyprocessmacro pingouin`. On both sides a repetition is
drawing a data set and fitting its two models. The sides take turns, in ten rounds, so that a
change in the machine's speed falls on both.
"""

import argparse
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from lifelines import CoxPHFitter
from scipy.special import expit

import adjmed_lite as am
from adjmed_lite.simulation.scenario import censoring_bound

from .timing import one_core, seconds

REPETITIONS, ROUNDS = 5000, 10


def _lifelines(x: Any, y: Any, event: Any) -> Any:
    table = pd.DataFrame(x[:, 1:], columns=["z1", "z2", "x", "m"]).assign(y=y, event=event)
    return CoxPHFitter().fit(table, "y", "event").standard_errors_


LOOPS: list[tuple[str, str, Callable[[Any, Any, Any], Any]]] = [
    ("linear", "statsmodels' OLS", lambda x, y, _: sm.OLS(y, x).fit().bse),
    ("logistic", "statsmodels' Logit", lambda x, y, _: sm.Logit(y, x).fit(disp=False).bse),
    (
        "logistic",
        "statsmodels' GLM",
        lambda x, y, _: sm.GLM(y, x, sm.families.Binomial()).fit().bse,
    ),
    ("cox", "lifelines", _lifelines),
    ("cox", "statsmodels' PHReg", lambda x, y, e: sm.PHReg(y, x[:, 1:], e, ties="efron").fit().bse),
]


def loop(scenario: am.Scenario, outcome_fit: Callable[[Any, Any, Any], Any], count: int) -> None:
    """The plain way, on bare arrays."""
    rng, n = np.random.default_rng(1), scenario.n
    bound = censoring_bound(scenario)
    for _ in range(count):
        first = np.column_stack([np.ones(n), rng.standard_normal((n, 3))])
        m = first @ [0, 0.5, 0.5, scenario.alpha[0]] + rng.standard_normal(n)
        second = np.column_stack([first, m])
        eta, event = second @ scenario.coefficients, None
        if scenario.model == "linear":
            y = eta + rng.standard_normal(n)
        elif scenario.model == "logistic":
            y = (rng.random(n) < expit(eta)).astype(float)
        else:
            time, limit = rng.exponential(np.exp(-eta)), rng.uniform(0, bound, n)
            y, event = np.minimum(time, limit), (time <= limit).astype(float)
        _ = sm.OLS(m, first).fit().bse, outcome_fit(second, y, event)


def simulation(scenario: am.Scenario) -> None:
    am.simulate(scenario, REPETITIONS, seed=1, progress=False).p_values("ajs")


def bootstrap_peers(data: pd.DataFrame) -> dict[str, Callable[[], Any]]:
    def process() -> Any:
        from pyprocessmacro import Process

        roles = {"x": "x", "m": ["m1"], "y": "y", "controls": ["z1", "z2"]}
        return Process(data=data, model=4, boot=1000, percent=True, suppr_init=True, **roles)

    def pingouin() -> Any:
        from pingouin import mediation_analysis

        return mediation_analysis(data, "x", "m1", "y", ["z1", "z2"], n_boot=1000, seed=1)

    return {"pyprocessmacro": process, "pingouin": pingouin}


def race(work: str, peer: str, ours: Callable, theirs: Callable, scale: float, runs: int) -> None:
    """Print the median times and ratio. One call of `theirs` is 1/scale of the work."""
    ours(), theirs()  # warm up
    times = np.array([(seconds(ours, 3), scale * seconds(theirs, runs)) for _ in range(ROUNDS)])
    (mine, other), ratios = np.median(times, axis=0), times[:, 1] / times[:, 0]
    spread = f"{np.median(ratios):.1f}× ({ratios.min():.1f}–{ratios.max():.1f})"
    print(f"| {work} | {peer} | {mine:.3g} s | {other:.3g} s | {spread} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cox-loops", type=int, default=500, help="time these, and scale up")
    cox_loops = parser.parse_args().cox_loops
    one_core()
    print("| Work | Against | Ours | Theirs | Ratio (range) |\n|---|---|---|---|---|")
    for model, peer, fit in LOOPS:
        scenario = am.Scenario(model=model, n=500, alpha=0.15, beta=0.15)
        count = max(1, (cox_loops if model == "cox" else REPETITIONS) // ROUNDS)
        ours, theirs = partial(simulation, scenario), partial(loop, scenario, fit, count)
        race(f"5,000 {model} repetitions", peer, ours, theirs, REPETITIONS / count, runs=1)

    data = am.Scenario(n=500, alpha=0.15, beta=0.15).sample(seed=1)

    def analysis() -> pd.DataFrame:
        return am.mediate(data, "x", "m1", "y", ["z1", "z2"], bootstrap=1000, seed=1).table

    for name, work in bootstrap_peers(data).items():
        if find_spec(name) is None:
            print(f"{name} is not installed.")
        else:
            race("`mediate`, 1,000 resamples", f"{name} {version(name)}", analysis, work, 1, runs=3)


if __name__ == "__main__":
    main()
