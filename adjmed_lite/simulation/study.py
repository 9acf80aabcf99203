"""The outcome of a simulation, and its summaries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import inference
from ..errors import InputError, check_choice
from ..fitting.sample import Paths
from ..inference import CORRECTIONS, INTERVALS, METHODS, TESTS
from ..inference.multiplicity import needs_p_values
from ..inference.normal import Array
from .scenario import Scenario

ACROSS_MEDIATORS = {"jt_comp": inference.jt_comp, "dact": inference.dact}


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """The estimates from every repetition of a simulation. `simulate` makes one.

    Its arrays have a row for each repetition and a column for each mediator. A repetition
    whose fit failed keeps its row, filled with NaN.

    Attributes
    ----------
    scenario : Scenario
        The truth from which the data were drawn.
    paths : named tuple of ndarray
        ``alpha``, ``alpha_se``, ``beta`` and ``beta_se``. It also gives the statistics
        ``t_alpha`` and ``t_beta``, and the product ``effect``.
    seed, sig_level, threshold, bootstrap : number
        The run's settings.

    Notes
    -----
    The methods are "sobel", "js", "asobel", "ajs", "augmented_lr" and "profile". With several
    mediators there are also "jt_comp" and "dact". With resamples there are "bootstrap" and,
    for a linear outcome, "ab_js".

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
    >>> print(study.paths.alpha.mean().round(2))
    0.15
    """

    scenario: Scenario
    paths: Paths
    seed: int
    sig_level: float
    threshold: float
    bootstrap: int
    _resampled: dict[str, Array]

    @property
    def repetitions(self) -> int:
        """How many data sets were drawn.

        Returns
        -------
        int
            It includes those that could not be fitted.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> study.repetitions
        2000
        """
        return len(self.paths.alpha)

    @property
    def failed(self) -> int:
        """How many repetitions could not be fitted.

        Returns
        -------
        int
            Fits fail mostly in small samples with few events.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> study.failed
        0
        """
        return int(self.paths.failed.sum())

    @property
    def failed_resamples(self) -> int:
        """How many resamples could not be fitted, and are missing from their intervals.

        Returns
        -------
        int
            The total over all repetitions; 0 without a bootstrap.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> am.simulate(am.Scenario(n=50), 5, seed=1, bootstrap=100).failed_resamples
        0
        """
        return int(self._resampled["failed"].sum()) if self.bootstrap else 0

    def __repr__(self) -> str:
        s = self.scenario
        text = (
            f"Study of {self.repetitions:,} simulated data sets: {s.model} outcome, n = {s.n:,}, "
            f"{s.d} mediator{'s' * (s.d > 1)}, seed {self.seed}. Failed fits: {self.failed:,}."
        )
        if self.bootstrap:
            total = self.bootstrap * self.repetitions
            text += f" Failed resamples: {self.failed_resamples:,} of {total:,}."
        return text

    def _from_resamples(self, name: str) -> Array:
        if not self.bootstrap:
            raise InputError("This study has no resamples. Run simulate(..., bootstrap=1000).")
        if name not in self._resampled:
            raise InputError("AB-JS is defined for a linear outcome only.")
        return self._resampled[name]

    def p_values(self, method: str) -> Array:
        """A test's p-values in every repetition.

        Parameters
        ----------
        method : str
            Any that `Study` lists but "bootstrap", which gives only intervals.

        Returns
        -------
        ndarray
            A row for each repetition and a column for each mediator, without correction.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> study.p_values("ajs").shape
        (2000, 1)
        """
        check_choice("method", method, METHODS)
        if method == "bootstrap":
            raise InputError('The bootstrap gives no p-value. Use rejections("bootstrap").')
        if method == "ab_js":
            return self._from_resamples("ab_js").copy()
        t_alpha, t_beta = self.paths.t_alpha, self.paths.t_beta
        if method in TESTS | INTERVALS:
            return inference.p_value(method, t_alpha, t_beta, threshold=self.threshold)
        p = np.full(t_alpha.shape, np.nan)
        fitted = np.flatnonzero(~self.paths.failed)
        for rows in np.array_split(fitted, t_alpha.size // 20_000 + 1):
            p[rows] = ACROSS_MEDIATORS[method](t_alpha[rows], t_beta[rows])
        return p

    def intervals(self, method: str) -> tuple[Array, Array]:
        """The intervals for αβ in every repetition.

        Parameters
        ----------
        method : {"profile", "sobel", "asobel", "bootstrap"}
            The kind of interval.

        Returns
        -------
        low, high : ndarray
            The ends, with a row for each repetition and a column for each mediator.

        Examples
        --------
        The share of intervals that hold the true effect:

        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> low, high = study.intervals("profile")
        >>> print(((low < 0.15 * 0.15) & (0.15 * 0.15 < high)).mean().round(2))
        0.95
        """
        check_choice("method", method, [*INTERVALS, "bootstrap"])
        if method == "bootstrap":
            low, high = self._from_resamples("interval").copy()
            return low, high
        return inference.interval(
            method, *self.paths, sig_level=self.sig_level, threshold=self.threshold
        )

    def rejections(self, method: str, correction: str | None = "bonferroni") -> Array:
        """A test's verdicts in every repetition.

        Parameters
        ----------
        method : str
            Any that `Study` lists.
        correction : {"bonferroni", "holm", "fdr_bh", None}, default "bonferroni"
            How to allow for testing several mediators. With one, it changes nothing.

        Returns
        -------
        ndarray
            1 where the test rejects, 0 where it does not, and NaN where it has no answer.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> print(study.rejections("js").mean().round(2))
        0.85
        """
        check_choice("correction", correction, CORRECTIONS)
        if method != "bootstrap":
            p = inference.adjust_p_values(self.p_values(method), correction)
            return np.where(np.isnan(p), np.nan, p < self.sig_level)
        if needs_p_values(correction, self.scenario.d):
            raise InputError('The bootstrap gives no p-value: use correction="bonferroni" or None.')
        low, high = self._from_resamples("bonferroni_interval" if correction else "interval")
        return np.where(np.isnan(low), np.nan, (low > 0) | (high < 0))

    def summary(
        self, methods: Sequence[str] | str | None = None, correction: str | None = "bonferroni"
    ) -> pd.DataFrame:
        """Each method's size, power and coverage, with their Monte Carlo errors.

        Parameters
        ----------
        methods : str or list of str, optional
            By default all that the study has, but for "jt_comp", "dact" and "profile" (whose
            verdicts are those of JS), which are included only if named.
        correction : {"bonferroni", "holm", "fdr_bh", None}, default "bonferroni"
            How to allow for testing several mediators. With one, it changes nothing.

        Returns
        -------
        DataFrame
            One row for each ``method``, ``quantity`` and ``mediator``, with its ``value`` and
            ``mc_error``. Each mediator has a "size" (if its αβ is 0) or a "power" and, for an
            interval, "coverage" and "length". With several, the rows of mediator "all" give
            "fwer", "fdr" and the mean "power". Failed fits are left out of the averages, and
            counted in ``failed``.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> study = am.simulate(am.Scenario(alpha=0.15, beta=0.15), 2000, seed=1)
        >>> study.summary("sobel")[["quantity", "value", "mc_error"]].round(3)
           quantity  value  mc_error
        0     power  0.694     0.010
        1  coverage  0.938     0.005
        2    length  0.038     0.000
        """
        if methods is None:
            methods = list(TESTS)
            if self.bootstrap and not needs_p_values(correction, self.scenario.d):
                methods.append("bootstrap")
            if "ab_js" in self._resampled:
                methods.append("ab_js")
        rows = []
        for method in [methods] if isinstance(methods, str) else methods:
            for quantity, mediator, values in self._outcomes(method, correction):
                kept = values[~np.isnan(values)]
                mean = kept.mean() if len(kept) else np.nan
                error = kept.std(ddof=1) / np.sqrt(len(kept)) if len(kept) > 1 else np.nan
                counts = len(kept), len(values) - len(kept)
                rows.append((method, quantity, mediator, mean, error, *counts))
        names = ["method", "quantity", "mediator", "value", "mc_error", "repetitions", "failed"]
        return pd.DataFrame(rows, columns=names)

    def _outcomes(self, method: str, correction: str | None) -> Iterator[tuple[str, Any, Array]]:
        """For each quantity, the value in each repetition whose mean estimates it."""
        effects = self.scenario.effects
        real = effects != 0
        rejected = self.rejections(method, correction)
        for k in range(len(effects)):
            yield "power" if real[k] else "size", f"m{k + 1}", rejected[:, k]
        if len(effects) > 1:
            found = rejected.sum(axis=1)
            false = found - rejected[:, real].sum(axis=1)
            yield "fwer", "all", np.minimum(false, 1)
            yield "fdr", "all", false / np.maximum(found, 1)
            if real.any():
                yield "power", "all", rejected[:, real].mean(axis=1)
        if method in INTERVALS or method == "bootstrap":
            low, high = self.intervals(method)
            covered = np.where(np.isnan(low), np.nan, (low <= effects) & (effects <= high))
            for quantity, values in [("coverage", covered), ("length", high - low)]:
                for k in range(len(effects)):
                    yield quantity, f"m{k + 1}", values[:, k]
