"""Simulated populations, studies of them, and their true effects. Nothing here uses the package.

A covariate z acts on the exposure, the mediators and the outcome. Every error is made from a
standard normal variable, so that rows can share a part of it and still follow their model.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import stats
from scipy.special import expit, ndtr, ndtri

Array = NDArray[Any]

OPTIONS = {
    "outcome": ("linear", "logistic", "probit", "cox"),
    "mediator": ("normal", "skewed", "yes/no", "count"),
    "mediators": (1, 2),
    "exposure": ("two arms", "three arms", "measured"),
    "design": ("plain", "weights", "clusters", "within", "case-control"),
    "data": ("complete", "pooled"),
}
ERRORS = {
    "linear": stats.norm,
    "probit": stats.norm,
    "logistic": stats.logistic,
    "cox": stats.gumbel_r,  # of minus the log of an exponential time
}
GROUP_SIZES = {"clusters": 10, "within": 4}
GROUP_SHARES = {"clusters": 0.2, "within": 0.5}  # of the variance of an error
ARMS = {0.0: "usual", 0.3: "low", 1.0: "high"}  # by their dose
MEASURED_CHANGE = (1.0, -0.5)
POPULATION = 400_000
COPIES = 3


class Cell(NamedTuple):
    """One choice from each of `OPTIONS`."""

    outcome: str
    mediator: str
    mediators: int
    exposure: str
    design: str
    data: str


@dataclass(frozen=True)
class People:
    """All that is random. The first mediator's error is `given` plus `own`."""

    group: Array
    z: Array
    x: Array
    trait: Array
    given: Array
    own: Array
    second_error: Array
    outcome_shared: Array
    outcome_own: Array

    def rows(self, chosen: Array) -> "People":
        return People(**{name: values[chosen] for name, values in vars(self).items()})


@dataclass(frozen=True)
class World:
    """A cell's population. `zero` names a path of the first mediator that is absent.

    If `biased`, a hidden cause joins that mediator to the outcome, and it is recorded with noise.
    """

    cell: Cell
    zero: str | None = None
    biased: bool = False

    @property
    def beta(self) -> float:
        if self.zero == "beta":
            return 0
        return (1.2 if self.cell.mediator == "yes/no" else 0.5) * self.steepness

    @property
    def steepness(self) -> float:
        """A probit's risks rise faster than a logit's."""
        return 0.6 if self.cell.outcome == "probit" else 1

    @property
    def noise(self) -> float:
        """The SD of the noise in the recorded mediator, where a reliability has a meaning."""
        has_reliability = self.cell.mediator != "yes/no" and self.cell.design != "within"
        return 0.4 if self.biased and has_reliability else 0

    @property
    def outcome_share(self) -> float:
        """The part of the variance of the outcome's error that a cluster shares."""
        return GROUP_SHARES["clusters"] if self.cell.design == "clusters" else 0

    @property
    def own_sd(self) -> float:
        """What is left of the first mediator's error, beside its group's and the other's parts."""
        return np.sqrt(0.8 - GROUP_SHARES.get(self.cell.design, 0))

    def people(self, n: int, rng: Generator) -> People:
        design = self.cell.design
        group, share = np.arange(n) // GROUP_SIZES.get(design, 1), GROUP_SHARES.get(design, 0)
        trait, place, luck, outcome_shared = rng.normal(size=(4, group[-1] + 1))[:, group]
        z, pull, common, own, second, outcome_own = rng.normal(size=(6, n))
        if design == "clusters":  # the whole cluster gets one exposure
            z, pull = 0.6 * place + 0.8 * z, 0.4 * place + 0.9 * luck
        elif design == "within":
            pull = 0.3 * z + 0.3 * trait + 0.9 * pull
        else:
            pull = 0.4 * z + 0.9 * pull
        return People(
            group=group,
            z=z,
            x=self._exposure(pull),
            trait=trait if design == "within" else np.zeros(n),
            given=np.sqrt(share) * trait + np.sqrt(0.2) * common,
            own=self.own_sd * own,
            second_error=0.6 * common + 0.8 * second,
            outcome_shared=np.sqrt(self.outcome_share) * outcome_shared,
            outcome_own=np.sqrt(1 - self.outcome_share) * outcome_own,
        )

    def _exposure(self, pull: Array) -> Array:
        if self.cell.exposure == "measured":
            return pull
        if self.cell.exposure == "two arms":
            return 1.0 * (pull > 0)
        return np.array(list(ARMS))[np.digitize(pull, [-0.4, 0.4])]

    def mediators(self, people: People, x: Any) -> list[Array]:
        """What the mediators would be at exposure x."""
        push = (0 if self.zero == "alpha" else x) + 0.4 * people.z
        error = people.given + people.own
        if self.cell.mediator == "normal":
            first = 0.6 * push + error
        elif self.cell.mediator == "skewed":
            first = np.exp(0.35 * push + 0.55 * error)
        elif self.cell.mediator == "yes/no":
            first = 1.0 * (ndtr(-error) < expit(1.3 * push - 1))
        else:
            first = _poisson_quantile(ndtr(error), np.exp(0.45 * push))
        return [first, 0.4 * x + 0.2 * people.z + people.second_error][: self.cell.mediators]

    def predictor(self, people: People, x: Any, mediators: list[Array]) -> Array:
        """The outcome's linear predictor at exposure x, with these mediators."""
        start = -3.5 if self.cell.design == "case-control" else -1
        rest = start + 0.3 * x + 0.3 * people.z + 0.3 * sum(mediators[1:]) + 0.7 * people.trait
        hidden = 0.5 * (people.given + people.own) if self.biased else 0
        return self.steepness * rest + self.beta * mediators[0] + hidden

    def latent_outcome(self, people: People) -> Array:
        """The predictor plus its error: the outcome itself, or what decides it."""
        error = ERRORS[self.cell.outcome].ppf(ndtr(people.outcome_shared + people.outcome_own))
        return self.predictor(people, people.x, self.mediators(people, people.x)) + error


