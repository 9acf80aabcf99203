"""Data that follow the model of their analysis, and so should seldom draw a caution."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import adjmed_lite as am

from .dependent_rows import crossover, frailty, trial
from .parts import alike, analyse, halves, table
from .selected_rows import case_control


def independent(rng: Generator, model: str) -> am.Result:
    """200 to 5,000 rows, 1 to 5 mediators, and three harmless spare columns."""
    d, n = rng.integers(1, 6), int(rng.choice([200, 500, 1000, 5000]))
    alpha, beta = rng.choice([0, 0.2, 0.5], (2, d))
    exposure = str(rng.choice(["normal", "binary"]))
    scenario = am.Scenario(model=model, n=n, alpha=alpha, beta=beta, exposure=exposure)
    data = scenario.sample(int(rng.integers(2**32)))
    data = data.assign(id=range(n), age=rng.integers(18, 70, n), town=rng.integers(12, size=n))
    names, event = [f"m{k + 1}" for k in range(d)], "event" if model == "cox" else None
    return am.mediate(data, "x", names, "y", ["z1", "z2"], model=model, event=event)


def no_trait(rng: Generator, people: int, visits: int) -> am.Result:
    """People differ in M and in Y, but independently, so their own slope is the common one."""
    participant, x = np.repeat(np.arange(people), visits), halves(people * visits)
    m = 0.5 * x + alike(rng, participant, 0.4)
    own = rng.choice([0, 0.2, 0.5]) * m + rng.normal(0, 0.8, people)[participant]
    data = table(rng, "linear", own, x=x, m=m, participant=participant)
    return analyse(data, {"cluster": "participant", "robust": "CR2"})


def cases_and_controls(rng: Generator) -> am.Result:
    data = case_control(rng, "logistic", cases=300, controls=300)
    prevalence = data.attrs["prevalence"]
    return analyse(data.assign(z=rng.normal(size=600)), {"prevalence": prevalence})


def lost_at_random(rng: Generator) -> am.Result:
    m = rng.normal(size=400)
    data = table(rng, "linear", m, x=halves(400), m=m, z=rng.normal(size=400))
    return analyse(data.mask(rng.random(data.shape) < 0.1), {})


CR2 = {"cluster": "school", "robust": "CR2"}
ANALYSES: dict[str, Callable[[Generator], am.Result]] = {
    **{
        f"Independent rows, {model}": partial(independent, model=model)
        for model in ("linear", "logistic", "probit", "cox")
    },
    "30 even clusters, `cluster=` alone": lambda rng: analyse(
        trial(rng, "linear"), {"cluster": "school"}
    ),
    "20 clusters of unequal size, CR2": lambda rng: analyse(
        trial(rng, "linear", clusters=20, spread=0.5), CR2
    ),
    "30 clusters, CR2, logistic": lambda rng: analyse(frailty(rng, "logistic"), CR2),
    "60 people, 4 visits, no trait, CR2": partial(no_trait, people=60, visits=4),
    "30 people, 2 visits, no trait, CR2": partial(no_trait, people=30, visits=2),
    "Repeated measures, `within=`": lambda rng: analyse(
        crossover(rng, "linear"), {"within": "participant"}
    ),
    "A tenth of each column lost at random": lost_at_random,
    "Case-control, `prevalence=`": cases_and_controls,
}
