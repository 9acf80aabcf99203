"""Designs whose rows are not independent: clusters, repeated measures and copies."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from lifelines import CoxPHFitter
from numpy.random import Generator
from statsmodels.discrete.conditional_models import ConditionalLogit

import adjmed_lite as am

from .parts import Design, Table, alike, analyse, halves, table

CR2 = "CR2", {"cluster": "school", "robust": "CR2"}
WITHIN = "`within=`", {"within": "participant", "cluster": None, "factors": None}
UNEVEN = ("uneven_clusters",)
BY_SCHOOL, BY_PERSON = {"cluster": "school"}, {"cluster": "participant"}


def trial(
    rng: Generator,
    model: str,
    clusters: int = 30,
    treated: int | None = None,
    spread: float = 0,
    covariates: int = 0,
) -> Table:
    """Whole clusters are randomised, and α = 0. Their sizes are lognormal, around 20."""
    sizes = np.ceil(20 * rng.lognormal(0, spread, clusters)).astype(int)
    school = np.repeat(np.arange(clusters), sizes)
    x, m = 1 * (school < (treated or clusters // 2)), alike(rng, school, 0.2)
    others = {f"z{k}": rng.normal(size=clusters)[school] for k in range(covariates)}
    return table(rng, model, m, x=x, m=m, school=school, **others)


def weighted_trial(rng: Generator, model: str) -> Table:
    """Each of 20 clusters has its own sampling weight."""
    data = trial(rng, model, clusters=20)
    return data.assign(w=rng.lognormal(0, 0.6, 20)[data.school])


def frailty(rng: Generator, model: str, clusters: int = 30, spread: float = 0) -> Table:
    """β = 0, and clusters of about 15 differ at random in the mediator and in their risk."""
    sizes = np.ceil(15 * rng.lognormal(0, spread, clusters)).astype(int)
    school = np.repeat(np.arange(clusters), sizes)
    x = halves(len(school))
    m = x + alike(rng, school, 0.3)
    return table(rng, model, 0.6 * rng.normal(size=clusters)[school], x=x, m=m, school=school)


def sites(rng: Generator, model: str) -> Table:
    """Each of 6 sites has both arms and its own α. The mean α is 0."""
    school = np.repeat(np.arange(6), 50)
    x = halves(300)
    m = rng.normal(0, 0.5, 6)[school] * x + rng.normal(size=300)
    return table(rng, model, m, x=x, m=m, school=school)


def classes(rng: Generator, model: str) -> Table:
    data = trial(rng, model)
    return data.assign(classroom=data.index // 5)


def school_confounder(rng: Generator, model: str) -> Table:
    """In a cluster trial with β = 0, something about each school raises both M and Y."""
    school = np.repeat(np.arange(30), 20)
    x, hidden = school % 2, rng.normal(0, 0.7, 30)[school]
    m = 1.5 * x + hidden + rng.normal(size=600)
    return table(rng, model, hidden, x=x, m=m, school=school)


def crossover(
    rng: Generator, model: str, people: int = 30, visits: int = 4, trait: float = 1
) -> Table:
    """Everyone is seen in both conditions, and β = 0. A stable trait raises both M and Y."""
    participant = np.repeat(np.arange(people), visits)
    x, hidden = halves(len(participant)), rng.normal(0, trait, people)[participant]
    m = 1.5 * x + hidden + rng.normal(size=len(x))
    return table(rng, model, hidden, x=x, m=m, participant=participant)


def own_slopes(rng: Generator, model: str) -> Table:
    """Each of 20 people, seen 12 times, has their own α. The mean α is 0."""
    participant, x = np.repeat(np.arange(20), 12), halves(240)
    m = rng.normal(0, 0.7, 20)[participant] * x + rng.normal(size=240)
    return table(rng, model, m, x=x, m=m, participant=participant)


def diary(rng: Generator, model: str) -> Table:
    """α = 0, and a stable trait raises both a person's daily exposure and their mediator."""
    participant = np.repeat(np.arange(40), 5)
    hidden = rng.normal(size=40)[participant]
    x, m = hidden + rng.normal(size=(2, 200))
    return table(rng, model, m, x=x, m=m, participant=participant)


