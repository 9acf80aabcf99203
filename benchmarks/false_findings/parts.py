"""What the simulated designs are made of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

import adjmed_lite as am
from adjmed_lite.inference.normal import Array

Table: TypeAlias = pd.DataFrame
Remedy = Callable[[Table, dict[str, Any], Generator], am.Result]
SAMPLING = "sampling"  # stands for the question of how rows were sampled, which is no `Doubt`
IMPUTED_GROUPS = "imputed groups"  # and for what the design sentence asks of an imputation model


@dataclass(frozen=True)
class Design:
    """A study with no mediation: one path is zero, and the other is strong.

    `options` are those of the analysis that a user might first run. `causes` are the kinds of
    doubt that name what is wrong with it. `remedy` is the one that they name: its text, and
    either more options or a function that does the analysis. `first` is such a function for
    a first analysis that is more than one call.
    """

    name: str
    model: str
    draw: Callable[[Generator, str], Table]
    causes: tuple[str, ...] = ()
    remedy: tuple[str, dict[str, Any] | Remedy] | None = None
    options: dict[str, Any] = field(default_factory=dict)
    first: Remedy | None = None


def analyse(data: Table, options: dict[str, Any]) -> am.Result:
    """Every column whose name starts with z is a covariate, unless the options say otherwise."""
    usual: dict[str, Any] = {"covariates": [name for name in data if name.startswith("z")]}
    if "event" in data:
        usual["event"] = "event"
    return am.mediate(data, "x", "m", "y", **usual | options)


def table(rng: Generator, model: str, predictor: Array, **columns: Any) -> Table:
    """The columns, and an outcome with this linear predictor. About 30% of times are censored."""
    n = len(predictor)
    if model == "cox":
        time, censoring = rng.exponential(np.exp(-predictor)), rng.exponential(2.5, n)
        return Table(columns | {"y": np.minimum(time, censoring), "event": 1 * (time < censoring)})
    if model == "logistic":
        return Table(columns | {"y": 1 * (rng.random(n) < expit(predictor))})
    y = predictor + rng.normal(size=n)
    return Table(columns | {"y": 1 * (y > 0) if model == "probit" else y})


def alike(rng: Generator, groups: np.ndarray, icc: float) -> Array:
    """Standard normal errors with this correlation within groups."""
    shared = rng.normal(size=groups.max() + 1)[groups]
    return np.sqrt(icc) * shared + np.sqrt(1 - icc) * rng.normal(size=len(groups))


def halves(n: int) -> np.ndarray:
    """A 0/1 exposure, for half of n rows."""
    return np.arange(n) % 2
