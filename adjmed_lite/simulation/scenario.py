"""What to simulate, and how its rows are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, exprel, log_ndtr, ndtr

from ..errors import InputError, check_choice, check_count, check_finite, check_number, check_seed
from ..fitting import MODELS
from ..fitting.sample import Sample
from ..inference.normal import Array, Mask

# ──────────────────────────────
# The numbers that describe simulated data: their checks, and what follows from them.

KINDS = ("normal", "binary")
ERRORS = ("normal", "skewed", "heavy")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The fields of a `Scenario`, which describes them."""

    model: str = "linear"
    n: int = 500
    alpha: Any = 0.0
    beta: Any = 0.0
    direct: float = 0.5
    intercept: float = 0.0
    correlation: float = 0.25
    exposure: str = "normal"
    covariates: Any = 2
    covariate_effect: float = 0.5
    mediator_sd: float = 1.0
    outcome_sd: float = 1.0
    errors: str = "normal"
    censoring: float = 0.3
    confounder: Sequence[float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        check_choice("exposure", self.exposure, KINDS)
        check_choice("errors", self.errors, ERRORS)
        check_number("correlation", self.correlation, -1, 1)
        for name in ("direct", "intercept", "covariate_effect"):
            check_number(name, getattr(self, name))
        for name in ("mediator_sd", "outcome_sd"):
            check_number(name, getattr(self, name), 1e-3, 1e3)
        if self.censoring != 0:
            check_number("censoring", self.censoring, 0, 1)

        def store(name: str, value: Any) -> None:  # tuples keep a scenario hashable
            object.__setattr__(self, name, value)

        for name in ("alpha", "beta", "confounder"):
            store(name, tuple(check_finite(name, getattr(self, name)).ravel().tolist()))
        if len(self.alpha) != len(self.beta) or not self.alpha:
            raise InputError(
                f"alpha has {len(self.alpha)} values and beta {len(self.beta)}. "
                "Give one of each for every mediator."
            )
        if len(self.confounder) != 2:
            raise InputError(
                "confounder must be two numbers: its effect on the mediators and on the outcome."
            )
        kinds = self.covariates
        if not isinstance(kinds, list | tuple):
            kinds = ["normal"] * check_count("covariates", kinds, 0)
        for kind in kinds:
            check_choice("covariates", kind, KINDS)
        store("covariates", tuple(kinds))
        store("n", check_count("n", self.n, self.columns + 2))

    @property
    def d(self) -> int:
        """The number of mediators."""
        return len(self.alpha)

    @property
    def columns(self) -> int:
        """The width of the outcome's design: intercept, covariates, exposure, mediators."""
        return 2 + len(self.covariates) + self.d

    @property
    def effects(self) -> Array:
        """The true αβ of each mediator."""
        return np.multiply(self.alpha, self.beta)

    @property
    def coefficients(self) -> Array:
        """The outcome's true coefficients, in the order of `columns`."""
        shared = [self.covariate_effect] * len(self.covariates)
        return np.array([self.intercept, *shared, self.direct, *self.beta])

    @property
    def error_factor(self) -> Array:
        """The Cholesky factor of the covariance of the mediators' errors."""
        lags = np.abs(np.subtract.outer(np.arange(self.d), np.arange(self.d)))
        return self.mediator_sd * np.linalg.cholesky(float(self.correlation) ** lags)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return replace(self, **changes)


# ──────────────────────────────
# Simulated data sets, row by row.
#
# Every variable is a function of standard normal draws, and each repetition has its own stream,
# filled one row at a time. So with a given seed, changing a path changes no draw, and a larger n
# only adds rows to the same data set.


def streams(seed: int, start: int, stop: int) -> list[np.random.Generator]:
    """The random streams of these repetitions."""
    # The same as seeding each with [repetition, seed], but NumPy takes 32-bit words faster.
    words = [seed >> shift & 0xFFFFFFFF for shift in range(0, max(seed.bit_length(), 1), 32)]
    keys = np.array([[k, *words] for k in range(start, stop)], dtype=np.uint32)
    return [np.random.Generator(np.random.PCG64(key)) for key in keys]


def _errors(kind: str, z: Array) -> Array:
    """Turn standard normals into errors of another shape, with mean 0 and SD 1."""
    if kind == "skewed":
        return -log_ndtr(-z) - 1
    if kind == "heavy":  # the quantile function of t on 4 df has a closed form
        root = 2 * np.sqrt(ndtr(z) * ndtr(-z)).clip(max=0.5)
        return np.sign(z) * np.sqrt(2 * (np.cos(np.arccos(root) / 3) / root - 1))
    return z


@lru_cache(maxsize=4)
def _loadings(s: Parameters) -> Array:
    """Each mediator in terms of the covariates, the exposure and independent errors."""
    shared = np.full((s.d, len(s.covariates)), s.covariate_effect)
    return np.column_stack([shared, s.alpha, s.error_factor])


def _predictors(
    s: Parameters, rngs: list[np.random.Generator], n: int
) -> tuple[Array, Array, Array]:
    """The design, the outcome's linear predictor, and the normals left for the outcome."""
    p, q = s.columns, len(s.covariates)
    noise = 2 if s.model == "cox" else 1
    draws = np.empty((len(rngs), n, p + noise))  # the first of each row is the confounder
    for rng, block in zip(rngs, draws, strict=True):
        rng.standard_normal(out=block)
    columns = draws[..., :p].mT.copy()
    hidden = draws[..., 0]
    columns[:, 0] = 1
    for j, kind in enumerate([*s.covariates, s.exposure], start=1):
        if kind == "binary":
            columns[:, j] = columns[:, j] > 0
    columns[:, q + 2 :] = _errors(s.errors, columns[:, q + 2 :])
    columns[:, q + 2 :] = _loadings(s) @ columns[:, 1:]
    if s.confounder[0]:
        columns[:, q + 2 :] += s.confounder[0] * hidden[:, None]
    eta = s.coefficients @ columns
    if s.confounder[1]:
        eta += s.confounder[1] * hidden
    return columns, eta, draws[..., p:]


@lru_cache(maxsize=32)
def censoring_bound(s: Parameters) -> float:
    """The c₀ for which C ~ U(0, c₀) censors the share of times that the scenario asks for.

    At hazard h that share is (1 − exp(−h c₀)) / (h c₀). It is averaged over one fixed set of
    40,000 rows, which leaves an error of about 0.001.
    """
    rng = np.random.default_rng(0)
    eta = np.concatenate([_predictors(s, [rng], 4000)[1][0] for _ in range(10)]).clip(-300, 300)

    def excess(log_bound: float) -> float:
        return float(exprel(-np.exp(eta + log_bound)).mean()) - s.censoring

    return float(np.exp(brentq(excess, -400, 400, xtol=1e-6)))


def logistic_outcome(z: Array, eta: Array) -> Mask:
    """Φ(z) < expit(eta), which is true with probability expit(eta).

    Φ is slow. The logit of Φ(z) lies between 1.59 z and 1.6 z + 0.08 z³, which settles
    nearly every row without it.
    """
    z = z.copy()  # contiguous
    outcome = 1.59 * z < eta
    close = np.flatnonzero(outcome != (z * (1.6 + 0.08 * z * z) < eta))
    outcome.put(close, ndtr(z.take(close)) < expit(eta.take(close)))
    return outcome


def draw(s: Parameters, rngs: list[np.random.Generator]) -> Sample:
    """A stack of data sets, one from each stream."""
    columns, eta, noise = _predictors(s, rngs, s.n)
    z = noise[..., 0]
    if s.model == "linear":
        return Sample(columns, s.d, eta + s.outcome_sd * _errors(s.errors, z))
    if s.model == "probit":
        return Sample(columns, s.d, (z < eta).astype(float))
    if s.model == "logistic":
        return Sample(columns, s.d, logistic_outcome(z, eta).astype(float))
    eta = eta.clip(-300, 300)
    # The radius of a pair of normals gives an exponential; its angle, an independent uniform.
    time = (z * z + noise[..., 1] ** 2) / 2 * np.exp(-eta)
    if not s.censoring:
        return Sample(columns, s.d, time, np.ones_like(time))
    limit = censoring_bound(s) * np.abs(np.arctan2(z, noise[..., 1])) / np.pi
    return Sample(columns, s.d, np.minimum(time, limit), (time <= limit).astype(float))


def draw_table(s: Parameters, seed: int | None) -> pd.DataFrame:
    stack = draw(s, streams(check_seed(seed), 0, 1))
    covariates = [f"z{j + 1}" for j in range(len(s.covariates))]
    mediators = [f"m{k + 1}" for k in range(s.d)]
    table = pd.DataFrame(stack.columns[0, 1:].T, columns=[*covariates, "x", *mediators])
    table = table[["x", *mediators, *covariates]].assign(y=stack.outcome[0])
    return table if stack.event is None else table.assign(event=stack.event[0].astype(int))


# ──────────────────────────────
# What to simulate.

__all__ = ["ERRORS", "KINDS", "Scenario"]


@dataclass(frozen=True, kw_only=True)
class Scenario(Parameters):
    """A design for simulated data. The defaults are those of the paper.

    Mediator k is M_k = alpha[k]·X + covariate_effect·ΣZ + confounder[0]·U + e_k. The linear
    predictor of the outcome is intercept + direct·X + Σ beta[k]·M_k + covariate_effect·ΣZ +
    confounder[1]·U, where U ~ N(0, 1) is hidden from the analysis.

    Parameters
    ----------
    model : "linear", "logistic", "probit" or "cox" (unit baseline hazard).
    alpha, beta : a number each, or one number per mediator.
    correlation : the errors e_j and e_k have correlation ** |j − k|.
    exposure : "normal" for N(0, 1), or "binary" for a fair coin.
    covariates : how many N(0, 1) covariates, or "normal" or "binary" for each.
    mediator_sd, outcome_sd : the errors' SDs; the second is for the linear model.
    errors : "normal", "skewed" (exponential) or "heavy" (Student's t on 4 df), always with
        mean 0 and the SD asked for.
    censoring : the share of Cox times cut short by a uniform censoring time.

    >>> Scenario(alpha=[0.3, 0], beta=[0.3, 0.3]).effects
    array([0.09, 0.  ])
    """

    def sample(self, seed: int | None = None) -> pd.DataFrame:
        """One simulated data set: x, m1…, z1…, y and, for Cox, event."""
        return draw_table(self, seed)
