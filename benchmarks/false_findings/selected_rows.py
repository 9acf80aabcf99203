"""Designs in which some rows are more likely to be seen: case-control samples, and lost rows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, ndtr

import adjmed_lite as am

from .parts import IMPUTED_GROUPS, SAMPLING, Design, Table, analyse, halves, table

IMPUTATIONS = 5
DISEASES = {"logistic": (expit, -6.0, 1.0), "probit": (ndtr, -3.1, 0.4)}  # link, intercept, slope


def _risk(model: str, x: np.ndarray, m: np.ndarray, beta: float) -> np.ndarray:
    link, intercept, slope = DISEASES[model]
    return link(intercept + slope * (x + beta * m))


def case_control(
    rng: Generator, model: str, cases: int = 500, controls: int = 500, alpha: float = 0
) -> Table:
    """X and M both cause a rare disease, and α = 0; or else α is strong, and β = 0."""
    # The population, on a fine grid: so that sampling it, and its prevalence, are exact.
    x, error = (grid.ravel() for grid in np.meshgrid([0, 1], np.linspace(-6, 6, 4001)))
    share, m = np.exp(-(error**2) / 2), alpha * x + error
    risk = _risk(model, x, m, beta=0 if alpha else 1)
    parts = [
        rng.choice(len(x), count, p=chance / chance.sum())
        for count, chance in [(cases, share * risk), (controls, share * (1 - risk))]
    ]
    rows = np.concatenate(parts)
    data = Table({"x": x[rows], "m": m[rows], "y": np.repeat([1, 0], [cases, controls])})
    data.attrs["prevalence"] = np.average(risk, weights=share)
    return data


def two_risk_factors(rng: Generator, model: str) -> Table:
    """100 cases and 100 controls of a rare disease, which X and a covariate cause. β = 0."""
    x, z = rng.normal(size=(2, 30_000))
    risk = expit(-6 + x + 0.8 * z)
    people = Table({"x": x, "z": z, "y": 1 * (rng.random(len(x)) < risk)})
    data = people.groupby("y").head(100)
    data = data.assign(m=0.8 * data.x + rng.normal(size=len(data)))
    data.attrs["prevalence"] = risk.mean()
    return data


def _with_prevalence(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return analyse(data, options | {"prevalence": data.attrs["prevalence"]})


def dropout(rng: Generator, model: str, lost: str = "m", share: float = 0.5) -> Table:
    """α = 0, and X and M both raise Y. The higher Y is, the more likely a value is missing."""
    x, m = halves(600), rng.normal(size=600)
    data = table(rng, model, 1.5 * (x - 0.5) + m, x=x, m=m)
    chance = 2 * share * expit(2 * (data.y - data.y.mean()) / data.y.std())
    return data.assign(**{lost: data[lost].mask(rng.random(600) < chance)})


def withheld(rng: Generator, model: str) -> Table:
    """α = 0, and treated people with a low mediator often do not report it."""
    x, m = halves(600), rng.normal(size=600)
    lost = (x == 1) & (rng.random(600) < expit(-2 * m))
    return table(rng, model, m, x=x, m=np.where(lost, np.nan, m))


def _imputed(data: Table, rng: Generator) -> list[Table]:
    """Copies in which the incomplete column is drawn from its regression on the others."""
    name = data.isna().any().idxmax()
    known, y = data[name].notna().to_numpy(), data[name].dropna().to_numpy()
    others = np.column_stack([np.ones(len(data)), data.drop(columns=name)])
    inverse = np.linalg.inv(others[known].T @ others[known])
    coef = inverse @ others[known].T @ y
    squares, copies = ((y - others[known] @ coef) ** 2).sum(), []
    for _ in range(IMPUTATIONS):
        sd = np.sqrt(squares / rng.chisquare(len(y) - len(coef)))
        drawn = others @ rng.multivariate_normal(coef, sd**2 * inverse)
        drawn += rng.normal(0, sd, len(data))
        copies.append(data.assign(**{name: np.where(known, data[name], drawn)}))
    return copies


def _impute_and_pool(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return am.pool(analyse(copy, options) for copy in _imputed(data, rng))


def diary_with_gaps(rng: Generator, model: str) -> Table:
    """β = 0, a trait raises both M and Y of 30 people, and 30% of M is lost by chance."""
    participant, x = np.repeat(np.arange(30), 6), halves(180)
    hidden = rng.normal(size=30)[participant]
    m = 1.2 * x + 1.2 * hidden + rng.normal(size=180)
    m[rng.random(180) < 0.3] = np.nan
    return table(rng, model, 1.4 * hidden, x=x, m=m, participant=participant)


def _impute_without_people(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    copies = _imputed(data.drop(columns="participant"), rng)
    return am.pool(analyse(copy.assign(participant=data.participant), options) for copy in copies)


def _impute_with_people(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    """As lesson 20 does: a term for each person. One with no M at all cannot be imputed."""
    data = data[data.groupby("participant").m.transform("count") > 0]
    terms = pd.get_dummies(data, columns=["participant"], drop_first=True, dtype=float)
    return am.pool(analyse(data.assign(m=copy.m), options) for copy in _imputed(terms, rng))


def stacked(rng: Generator, model: str) -> Table:
    """Five imputed copies of 100 rows, in one table. A fifth of the mediator was missing."""
    m = rng.normal(size=100)
    data = table(rng, model, m, x=halves(100), m=np.where(rng.random(100) < 0.2, np.nan, m))
    return pd.concat(_imputed(data, rng), keys=range(1, 6), names=["copy", None]).reset_index(0)


def _pool(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    return am.pool(analyse(copy, options) for _, copy in data.groupby("copy"))


PREVALENCE = "`prevalence=`", _with_prevalence
IMPUTE = "Impute, and `pool`", _impute_and_pool
LOST = "lost_rows", "lost_outcomes"

DESIGNS = [
    Design("Case-control, 500 of each", "logistic", case_control, (SAMPLING,), PREVALENCE),
    Design("Case-control, 500 of each", "probit", case_control, (SAMPLING,), PREVALENCE),
    Design(
        "Case-control, 100 of each, where β = 0",
        "logistic",
        partial(case_control, cases=100, controls=100, alpha=1),
        (SAMPLING,),
        PREVALENCE,
    ),
    Design(
        "The same, with a strong covariate", "logistic", two_risk_factors, (SAMPLING,), PREVALENCE
    ),
    Design(
        "Case-control, 100 cases and 1,200 controls",
        "logistic",
        partial(case_control, cases=100, controls=1200),
        (SAMPLING,),
        PREVALENCE,
    ),
    Design(
        "Case-control, 100 cases and 1,150 controls",
        "logistic",
        partial(case_control, cases=100, controls=1150),
        (SAMPLING,),
        PREVALENCE,
    ),
    Design("Half of M lost, according to Y", "linear", dropout, LOST, IMPUTE),
    Design("Half of M lost, according to Y", "logistic", dropout, LOST, IMPUTE),
    Design("15% of M lost, according to Y", "linear", partial(dropout, share=0.15), LOST, IMPUTE),
    Design("Half of Y lost, according to Y", "linear", partial(dropout, lost="y"), LOST, IMPUTE),
    Design("M lost according to M itself, in one arm", "linear", withheld, LOST, IMPUTE),
    Design(
        "A diary with gaps, imputed without the people; `within=`",
        "linear",
        diary_with_gaps,
        (IMPUTED_GROUPS,),
        ("Impute with the people", _impute_with_people),
        {"within": "participant"},
        first=_impute_without_people,
    ),
    Design("Five imputations, stacked", "linear", stacked, ("imputations",), ("`pool`", _pool)),
]
