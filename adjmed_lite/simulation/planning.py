"""Power at a sample size, and the sample size for a power.

A linear outcome has a formula, unless the rows are too few for it (see `fewest_rows`). For the
other models β's standard error has none. What has no formula is simulated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil, sqrt
from typing import Any, Self

import numpy as np

from ..errors import InputError, check_count, check_level, check_number
from ..fitting import linear
from ..inference import METHODS, SMALL_N, p_value
from ..inference.methods import deciding_test, method_threshold
from ..inference.normal import Array
from ..progress import Progress
from .linear_power import Curve, fewest_rows, large_sample_power, power_curve
from .run import simulate
from .scenario import Scenario
from .study import Study
from .wishart import population_factor

LARGEST_BY_FORMULA = 100_000_000
LARGEST_BY_SIMULATION = 100_000  # a search makes several runs, of minutes each at this size
REPETITIONS = 10_000  # for a Monte Carlo error of at most half a point of power
SHORTFALL = 0.015  # a simulated plan may lack this much power, if it is three errors unlucky


class Power(float):
    """A power: a float that also knows how sure it is. `power_at` makes one.

    Attributes
    ----------
    repetitions : int
        How many studies were simulated; 0 if the power came from a formula.
    mc_error : float
        Its Monte Carlo error; 0 if it came from a formula.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.power_at(am.Scenario(n=200, alpha=0.2, beta=0.2)).summary()
    '63.9%, by formula'
    """

    repetitions = 0

    @classmethod
    def of(cls, value: float, repetitions: int = 0) -> Self:
        power = cls(value)
        power.repetitions = repetitions
        return power

    @property
    def mc_error(self) -> float:
        if not self.repetitions:
            return 0.0
        rate = (self * self.repetitions + 1) / (self.repetitions + 2)  # 100 % is not certain
        return sqrt(rate * (1 - rate) / self.repetitions)

    def summary(self) -> str:
        """The power in words, with how it was found."""
        if not self.repetitions:
            return f"{self:.1%}, by formula"
        return (
            f"{self:.1%} in {self.repetitions:,} simulated studies, "
            f"with a Monte Carlo error of {100 * self.mc_error:.1f} points"
        )

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(self.summary() if self.repetitions else repr(self))


class SampleSize(int):
    """A number of rows: an int that also knows how sure it is. `sample_size` makes one.

    Attributes
    ----------
    power : Power
        The power found at this n.
    bounds : pair of int
        The range in which the n that is truly needed may lie: where power is within two Monte
        Carlo errors of the target, stretched to take in n. By formula, both ends are n.
    mc_error : float
        The Monte Carlo error, in rows.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.sample_size(alpha=0.14, beta=0.39).summary()
    '404 rows. Power there: 80.1%, by formula.'
    """

    power: Power
    bounds: tuple[int, int]

    @classmethod
    def of(cls, n: int, power: Power, bounds: tuple[int, int]) -> Self:
        size = cls(n)
        size.power, size.bounds = power, bounds
        return size

    @property
    def mc_error(self) -> float:
        """The Monte Carlo error, in rows."""
        return (self.bounds[1] - self.bounds[0]) / 4

    def summary(self) -> str:
        """The plan in words, with its uncertainty and any caution."""
        text = f"{self:,} rows. Power there: {self.power.summary()}."
        if self.mc_error:
            text += " The n needed is likely to lie between {:,} and {:,}.".format(*self.bounds)
        if self < SMALL_N:
            text += (
                f" With under {SMALL_N} rows, a test can reject true nulls more often than its "
                "level or its large-sample worst case says (JS at 5%: about 6 to 7% at n = 30)."
            )
        return text

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        plain = not self.power.repetitions and self >= SMALL_N
        printer.text(repr(self) if plain else self.summary())


def mean_statistics(scenario: Scenario) -> tuple[Array, Array]:
    """The approximate means of T_α and T_β for each mediator, with a linear outcome."""
    if scenario.model != "linear":
        raise InputError("Only a linear outcome has a formula for the mean of T_β. Use simulate.")
    df = scenario.n - 1 - len(scenario.covariates)
    expected = population_factor(scenario) * np.sqrt(df - np.arange(scenario.d + 2))
    alpha, alpha_se = linear.alpha_path(expected[None], scenario.d, df)
    beta, beta_se = linear.beta_path(expected[None], scenario.d, df)
    return (alpha / alpha_se)[0], (beta / beta_se)[0]


def power_at(
    scenario: Scenario,
    method: str = "js",
    *,
    sig_level: float = 0.05,
    threshold: float | None = None,
    repetitions: int = REPETITIONS,
    seed: int = 0,
    progress: Progress = True,
    memory_limit: float = 2.0,
) -> Power:
    """The chance that a study of a given design and size finds its mediator.

    A linear outcome has a formula, which takes any n unless the rows are very few. Otherwise
    power is simulated, in a time that grows with n times `repetitions`, and a failed fit
    counts as a study that found nothing.

    Parameters
    ----------
    scenario : Scenario
        The design, with its n and one mediator. For several, use `simulate`.
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}, default "js"
        The test.
    sig_level : float, default 0.05
        The significance level of the test.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.
    repetitions : int, default 10000
        How many studies to simulate, where there is no formula.
    seed : int, default 0
        The seed of that simulation.
    progress : bool or callable, default True
        Show a bar once the work has taken two seconds. A function is instead told the share
        that is done.
    memory_limit : float, default 2.0
        In GB. A simulation that would need more is refused before it starts.

    Returns
    -------
    Power
        A float between 0 and 1, which also has ``mc_error`` and ``summary()``.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> round(am.power_at(am.Scenario(n=20, alpha=0.8, beta=0.8)), 2)
    0.73
    """
    method, sig_level = deciding_test(method), check_level(sig_level)
    if not isinstance(scenario, Scenario):
        raise InputError(f"power_at needs a Scenario, such as Scenario(n=200), not {scenario!r}.")
    if scenario.d != 1:
        raise InputError("Power is planned for one mediator. For several, use simulate.")
    if scenario.model == "linear" and scenario.n >= fewest_rows(scenario, sig_level):
        curve = power_curve(scenario, method, sig_level)
        return Power.of(curve(scenario.n, method_threshold(method, scenario.n, threshold)))
    study = simulate(
        scenario,
        repetitions,
        seed=seed,
        sig_level=sig_level,
        threshold=threshold,
        progress=progress,
        memory_limit=memory_limit,
    )
    return _simulated_power(study, method)


def sample_size(
    alpha: float,
    beta: float,
    *,
    method: str = "js",
    power: float = 0.8,
    model: str = "linear",
    sig_level: float = 0.05,
    threshold: float | None = None,
    repetitions: int = REPETITIONS,
    seed: int = 0,
    progress: Progress = True,
    **design: Any,
) -> SampleSize:
    """How many rows a study needs: the smallest n from which on a test has enough power.

    "From which on", because an adjusted test can lose power as n grows, when the stronger
    path outgrows λ_n.

    Parameters
    ----------
    alpha, beta : float
        The two true paths to plan for. By default the exposure and the errors have SD 1, so
        that 0.14, 0.39 and 0.59 are the small, medium and large paths of [1]_.
    method : {"js", "ajs", "sobel", "asobel", "augmented_lr"}, default "js"
        The test.
    power : float, default 0.8
        The chance of finding the effect that you want.
    model : {"linear", "logistic", "probit", "cox"}, default "linear"
        The outcome's model.
    sig_level : float, default 0.05
        The significance level of the test.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.
    repetitions : int, default 10000
        How many studies to simulate, where there is no formula. With few, the plan aims
        higher than asked, by enough that it is still unlikely to fall 1.5 points short.
    seed : int, default 0
        The seed of that simulation.
    progress : bool or callable, default True
        Show a bar once the work has taken two seconds. A function is instead told the share
        that is done.
    **design
        Further arguments of `Scenario`, such as ``exposure="binary"``.

    Returns
    -------
    SampleSize
        An int, which also has ``power``, ``bounds``, ``mc_error`` and ``summary()``.

    Notes
    -----
    The search goes up to 100 million rows by formula, and 100,000 by simulation. With under
    60 rows, part of the power comes from a test that exceeds its level.

    References
    ----------
    .. [1] Fritz, M. S. and MacKinnon, D. P. (2007). Required sample size to detect the
       mediated effect. Psychological Science 18, 233–239.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.sample_size(alpha=0.14, beta=0.39, method="js")
    404
    """
    method = deciding_test(method)
    check_number("power", power, check_level(sig_level), 1)
    if check_number("alpha", alpha) * check_number("beta", beta) == 0:
        raise InputError("With alpha or beta at 0 there is no effect to find, at any n.")
    unknown = set(design) - (set(Scenario.__dataclass_fields__) - {"n"})
    if unknown:
        raise InputError(f"sample_size takes no argument {min(unknown)!r}; see Scenario's fields.")
    scenario = Scenario(model=model, n=10**6, alpha=alpha, beta=beta, **design)
    search = _Search(scenario, method, sig_level, threshold)
    repetitions = check_count("repetitions", repetitions, 1)

    if model == "linear":
        curve = power_curve(scenario, method, sig_level)
        n = search.needed(curve, power, start=200)
        search.check_reach(n, LARGEST_BY_FORMULA)
        if n >= fewest_rows(scenario, sig_level):
            return SampleSize.of(n, Power.of(curve(n, search.limit(n))), (n, n))
    else:
        n = search.needed(search.rough_curve(seed), power, start=200)
    return search.by_simulation(n, power, repetitions, seed=seed, progress=progress)


def _simulated_power(study: Study, method: str) -> Power:
    return Power.of(float((study.rejections(method) == 1).mean()), study.repetitions)


@dataclass(frozen=True)
class _Search:
    """Looking for the n of one design and one test."""

    scenario: Scenario
    method: str
    sig_level: float
    threshold: float | None

    @property
    def smallest(self) -> int:
        return self.scenario.columns + 5

    def limit(self, n: int) -> float:
        return method_threshold(self.method, n, self.threshold)

    def check_reach(self, n: int, largest: int) -> None:
        if n > largest:
            raise InputError(
                f"These paths need more than {largest:,} rows, the most that is searched for a "
                f"{self.scenario.model} outcome. Plan for larger effects or a lower power."
            )

    def needed(self, curve: Curve, power: float, start: int) -> int:
        """The n from which on the curve stays at `power`; beyond the formula's reach if none.

        An adjusted test never has less power than its classical twin, whose power rises with n.
        So find an n that suffices with no adjustment, and walk down until power falls short.
        """
        high = max(start, self.smallest)
        while curve(high, 0) < power:
            if high > LARGEST_BY_FORMULA:
                return high
            high = ceil(1.5 * high)
        ratio = 0.95 if METHODS[self.method].adjusts else 1 / 1.5
        while (low := int(high * ratio)) >= self.smallest and curve(low, self.limit(low)) >= power:
            high = low
        low = max(low, self.smallest - 1)
        while high - low > 1:
            n = (low + high) // 2
            low, high = (low, n) if curve(n, self.limit(n)) >= power else (n, high)
        return high

    def rough_curve(self, seed: int) -> Curve:
        """Large-sample power, with the standard errors of a few large fits."""
        s, rows = self.scenario, 20_000
        paths = simulate(s.replace(n=rows), 3, seed=seed).paths
        if paths.failed.all():
            raise InputError(
                f"The {s.model} model could not be fitted even to {rows:,} simulated rows. "
                "The event is too rare, or too well predicted: change the design."
            )
        beta = np.nanmean(paths.beta) if s.confounder[1] else s.beta[0]
        a, b = s.alpha[0] / np.nanmean(paths.alpha_se), beta / np.nanmean(paths.beta_se)
        return lambda n, limit: large_sample_power(
            self.method, a * sqrt(n / rows), b * sqrt(n / rows), limit, self.sig_level
        )

    def nearby_curve(self, study: Study) -> Curve:
        """Power near a study's n: its cloud of statistics, with the centre moved as √n."""
        fitted = ~study.paths.failed
        cloud = np.array([study.paths.t_alpha[fitted], study.paths.t_beta[fitted]])
        centre = cloud.sum(axis=1, keepdims=True) / max(fitted.sum(), 1)

        def power(n: int, limit: float) -> float:
            moved = cloud + centre * (sqrt(n / study.scenario.n) - 1)
            found = p_value(self.method, *moved, threshold=limit) < self.sig_level
            return found.sum() / study.repetitions

        return power

    def by_simulation(self, n: int, power: float, repetitions: int, **options: Any) -> SampleSize:
        """Simulate at n, move to the n which that study points to, and so on until they agree.

        Short runs come near. The answer is always an n at which a full run had the power.
        """
        error = sqrt(power * (1 - power) / repetitions)
        aim = min(power + max(3 * error - SHORTFALL, 0), 1)

        def run(n: int, count: int) -> tuple[Power, Callable[[float], int]]:
            self.check_reach(n, LARGEST_BY_SIMULATION)
            design = self.scenario.replace(n=n)
            study = simulate(
                design, count, sig_level=self.sig_level, threshold=self.threshold, **options
            )
            needed = partial(self.needed, self.nearby_curve(study), start=n)
            # A cloud says little about a distant n, and nothing if too many of its fits failed.
            return _simulated_power(study, self.method), lambda p: min(needed(p), 2 * n)

        for _ in range(2):
            n = min(run(n, ceil(repetitions / 8))[1](aim), LARGEST_BY_SIMULATION)
        short, best = self.smallest - 1, None
        while best is None or best - short > max(1, 0.02 * best):
            found, needed = run(n, repetitions)
            wanted = needed(aim)
            if found >= aim and wanted <= 1.02 * n:
                low, high = (needed(min(power + k * error, 1)) for k in (-2, 2))
                best = SampleSize.of(n, found, (min(low, n), max(high, n)))
                if wanted >= 0.97 * n:
                    break
            else:
                short = n
            n = round(1.015 * wanted)
            if best is None:
                n = max(min(n, LARGEST_BY_SIMULATION), short + 1)
            elif not short < n < best:
                n = (short + best) // 2
        return best
