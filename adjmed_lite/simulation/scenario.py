"""`Scenario`: what to simulate, and how its rows are drawn."""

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

KINDS = ("normal", "binary")
ERRORS = ("normal", "skewed", "heavy")


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A design for simulated data. The defaults are those of the paper.

    With covariates Z, a confounder U ~ N(0, 1) that the analysis does not see, and errors e,
    mediator k and the outcome's linear predictor η are::

        M_k = alpha[k]·X + covariate_effect·ΣZ + confounder[0]·U + e_k
        η = intercept + direct·X + Σ beta[k]·M_k + covariate_effect·ΣZ + confounder[1]·U

    Parameters
    ----------
    model : {"linear", "logistic", "probit", "cox"}, default "linear"
        The outcome's model. A Cox model has a baseline hazard of 1.
    n : int, default 500
        The rows in each data set.
    alpha, beta : float or list of float, default 0
        The true paths: a number each, or one for each mediator.
    direct : float, default 0.5
        The exposure's direct effect on the outcome.
    intercept : float, default 0
        The outcome's intercept. For a yes/no outcome, it sets how common "yes" is.
    correlation : float, default 0.25
        The errors of mediators j and k have this correlation, to the power |j − k|.
    exposure : {"normal", "binary"}, default "normal"
        N(0, 1), or a fair coin.
    covariates : int or list of str, default 2
        How many N(0, 1) covariates, or "normal" or "binary" for each.
    covariate_effect : float, default 0.5
        Each covariate's effect on the mediators and on the outcome.
    mediator_sd, outcome_sd : float, default 1
        The SDs of the errors. The second is for a linear outcome.
    errors : {"normal", "skewed", "heavy"}, default "normal"
        Their shape: normal, exponential, or Student's t on 4 df. They always have mean 0 and
        the SD asked for.
    censoring : float, default 0.3
        The share of Cox times that a uniform censoring time cuts short.
    confounder : pair of float, default (0, 0)
        The hidden confounder's effect on the mediators, and on the outcome.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> scenario = am.Scenario(n=200, alpha=[0.3, 0], beta=[0.3, 0.3])
    >>> scenario.sample(seed=1).shape
    (200, 6)
    """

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
        """The number of mediators.

        Returns
        -------
        int
            The length of `alpha`, and of `beta`.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(alpha=[0.3, 0], beta=[0.3, 0.3]).d
        2
        """
        return len(self.alpha)

    @property
    def columns(self) -> int:
        """The number of terms in the outcome's model.

        Returns
        -------
        int
            It counts the intercept, the covariates, the exposure and the mediators.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(covariates=2).columns
        5
        """
        return 2 + len(self.covariates) + self.d

    @property
    def effects(self) -> Array:
        """The true indirect effects.

        Returns
        -------
        ndarray
            αβ for each mediator.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(alpha=[0.3, 0], beta=[0.3, 0.3]).effects
        array([0.09, 0.  ])
        """
        return np.multiply(self.alpha, self.beta)

    @property
    def coefficients(self) -> Array:
        """The true coefficients of the outcome's model.

        Returns
        -------
        ndarray
            Those of the intercept, the covariates, the exposure and the mediators, in that
            order.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(covariates=0, direct=0.5, beta=0.3).coefficients
        array([0. , 0.5, 0.3])
        """
        shared = [self.covariate_effect] * len(self.covariates)
        return np.array([self.intercept, *shared, self.direct, *self.beta])

    @property
    def error_factor(self) -> Array:
        """The Cholesky factor of the covariance of the mediators' errors.

        Returns
        -------
        ndarray
            The lower triangular L for which ``L @ L.T`` is that covariance.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> factor = am.Scenario(alpha=[0, 0], beta=[0, 0], correlation=0.6).error_factor
        >>> (factor @ factor.T).round(2).tolist()
        [[1.0, 0.6], [0.6, 1.0]]
        """
        lags = np.abs(np.subtract.outer(np.arange(self.d), np.arange(self.d)))
        return self.mediator_sd * np.linalg.cholesky(float(self.correlation) ** lags)

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some settings changed.

        Parameters
        ----------
        **changes
            Any arguments of `Scenario`, with their new values.

        Returns
        -------
        Scenario
            The copy. This scenario is unchanged.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(n=200).replace(n=1000).n
        1000
        """
        return replace(self, **changes)

    def sample(self, seed: int | None = None) -> pd.DataFrame:
        """Draw one simulated data set.

        Parameters
        ----------
        seed : int, optional
            The same seed gives the same rows. Without one, they differ each time.

        Returns
        -------
        DataFrame
            The exposure x, mediators m1…, covariates z1…, outcome y and, for Cox, event.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.Scenario(alpha=0.3, beta=0.3).sample(seed=1).head(2).round(2)
              x    m1    z1    z2     y
        0 -1.03 -1.78 -0.98 -0.82  0.02
        1  1.94 -0.74 -0.00 -2.68 -2.85
        """
        stack = draw(self, streams(check_seed(seed), 0, 1))
        covariates = [f"z{j + 1}" for j in range(len(self.covariates))]
        mediators = [f"m{k + 1}" for k in range(self.d)]
        table = pd.DataFrame(stack.columns[0, 1:].T, columns=[*covariates, "x", *mediators])
        table = table[["x", *mediators, *covariates]].assign(y=stack.outcome[0])
        return table if stack.event is None else table.assign(event=stack.event[0].astype(int))


# ──────────────────────────────
# Drawing the rows.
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
def _loadings(s: Scenario) -> Array:
    """Each mediator in terms of the covariates, the exposure and independent errors."""
    shared = np.full((s.d, len(s.covariates)), s.covariate_effect)
    return np.column_stack([shared, s.alpha, s.error_factor])


def _predictors(s: Scenario, rngs: list[np.random.Generator], n: int) -> tuple[Array, Array, Array]:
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
def censoring_bound(s: Scenario) -> float:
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


def draw(s: Scenario, rngs: list[np.random.Generator]) -> Sample:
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
