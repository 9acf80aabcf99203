"""How often the natural effects' 95% intervals cover the truth, by both methods, and their speed.

python -m benchmarks.natural_effects [RUNS]
"""

import sys
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, ndtr

import adjmed_lite as am
from adjmed_lite.inference.normal import Array

from .timing import one_core, seconds

RUNS, DIRECT, POPULATION = 1000, 0.4, 1_000_000
LINKS = {"linear": np.asarray, "logistic": expit, "probit": ndtr}
METHODS = ("shift", "regression")


@dataclass(frozen=True)
class Design:
    """A way to make rows. The covariate z acts on the mediator and the outcome."""

    model: str = "logistic"
    mediator: str = "normal"
    exposure: str = "randomised"  # or "confounded" by z, or "measured"
    alpha: float = 0.8
    beta: float = 0.8
    n: int = 1000
    clusters: int = 0  # each with its own exposure, and an error that both routes share
    cases: int = 0  # if given, so many cases of a rare outcome are sampled, and as many controls

    def mediator_at(self, x: Any, z: Array, noise: Array) -> Array:
        mean = self.alpha * x + 0.3 * z
        if self.mediator == "yes/no":
            return 2.0 * (ndtr(noise) < expit(2 * mean - 2))
        if self.mediator == "count":  # of five tries
            return np.searchsorted([0.8, 1.3, 1.7, 2.1, 2.5], mean + noise).astype(float)
        return np.exp(0.7 * (mean + noise)) if self.mediator == "skewed" else mean + noise

    def mean_outcome(self, x: Any, z: Array, m: Array) -> Array:
        eta = (-5 if self.cases else -2) + DIRECT * x + 0.5 * z + self.beta * m
        return np.asarray(LINKS[self.model](0.6 * eta if self.model == "probit" else eta))

    def rows(self, n: int, rng: Generator) -> pd.DataFrame:
        z, noise, x = rng.normal(size=(3, n))
        group = np.arange(n) % (self.clusters or n)
        if self.clusters:
            x, shared = group % 2 - 0.5, rng.normal(size=self.clusters)[group]
            noise = 0.5 * shared + np.sqrt(0.75) * noise
        if self.exposure != "measured":
            x = 1.0 * (x + (self.exposure == "confounded") * 0.7 * z > 0)
        m = self.mediator_at(x, z, noise)
        mean = self.mean_outcome(x, z, m)
        y = mean + rng.normal(size=n) if self.model == "linear" else 1 * (rng.random(n) < mean)
        return pd.DataFrame({"x": x, "z": z, "m": m, "y": y, "group": group, "mean": mean})

    def truth(self) -> Array:
        """The direct, indirect and total effects of 1 against 0, in a very large population."""
        z, noise = np.random.default_rng(0).normal(size=(2, POPULATION))
        low, middle, high = (
            self.mean_outcome(a, z, self.mediator_at(b, z, noise)).mean()
            for a, b in [(0, 0), (1, 0), (1, 1)]
        )
        return np.array([middle - low, high - middle, high - low])

    def results(self, runs: int) -> Any:
        rng, options = np.random.default_rng(1), dict[str, Any](model=self.model)
        if self.clusters:
            options |= {"cluster": "group", "robust": "CR2"}
        if self.cases:
            population = self.rows(2 * POPULATION, rng)
            options["prevalence"] = population["mean"].mean()
            groups = [group for _, group in population.groupby("y")]
        for _ in range(runs):
            if self.cases:
                data = pd.concat([g.iloc[rng.choice(len(g), self.cases)] for g in groups])
            else:
                data = self.rows(self.n, rng)
            yield am.mediate(data.drop(columns="mean"), "x", "m", "y", "z", **options)


DESIGNS = {
    "Normal mediator": Design(),
    "… n = 200, α = β = 0.2": Design(alpha=0.2, beta=0.2, n=200),
    "… n = 200, α = 0": Design(alpha=0, n=200),
    "… measured exposure": Design(exposure="measured"),
    "… probit, confounded": Design("probit", exposure="confounded"),
    "… linear, measured exposure": Design("linear", exposure="measured"),
    "… 20 clusters, CR2": Design(clusters=20),
    "… 300 cases, 300 controls": Design(cases=300),
    "Yes/no mediator": Design(mediator="yes/no"),
    "… measured exposure ": Design(mediator="yes/no", exposure="measured"),
    "… probit, confounded ": Design("probit", "yes/no", "confounded"),
    "… linear, measured exposure ": Design("linear", "yes/no", "measured"),
    "… 20 clusters, CR2 ": Design(mediator="yes/no", clusters=20),
    "… 300 cases, 300 controls ": Design(mediator="yes/no", cases=300),
    "Skewed mediator": Design(mediator="skewed"),
    "Count mediator": Design(mediator="count"),
}


def coverage(design: Design, runs: int) -> str:
    """Each method's coverage of the three effects, and how often the shift's table cautions."""
    true, covered, cautioned = design.truth(), [], []
    for run, result in enumerate(design.results(runs)):
        tables = [result.natural_effects((1, 0), method=m, draws=1000, seed=run) for m in METHODS]
        ends = np.array(tables)[:, :3]
        covered.append((ends[..., 1] <= true) & (true <= ends[..., 2]))
        cautioned.append(tables[0].attrs["other_method"] is not None)
    cells = [" / ".join(f"{100 * rate:.0f}" for rate in rates) for rates in np.mean(covered, 0)]
    return " | ".join([*cells, f"{100 * np.mean(cautioned):.1f}"])


def speed() -> None:
    for name, design in {
        "linear": Design("linear", exposure="measured", n=10_000),
        "logistic": Design(exposure="measured", n=10_000),
        "probit": Design("probit", exposure="measured", n=10_000),
        "logistic, CR2 by 2,000 clusters": Design(n=10_000, clusters=2000),
    }.items():
        results = list(design.results(20))
        for label, result in [(name, results[0]), (f"{name}, 20 copies", am.pool(results))]:
            times = [seconds(lambda: result.natural_effects(method=m), 3) for m in METHODS]  # noqa: B023
            print(f"n = 10,000, {label}: shift {times[0]:.2f} s, regression {times[1]:.2f} s")


if __name__ == "__main__":
    one_core()
    warnings.simplefilter("ignore", am.MediationWarning)
    count = int(sys.argv[1]) if sys.argv[1:] else RUNS
    print("| Design | Shift | Regression | Cautioned |\n|---|---|---|---|")
    for title, each in DESIGNS.items():
        print(f"| {title.strip()} | {coverage(each, count)} |", flush=True)
    speed()
