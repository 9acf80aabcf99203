"""Designs with independent rows, to which the default models or tests do not do justice."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.random import Generator

import adjmed_lite as am
from adjmed_lite.inference.normal import Array

from .parts import Design, Remedy, Table, analyse, halves, table

N = 500


def curved(
    rng: Generator, model: str, curve: Callable[[Array], Array] = lambda z: 0.45 * (z**2 - 1)
) -> Table:
    """β = 0, and a covariate acts in a curve on both M and Y."""
    x, z = halves(N), rng.normal(size=N)
    return table(rng, model, curve(z), x=x, z=z, m=x + curve(z) + rng.normal(size=N))


def income(rng: Generator, model: str) -> Table:
    """β = 0, and a lognormal covariate acts on both M and Y through its logarithm."""
    data = curved(rng, model, curve=lambda z: 0.7 * z)
    return data.assign(z=np.exp(1.2 * data.z))


def curved_selection(rng: Generator, model: str) -> Table:
    """α = 0, and a covariate acts in a curve on both X and M."""
    z = rng.normal(size=N)
    x, m = 0.4 * z**2 + rng.normal(size=(2, N))
    return table(rng, model, m, x=x, z=z, m=m)


def curved_exposure(rng: Generator, model: str) -> Table:
    """β = 0, and the exposure acts in a curve on both M and Y."""
    x = rng.normal(size=N)
    return table(rng, model, 0.4 * x**2, x=x, m=x + 0.4 * x**2 + rng.normal(size=N))


def three_arms(rng: Generator, model: str) -> Table:
    """β = 0, and the middle arm does most for both M and Y."""
    x = np.arange(N) % 3
    effect = np.array([0, 1.5, 1])[x]
    return table(rng, model, effect, x=x + 1, m=effect + rng.normal(size=N))


def product(rng: Generator, model: str) -> Table:
    """α is 0 on average, and changes with z, whose values lie far from 0."""
    x, z = halves(N), rng.normal(5, 1, N)
    m = 0.3 * x * (z - 5) + rng.normal(size=N)
    return table(rng, model, m, x=x, z=z, zx=z * x, m=m)


def derived(rng: Generator, model: str) -> Table:
    """α = 0, and the product of X and M is among the covariates."""
    x, m = halves(N), rng.normal(2, 1, N)
    return table(rng, model, m, x=x, m=m, z=x * m)


def noisy_arm(rng: Generator, model: str) -> Table:
    """α = 0, and M varies twice as much in the smaller arm."""
    x = 1 * (np.arange(300) < 60)
    m = (1 + x) * rng.normal(size=300)
    return table(rng, model, m, x=x, m=m)


def noisy_extremes(rng: Generator, model: str) -> Table:
    """β = 0, and Y varies more where M is extreme."""
    x, error = halves(300), rng.normal(size=300)
    return Table({"x": x, "m": x + error, "y": (0.5 + np.abs(error)) * rng.normal(size=300)})


def counts(rng: Generator, model: str) -> Table:
    """β = 0, and Y is a count whose mean grows with a covariate, as does M's spread."""
    x, z = halves(N), rng.normal(size=N)
    m = x + np.exp(0.4 * z) * rng.normal(size=N)
    return Table({"x": x, "z": z, "m": m, "y": rng.poisson(np.exp(0.7 * z))})


def missing_code(rng: Generator, model: str) -> Table:
    """β = 0, and three people who answered nothing have 99 for M and Y."""
    data = table(rng, model, np.zeros(N), x=halves(N), m=8 * halves(N) + rng.normal(size=N))
    data.loc[:2, ["m", "y"]] = 99
    return data


def few_rows(rng: Generator, model: str) -> Table:
    m = rng.normal(size=12)
    return table(rng, model, 4 * m, x=halves(12), m=m)


def few_events(rng: Generator, model: str) -> Table:
    """β = 0, with 14 slopes for 80 rows."""
    x, others = halves(80), {f"z{k}": rng.normal(size=80) for k in range(12)}
    return table(rng, model, np.zeros(80), x=x, m=2 * x + rng.normal(size=80), **others)


def heavy_weights(rng: Generator, model: str) -> Table:
    """β = 0, with lognormal sampling weights."""
    x, w = halves(N), rng.lognormal(0, 1.5, N)
    return table(rng, model, np.zeros(N), x=x, m=2 * x + rng.normal(size=N), w=w)


