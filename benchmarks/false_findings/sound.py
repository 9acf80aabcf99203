"""Data that follow the model of their analysis, and so should seldom draw a caution."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import adjmed_lite as am

from .dependent_rows import before_and_after, crossover, frailty, tiring, trial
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


def with_covariates(rng: Generator) -> am.Result:
    """As `no_trait`, with an exposure and three covariates that differ by person and by visit."""
    participant = np.repeat(np.arange(40), 5)
    x, z1, z2, z3 = (alike(rng, participant, 0.5) for _ in range(4))
    m = 0.3 * x + 0.3 * z1 + alike(rng, participant, 0.4)
    own = rng.choice([0, 0.2, 0.5]) * m + 0.3 * z1 + rng.normal(0, 0.8, 40)[participant]
    data = table(rng, "linear", own, x=x, m=m, participant=participant, z1=z1, z2=z2, z3=z3)
    return analyse(data, {"cluster": "participant", "robust": "CR2"})


def panel(rng: Generator) -> am.Result:
    """48 states over 7 years, which differ from each other far more than they change."""
    state, year = np.repeat(np.arange(48), 7), np.arange(336) % 7
    x, z = alike(rng, state, 0.9), alike(rng, state, 0.5)
    m = 0.3 * x + alike(rng, state, 0.95)
    own = rng.choice([0, 0.2, 0.5]) * m + rng.normal(0, 1.5, 48)[state]
    data = table(rng, "linear", own, x=x, m=m, z=z, state=state, year=year)
    return analyse(data, {"cluster": "state", "robust": "CR2"})


def no_drift(rng: Generator) -> am.Result:
    alpha = float(rng.choice([0, 0.3, 0.6]))
    return analyse(before_and_after(rng, "linear", drift=0, alpha=alpha), WITHIN)


def seen_at_two_sites(rng: Generator) -> am.Result:
    """The same 30 people have both conditions at each site."""
    data = crossover(rng, "linear", trait=float(rng.choice([0, 0.5, 1])))
    return analyse(data.assign(site=data.index // 2 % 2), WITHIN)


def cases_and_controls(rng: Generator) -> am.Result:
    data = case_control(rng, "logistic", cases=300, controls=300)
    prevalence = data.attrs["prevalence"]
    return analyse(data.assign(z=rng.normal(size=600)), {"prevalence": prevalence})


def lost_at_random(rng: Generator) -> am.Result:
    m = rng.normal(size=400)
    data = table(rng, "linear", m, x=halves(400), m=m, z=rng.normal(size=400))
    return analyse(data.mask(rng.random(data.shape) < 0.1), {})


WITHIN = {"within": "participant"}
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
    "40 people, 5 visits, 3 covariates, no trait, CR2": with_covariates,
    "48 states, 7 years, 1 covariate, no trait, CR2": panel,
    "Before and after, no drift, `within=`": no_drift,
    "Six sessions, no drift, `within=`": lambda rng: analyse(tiring(rng, "linear", 0), WITHIN),
    "The same people at two sites, `within=`": seen_at_two_sites,
    "A tenth of each column lost at random": lost_at_random,
    "Case-control, `prevalence=`": cases_and_controls,
}