def _poisson_quantile(share: Array, mean: Array) -> Array:
    """Far quicker than SciPy's, for small means."""
    count, term = np.zeros(len(share)), np.exp(-mean)
    below = term.copy()
    for k in range(1, 40):
        count += share > below
        term = term * mean / k
        below += term
    return count


def study(world: World, n: int, rng: Generator) -> list[pd.DataFrame]:
    """About n rows, sampled as the design says: one table, or several imputed copies of one."""
    cell = world.cell
    is_case_control = cell.design == "case-control" and cell.outcome in ("logistic", "probit")
    prevalence = truth(world)["prevalence"] if is_case_control else 0.5
    people = world.people(round(n / (0.8 if cell.design == "weights" else 2 * prevalence)), rng)
    latent = world.latent_outcome(people)
    table = pd.DataFrame({"z": people.z, "x": people.x, **_outcome(cell.outcome, latent, rng)})
    is_high = (table["y"] > (1 if cell.outcome == "cox" else 0)).to_numpy()
    chance = np.ones(len(table))
    if cell.design == "weights":
        chance[is_high != (people.x > 0.5)] = 0.5
        table["w"] = 1 / chance
    elif is_case_control:
        chance[~is_high] = prevalence / (1 - prevalence)
    elif cell.design in GROUP_SIZES:
        table["group"] = people.group
    if cell.exposure == "three arms":
        table["x"] = table["x"].map(ARMS)
    kept = rng.random(len(table)) < chance
    table, people, latent = table[kept].reset_index(drop=True), people.rows(kept), latent[kept]

    noise = world.noise * rng.normal(size=len(table))
    lost = np.flatnonzero(rng.random(len(table)) < 0.1 + 0.2 * is_high[kept])
    copies = []
    for _ in range(COPIES if cell.data == "pooled" else 1):
        if cell.data == "pooled":
            people.own[lost] = _imputed(world, people.rows(lost), latent[lost], rng)
            noise[lost] = world.noise * rng.normal(size=len(lost))
        first, *second = world.mediators(people, people.x)
        copies.append(
            table.assign(**dict(zip(["m", "m2"], [first + noise, *second], strict=False)))
        )
    return copies