def before_and_after(rng: Generator, model: str, drift: float = 0.6, alpha: float = 0) -> Table:
    """Half of 100 people are treated at the second of two visits. Everyone's M rises meanwhile."""
    participant, visit = np.repeat(np.arange(100), 2), halves(200)
    x, hidden = visit * (participant < 50), rng.normal(size=100)[participant]
    m = alpha * x + drift * visit + hidden + rng.normal(0, 0.7, 200)
    return table(rng, model, m + hidden, x=x, m=m, participant=participant, v3=visit + 1)


def tiring(rng: Generator, model: str, drift: float = 0.3) -> Table:
    """β = 0, the conditions come in a random order, and M and Y both rise over six sessions."""
    participant, session = np.repeat(np.arange(30), 6), np.arange(180) % 6
    x = rng.permuted(halves(180).reshape(30, 6), axis=1).ravel()
    m = 1.5 * x + drift * session + alike(rng, participant, 0.5)
    return table(rng, model, drift * session, x=x, m=m, participant=participant, session=session)


def numbered_by_site(rng: Generator, model: str) -> Table:
    """Each of two sites numbers its 30 people from 0."""
    data = crossover(rng, model, people=60, visits=2, trait=1.4)
    return data.assign(site=data.participant // 30, participant=data.participant % 30)


def outcome_once(rng: Generator, model: str) -> Table:
    """β = 0, and one Y for each of 60 people is copied to their six weekly rows."""
    participant = np.repeat(np.arange(60), 6)
    x, y = participant % 2, rng.normal(size=60)[participant]
    m = 1.5 * x + alike(rng, participant, 0.5)
    return Table({"x": x, "m": m, "y": y, "participant": participant})


def copied(rng: Generator, model: str) -> Table:
    """Each row is in the table three times, as after a faulty merge."""
    m = rng.normal(size=100)
    return pd.concat([table(rng, model, m, x=halves(100), m=m)] * 3, ignore_index=True)


def _with_cluster_mean(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    data = data.assign(const=1.0, mean=data.groupby("school").m.transform("mean"))
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": data.school}}
    first = sm.OLS(data.m, data[["const", "x"]]).fit(**errors)
    return am.from_models(first, sm.OLS(data.y, data[["const", "x", "m", "mean"]]).fit(**errors))


def _conditional(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    people = pd.get_dummies(data.participant, prefix="person", dtype=float)
    first = sm.OLS(data.m, people.assign(x=data.x)).fit()
    if "event" in data:
        second = CoxPHFitter().fit(data, "y", "event", strata="participant")
    else:
        second = ConditionalLogit(data.y, data[["x", "m"]], groups=data.participant).fit(disp=False)
    return am.from_models(first, second)


def _with_unique_ids(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return analyse(data.assign(participant=data.groupby(["site", "participant"]).ngroup()), options)


def _one_row_each(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return analyse(data.groupby("participant", as_index=False).mean(), options)


def _without_copies(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return am.mediate(data.drop_duplicates(), "x", "m", "y")


def _plain_clusters(name: str, model: str, draw: Any, **options: Any) -> Design:
    return Design(f"`cluster=` alone: {name}", model, draw, UNEVEN, CR2, BY_SCHOOL | options)


DESIGNS = [
    _plain_clusters("30 clusters of 20, 15 treated", "linear", trial),
    _plain_clusters("40, 5 treated", "linear", partial(trial, clusters=40, treated=5)),
    _plain_clusters("30, 2 treated", "linear", partial(trial, treated=2)),
    _plain_clusters(
        "12, with 3 covariates of the cluster", "linear", partial(trial, clusters=12, covariates=3)
    ),
    _plain_clusters(
        "20, with 3 covariates of the cluster", "linear", partial(trial, clusters=20, covariates=3)
    ),
    _plain_clusters("20 of unequal size", "linear", partial(trial, clusters=20, spread=0.8)),
    _plain_clusters("20 with unequal weights", "linear", weighted_trial, weights="w"),
    _plain_clusters("6 sites, each with its own α", "linear", sites),
    _plain_clusters("30 with a shared risk", "logistic", frailty),
    _plain_clusters("12 with a shared risk", "logistic", partial(frailty, clusters=12)),
    _plain_clusters(
        "20 of unequal size, with a shared risk",
        "probit",
        partial(frailty, clusters=20, spread=0.8),
    ),
    _plain_clusters("30 with a shared risk", "cox", frailty),
    _plain_clusters("12 with a shared risk", "cox", partial(frailty, clusters=12)),
    Design("Clusters not declared; the column is `school`", "linear", trial, ("clusters",), CR2),
    Design(
        "Clusters not declared; the column is `v7`",
        "logistic",
        lambda rng, model: trial(rng, model).rename(columns={"school": "v7"}),
        ("clusters",),
        ("CR2", {"cluster": "v7", "robust": "CR2"}),
    ),
    Design(
        "Clusters that no column records",
        "linear",
        lambda rng, model: trial(rng, model).drop(columns="school"),
    ),
    Design(
        "Classes declared, but schools randomised",
        "linear",
        classes,
        ("wider_clusters",),
        ("CR2 by school", CR2[1]),
        {"cluster": "classroom", "robust": "CR2"},
    ),
    Design(
        "Cluster trial; a trait of the school behind M and Y",
        "linear",
        school_confounder,
        ("between_clusters",),
        ("The cluster's mean of M", _with_cluster_mean),
        CR2[1],
    ),
    Design("Repeated measures, not declared", "linear", crossover, ("repeated_measures",), WITHIN),
    Design(
        "Repeated measures with `cluster=`: 60 people, 3 visits",
        "linear",
        partial(crossover, people=60, visits=3, trait=1.5),
        ("within_between",),
        WITHIN,
        BY_PERSON,
    ),
    Design(
        "The same: 30 people, 4 visits", "linear", crossover, ("within_between",), WITHIN, BY_PERSON
    ),
    Design(
        "The same: 30 people, 2 visits",
        "linear",
        partial(crossover, visits=2),
        ("within_between",),
        WITHIN,
        BY_PERSON,
    ),
    Design(
        "The same: 60 people, 4 visits, a weak trait",
        "linear",
        partial(crossover, people=60, trait=0.5),
        ("within_between",),
        WITHIN,
        BY_PERSON,
    ),
    Design(
        "A diary with `cluster=`; the trait is behind X and M",
        "linear",
        diary,
        ("within_between",),
        WITHIN,
        BY_PERSON,
    ),
    Design(
        "Repeated measures, with the person as a factor",
        "linear",
        own_slopes,
        ("person_as_factor",),
        WITHIN,
        {"covariates": "participant", "factors": "participant"},
    ),
    Design(
        "Repeated measures with `cluster=`: 40 people, 4 visits",
        "logistic",
        partial(crossover, people=40, trait=1.5),
        ("within_between_other",),
        ("A conditional fit", _conditional),
        BY_PERSON,
    ),
    Design(
        "Repeated measures, not declared",
        "cox",
        partial(crossover, people=10, visits=12),
        ("repeated_other",),
        ("A stratified fit", _conditional),
    ),
    Design(
        "Before and after with `within=`; M drifts over time",
        "linear",
        before_and_after,
        ("drift",),
        ("The visit as a covariate", {"covariates": "v3"}),
        WITHIN[1],
    ),
    Design(
        "The same, and no column records the visit",
        "linear",
        lambda rng, model: before_and_after(rng, model).drop(columns="v3"),
        options=WITHIN[1],
    ),
    Design(
        "Six sessions with `within=`; M and Y drift",
        "linear",
        tiring,
        ("drift",),
        ("The session as a factor", {"covariates": "session", "factors": "session"}),
        WITHIN[1],
    ),
    Design(
        "Ids that restart at each site, with `within=`",
        "linear",
        numbered_by_site,
        ("shared_ids",),
        ("Unique ids", _with_unique_ids),
        WITHIN[1],
    ),
    Design(
        "Y measured once, and copied to each week's row",
        "linear",
        outcome_once,
        ("measured_once",),
        ("One row each", _one_row_each),
    ),
    Design("Each row three times", "linear", copied, ("repeated_rows",), ("Drop", _without_copies)),
]