def confounded(rng: Generator, model: str, reliability: float = 0) -> Table:
    """β = 0, and one variable raises both M and Y. z measures it with this reliability."""
    x, hidden = halves(N), rng.normal(size=N)
    z = np.sqrt(reliability) * hidden + np.sqrt(1 - reliability) * rng.normal(size=N)
    return table(rng, model, 0.7 * hidden, x=x, z=z, m=x + 0.7 * hidden + rng.normal(size=N))


def joint_covariates(rng: Generator, model: str) -> Table:
    """β = 0, and the product of two covariates raises both M and Y."""
    x, (z1, z2) = halves(N), rng.normal(size=(2, N))
    m = x + 0.5 * z1 * z2 + rng.normal(size=N)
    return table(rng, model, 0.5 * z1 * z2, x=x, z1=z1, z2=z2, m=m)


def _after(edit: Callable[[Table], Table]) -> Remedy:
    return lambda data, options, rng: analyse(edit(data), options)


def _square(name: str) -> tuple[str, Remedy]:
    return "Its square", _after(lambda d: d.assign(z_square=(d[name] - d[name].mean()) ** 2))


def _poisson(data: Table, options: dict[str, Any], rng: Generator) -> am.Result:
    columns = data.assign(const=1.0)[["const", "x", "z", "m"]]
    first = sm.OLS(data.m, columns.drop(columns="m")).fit()
    return am.from_models(first, sm.Poisson(data.y, columns).fit(disp=False))


CURVE, VARIANCES, ROBUST = ("curve",), ("unequal_variances",), ("`robust=True`", {"robust": True})

DESIGNS = [
    *(
        Design("A covariate acts in a curve on M and Y", model, curved, CURVE, _square("z"))
        for model in ("linear", "logistic", "probit", "cox")
    ),
    Design(
        "The same, in a slight curve",
        "linear",
        partial(curved, curve=lambda z: 0.15 * z**2),
        CURVE,
        _square("z"),
    ),
    Design(
        "The same, in an S",
        "linear",
        partial(curved, curve=lambda z: np.tanh(2 * z)),
        ("wave",),
        ("√n bands", _after(lambda d: d.assign(z_band=pd.qcut(d.z, isqrt(N))))),
    ),
    Design(
        "The same, through the logarithm of a skewed covariate",
        "linear",
        income,
        ("logarithm",),
        ("Its logarithm", _after(lambda data: data.assign(z_log=np.log(data.z)))),
    ),
    Design(
        "A covariate acts in a curve on X and M", "linear", curved_selection, CURVE, _square("z")
    ),
    Design("X acts in a curve on M and Y", "linear", curved_exposure, CURVE, _square("x")),
    Design(
        "Three arms as one slope",
        "linear",
        three_arms,
        ("arms",),
        ("`contrast=`", {"contrast": (2, 1)}),
    ),
    Design(
        "X times a covariate whose values lie far from 0",
        "linear",
        product,
        ("product",),
        ("Centre it", _after(lambda d: d.assign(zx=(d.z - d.z.mean()) * d.x))),
    ),
    Design(
        "X times M as a covariate", "linear", derived, ("derived",), ("Drop", {"covariates": []})
    ),
    Design("M varies more in the smaller arm", "linear", noisy_arm, VARIANCES, ROBUST),
    Design("Y varies more where M is extreme", "linear", noisy_extremes, VARIANCES, ROBUST),
    Design("A count", "linear", counts, ("count", *VARIANCES), ("A Poisson fit", _poisson)),
    Design(
        "99 for a missing answer",
        "linear",
        missing_code,
        ("missing_code",),
        ("Blank it", _after(lambda data: data.mask(data == 99))),
    ),
    Design("12 rows", "linear", few_rows, ("few_rows",), ("`use_t=True`", {"use_t": True})),
    *(
        Design(
            "14 slopes for 80 rows",
            model,
            few_events,
            ("few_events",),
            ("Fewer covariates", {"covariates": ["z0", "z1"]}),
        )
        for model in ("logistic", "cox")
    ),
    Design(
        "A few rows have most of the weight",
        "logistic",
        heavy_weights,
        ("heavy_weights",),
        ("Trim at the 90th centile", _after(lambda d: d.assign(w=d.w.clip(0, d.w.quantile(0.9))))),
        {"weights": "w"},
    ),
    Design("Two covariates act jointly on M and Y", "linear", joint_covariates),
    Design("A confounder, measured with error", "linear", partial(confounded, reliability=0.7)),
    Design("A hidden confounder", "linear", confounded),
]