def _outcome(model: str, latent: Array, rng: Generator) -> dict[str, Array]:
    if model == "cox":
        time, censoring = np.exp(-latent), rng.exponential(4, len(latent))
        return {"y": np.minimum(time, censoring), "event": 1 * (time < censoring)}
    return {"y": latent if model == "linear" else 1 * (latent > 0)}


def _imputed(world: World, people: People, latent: Array, rng: Generator) -> Array:
    """The mediator's own error, drawn again given the outcome, by Metropolis steps.

    This imputation knows the true model, so any bias after it is the analysis's. Since it need
    not estimate that model, Rubin's rules give intervals that are a little wider than needed.
    """
    errors = ERRORS[world.cell.outcome]

    def log_likelihood(own: Array) -> Array:
        mediators = world.mediators(replace(people, own=own), people.x)
        error = latent - world.predictor(replace(people, own=own), people.x, mediators)
        normal = ndtri(errors.cdf(error).clip(1e-15, 1 - 1e-15))
        left = (normal - people.outcome_shared) ** 2 / (1 - world.outcome_share)
        return errors.logpdf(error) + (normal**2 - left) / 2

    own, height = people.own, log_likelihood(people.own)
    for _ in range(4):
        proposed = world.own_sd * rng.normal(size=len(own))
        proposed_height = log_likelihood(proposed)
        moves = np.log(rng.random(len(own))) < proposed_height - height
        own, height = np.where(moves, proposed, own), np.where(moves, proposed_height, height)
    return own


def truth(world: World) -> dict[str, float]:
    """The first mediator's paths, the natural effects, and what a study must be told.

    α is the population's least-squares slope. The natural effects come from setting everyone's
    exposure, and computing their mediators and outcome anew.
    """
    return _truth(replace(world, cell=world.cell._replace(data="complete")))


@cache
def _truth(world: World) -> dict[str, float]:
    cell, people = world.cell, world.people(POPULATION, np.random.default_rng(0))
    high, low = MEASURED_CHANGE if cell.exposure == "measured" else (1, 0)
    at = {x: world.mediators(people, x) for x in (high, low)}

    def mean_outcome(x: float, mediators: list[Array]) -> float:
        predictor = world.predictor(people, x, mediators)
        is_binary = cell.outcome in ("logistic", "probit")
        return float(np.mean(ERRORS[cell.outcome].cdf(predictor) if is_binary else predictor))

    def residuals(values: Array, others: list[Array]) -> Array:
        columns = np.column_stack([values, *others])
        groups = GROUP_SIZES["within"] if cell.design == "within" else len(values)
        columns = columns.reshape(-1, groups, columns.shape[1])
        columns = (columns - columns.mean(axis=1, keepdims=True)).reshape(len(values), -1)
        products = columns.T @ columns
        return columns[:, 0] - columns[:, 1:] @ np.linalg.solve(products[1:, 1:], products[1:, 0])

    first, *second = mediators = world.mediators(people, people.x)
    is_three = cell.exposure == "three arms"
    x = 1.0 * (people.x == 1) if is_three else people.x
    others = [people.z, 1.0 * (people.x == 0.3)] if is_three else [people.z]
    x_alone = residuals(x, others)
    neither, direct_only, both = (
        mean_outcome(a, at[b]) for a, b in [(low, low), (high, low), (high, high)]
    )
    found = {
        "alpha": x_alone @ first / (x_alone @ x_alone),
        "beta": world.beta,
        "direct": direct_only - neither,
        "indirect": both - direct_only,
        "total": both - neither,
        "prevalence": mean_outcome(people.x, mediators),  # type: ignore[arg-type]
        "reliability": first.var() / (first.var() + world.noise**2),
        "rho": 0.0,
    }
    if world.biased:
        rest, terms = world.latent_outcome(people) - world.beta * first, [x, *others, *second]
        found["rho"] = np.corrcoef(residuals(first, terms), residuals(rest, terms))[0, 1]
    return found | {"product": found["alpha"] * found["beta"]}
