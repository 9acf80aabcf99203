"""The result of one analysis."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from .. import inference
from ..checks.doubts import Doubt
from ..errors import InputError, check_choice, check_level
from ..fitting.sample import Paths
from ..inference import CORRECTIONS, INTERVALS, METHODS, TESTS
from ..inference.methods import effect_se, resolve_threshold
from ..inference.multiplicity import needs_p_values
from ..inference.normal import Array, two_sided
from ..inference.resampling import percentile_interval
from ..inference.student import normal_score, t_critical, t_interval
from ..pipeline.estimates import Coefficients, EffectInputs
from ..pipeline.model_objects import LazyField
from ..pipeline.options import Roles
from ..text import printable
from . import saving
from .sensitivity import erasing_correlation


def _later(module: str) -> Any:
    """A module that takes a result further, or shows it. It imports this one, so it loads late."""
    return import_module(f"adjmed_lite.{module}")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """The estimates, tests and intervals of one analysis.

    `mediate`, `from_models`, `from_estimates`, `from_covariance` and `pool` make one. Shown
    in a notebook, it gives each direction; what JS finds (after Bonferroni's correction, with
    several mediators); the design that it assumed; any cautions; each path; αβ with its
    profile interval, JS and AJS; the other methods; and notes. `table` holds the numbers.

    Attributes
    ----------
    n, rows_dropped : int
        How many rows were analysed, and how many were left out.
    missing : dict
        How many rows each column lacks.
    model : str or None
        The outcome's model, such as "logistic".
    sig_level, threshold : float
        The significance level, and λ_n.
    positive, coded, directions : dict
        Which value of each two-valued column counted as 1; that value with its label, unless
        the codes were a plain 0 and 1; and the comparison in words.
    clusters, events : int or None
        How many there are, if any.
    df : pair or None
        With Student's t, the degrees of freedom of α and of β: each a number, or one for each
        mediator.
    prevalence : float or None
        The population's share of cases. It is None if "sample" was given, and
        ``not_case_control`` is then True.
    bootstrap, seed : int
        The number of resamples, and the seed that repeats them.
    copies : tuple of Result
        The results that were pooled.
    doubts : tuple
        The facts behind `cautions`.
    outcome_model, mediator_models : fitted model, and a dict of them
        The statsmodels or lifelines fits, with the result's standard errors, built when first
        asked for. Their own p-values and intervals are the library's, except that with CR2 a
        statsmodels fit uses the least df of its paths. A column of extreme scale is rescaled
        in these alone, with a note. With ``within``, they hold each column less its person's
        mean. A pooled result has none: see its `copies`.

    Notes
    -----
    A result can be pickled, and those of every release open. An earlier release's keeps its
    numbers and cautions, and a note says so. Before 0.3.0 a result kept too little for
    `natural_effects`, or for the two biases of ``explorers.what_if``. Its model objects need
    versions of statsmodels and lifelines that can open them. Open only pickles that you
    trust: one can run code.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.mediate(am.datasets.jobs(), "treat", "job_seek", "depress2", "depress1")
    >>> result.model, result.n
    ('linear', 899)
    """

    roles: Roles
    paths: Paths
    n: int
    model: str | None
    sig_level: float
    threshold: float
    source: str = "rows"
    data_notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    robust: bool = False
    cr2: bool = False
    clusters: int | None = None
    prevalence: float | None = None
    not_case_control: bool = False
    copies: tuple["Result", ...] = ()
    df: tuple[Any, Any] | None = None
    contrast: tuple[str, str] | None = None
    decomposition: dict[str, tuple[float, float]] = field(default_factory=dict)
    effect_df: dict[str, float] = field(default_factory=dict)
    residual_df: int | None = None
    rows_dropped: int = 0
    missing: dict[Any, int] = field(default_factory=dict)
    positive: dict[Any, Any] = field(default_factory=dict)
    coded: dict[Any, str] = field(default_factory=dict)
    directions: dict[Any, str] = field(default_factory=dict)
    events: int | None = None
    coefficients: Coefficients | None = None
    basis: EffectInputs | None = None
    outcome_model: Any = LazyField()
    mediator_models: Any = LazyField(dict)
    bootstrap: int = 0
    seed: int | None = None
    bootstrap_effects: Array | None = None
    bootstrap_direct: Array | None = None

    @property
    def imputations(self) -> int:
        """How many imputed tables were pooled.

        Returns
        -------
        int
            0 unless the result came from `pool`.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> copies = [am.from_estimates(alpha, 0.1, 0.5, 0.1, n=200) for alpha in (0.2, 0.3)]
        >>> am.pool(copies).imputations
        2
        """
        return len(self.copies)

    @cached_property
    def scores(self) -> tuple[Array, Array]:
        """The two statistics, T_α and T_β, as the tests take them.

        Returns
        -------
        t_alpha, t_beta : ndarray
            Each mediator's estimate over its standard error. With Student's t, the normal
            statistic that has the same p-value.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> t_alpha, t_beta = result.scores
        >>> t_alpha.round(2), t_beta.round(2)
        (array([3.]), array([1.64]))
        """
        a, b = self.paths.t_alpha, self.paths.t_beta
        return (normal_score(a, self.df[0]), normal_score(b, self.df[1])) if self.df else (a, b)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Every estimate, p-value and interval, with one row for each mediator.

        None is corrected for testing several mediators: `significant` does that.

        Returns
        -------
        DataFrame
            Its columns are:

            - ``alpha``, ``beta`` and their product ``effect``, each with its ``_se``;
            - ``adjusted``, whether both statistics are below the threshold;
            - ``p_sobel``, ``p_js``, ``p_asobel``, ``p_ajs`` and ``p_augmented_lr``;
            - the ``_low`` and ``_high`` ends for αβ of ``profile`` (which agrees with JS),
              ``sobel``, ``asobel`` and, if asked for, ``bootstrap``;
            - each path's own ``p_alpha`` and ``p_beta``;
            - ``alpha_df`` and ``beta_df``, which are infinite for the normal.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.table[["effect", "profile_low", "profile_high", "p_js"]].round(3)
                  effect  profile_low  profile_high   p_js
        mediator
        M1         0.054       -0.011         0.147  0.102
        """
        paths, limit = self.paths, self.threshold
        columns = Paths(*np.array(paths))._asdict()  # a copy, so that the table can be edited
        columns |= {"effect": paths.effect, "effect_se": effect_se(*paths)}
        columns["adjusted"] = inference.is_adjusted(*self.scores, limit)
        for name in TESTS:
            columns[f"p_{name}"] = inference.p_value(name, *self.scores, threshold=limit)
        for name in INTERVALS:
            ends: Any
            if self.df:
                ends = t_interval(name, np.array(paths), self.df, self.sig_level, limit)
            else:
                ends = inference.interval(name, *paths, sig_level=self.sig_level, threshold=limit)
            columns[f"{name}_low"], columns[f"{name}_high"] = ends
        if self.bootstrap_effects is not None:
            low, high = percentile_interval(self.bootstrap_effects, self.sig_level)
            columns["bootstrap_low"], columns["bootstrap_high"] = low, high
        columns["p_alpha"], columns["p_beta"] = two_sided(np.array(self.scores))
        for name, df in zip(("alpha_df", "beta_df"), self.df or (np.inf, np.inf), strict=True):
            columns[name] = np.full(len(paths.alpha), df, float)
        index = pd.Index(self.roles.mediators, name="mediator", tupleize_cols=False)
        return pd.DataFrame(columns, index, copy=False)

    @property
    def intervals(self) -> list[str]:
        """The methods whose intervals `table` holds.

        Returns
        -------
        list of str
            Each name has a ``_low`` and a ``_high`` column there.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.intervals
        ['sobel', 'asobel', 'profile']
        """
        return [name for name in METHODS if f"{name}_low" in self.table]

    @property
    def effects(self) -> pd.DataFrame:
        """The direct effect, the summed indirect effect and, if linear, the total effect.

        They are on the scale of the model's coefficients, such as log odds. For changes in
        risk, and for a better interval of the indirect effect, see `natural_effects`.

        Returns
        -------
        DataFrame
            ``estimate`` and ``se``, with ``low`` and ``high`` at estimate ± z·SE (or t·SE).
            With resamples, ``bootstrap_low`` and ``bootstrap_high`` are percentile intervals.
            It is empty for a result of `from_models` or `from_estimates`.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.mediate(am.datasets.jobs(), "treat", "job_seek", "depress2", "depress1")
        >>> result.effects.round(3)
                  estimate     se    low   high
        direct      -0.038  0.041 -0.118  0.042
        indirect    -0.010  0.009 -0.027  0.007
        total       -0.049  0.042 -0.130  0.033
        """
        table = pd.DataFrame(self.decomposition, index=["estimate", "se"], dtype=float).T
        reach = table["se"] * [
            t_critical(self.sig_level, self._df_of(name)) for name in table.index
        ]
        table = table.assign(low=table["estimate"] - reach, high=table["estimate"] + reach)
        if self.bootstrap_effects is None or self.bootstrap_direct is None:
            return table
        direct, indirect = self.bootstrap_direct, self.bootstrap_effects.sum(axis=1)
        draws = np.column_stack([direct, indirect, direct + indirect])[:, : len(table)]
        low, high = percentile_interval(draws, self.sig_level)
        return table.assign(bootstrap_low=low, bootstrap_high=high)

    def _df_of(self, effect: str) -> float | None:
        if not self.df:
            return None
        return self.effect_df.get(effect) or np.min(self.df[0 if effect == "total" else 1])

    def natural_effects(
        self,
        between: Any = None,
        *,
        method: str | None = None,
        draws: int = 4000,
        seed: int | None = 0,
    ) -> pd.DataFrame:
        """The direct, indirect and total effects, in the outcome's units or as changes in risk.

        These natural effects [1]_ are for a linear, logistic or probit outcome, from
        `mediate`, `from_covariance` or `pool`; for a Cox model, see lesson 19. They follow
        the result's weights, clusters, arms and pooling, and assume no exposure–mediator
        interaction. With several mediators, the indirect effect is that through all of them.

        Parameters
        ----------
        between : pair of values, optional
            Two values of the exposure: the one of interest, then its reference, as in
            ``(25, 20)``. By default its two groups or, if it is measured, its upper and lower
            quartiles; from a matrix, one unit.
        method : {"shift", "regression"}, optional
            "shift" takes the exposure to move everyone's mediator by the same amount, which
            is false of a yes/no, count or skewed one. "regression" needs no model of the
            mediators [2]_, but cannot go far beyond the exposures in the data. The default is
            "regression" if a mediator has two values and `between` is within that reach, and
            otherwise "shift". For a linear outcome, the two differ only if the exposure is
            measured: "regression" then lets it move the mediators in a curve.
        draws : int, default 4000
            How many random draws give the intervals.
        seed : int or None, default 0
            The seed of those draws.

        Returns
        -------
        DataFrame
            Rows direct, indirect, total and proportion, with columns estimate, low and high.
            The proportion mediated is NaN unless the total's interval excludes 0 and the
            direct and indirect effects have one sign. The table's ``attrs`` hold:

            - "summary", the sentence shown above it;
            - "notes", shown below it: which exposures are compared, and why any NaN;
            - "method", the one used;
            - "other_method", the other if its answer differs by enough to matter, or None.

        Raises
        ------
        InputError
            If a covariate is computed from the exposure, as its square, its logarithm or a
            product is. If it only looks so, name it to `mediate` in ``confirmed``.

        References
        ----------
        .. [1] Pearl, J. (2001). Direct and indirect effects. Proceedings of the Seventeenth
           Conference on Uncertainty in Artificial Intelligence, 411–420.
        .. [2] Vansteelandt, S., Bekaert, M. and Lange, T. (2012). Imputation strategies for
           the estimation of natural direct and indirect effects. Epidemiologic Methods 1(1),
           Article 7.

        Examples
        --------
        In JOBS II, the offer raised the chance of work by about 6 points, 0.4 of them through
        the mediator.

        >>> import adjmed_lite as am
        >>> jobs, covariates = am.datasets.jobs(), am.datasets.JOBS_COVARIATES
        >>> result = am.mediate(jobs, "treat", "job_seek", "work1", covariates)
        >>> result.natural_effects().round(3)
        treat: 1 vs 0  estimate    low   high
        direct            0.056 -0.008  0.116
        indirect          0.004 -0.001  0.011
        total             0.060 -0.005  0.120
        proportion          NaN    NaN    NaN
        """
        table = _later("results.natural_effects").natural_effects(
            self, between, draws, seed, method
        )
        return _later("report.natural_effects").with_summary(self, table)

    @property
    def erasing_correlation(self) -> float | None:
        """The correlation of the two models' errors that would make αβ zero.

        It measures how much hidden confounding of mediator and outcome the effect can bear
        [1]_. The nearer it is to 0, the less it takes to explain the effect away.

        Returns
        -------
        float or None
            None unless the outcome is linear, there is one mediator, the residual df is
            known, and the standard errors are classical and not pooled.

        References
        ----------
        .. [1] Imai, K., Keele, L. and Yamamoto, T. (2010). Identification, inference and
           sensitivity analysis for causal mediation effects. Statistical Science 25, 51–71.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.mediate(am.datasets.jobs(), "treat", "job_seek", "depress2", "depress1")
        >>> round(result.erasing_correlation, 2)
        -0.21
        """
        if self.model != "linear" or len(self.table) > 1 or self.residual_df is None:
            return None
        if self.robust or self.copies:
            return None
        return erasing_correlation(self.paths.t_beta[0], self.residual_df)

    @property
    def cautions(self) -> list[str]:
        """Why this result may be wrong, and what to do about it.

        Cautions stand above the numbers wherever a result is shown, and never change them.
        Having none does not prove an analysis sound: only some faults can be seen in data.

        Returns
        -------
        list of str
            Each is also in `notes`. Code in one expects your table to be called ``data``.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.cautions
        []
        """
        return [*map(printable, _later("report.cautions").cautions(self))]

    @property
    def notes(self) -> list[str]:
        """What was done to the data, the cautions, and which verdicts rest on the adjustment.

        Returns
        -------
        list of str
            The notes, in whole sentences.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.3, 0.1, n=400, ratio=1.25, ratio_interval=(1.04, 1.5))
        >>> print(result.notes[0])
        β is the logarithm of the ratio given, and its SE comes from the interval.
        """
        return [*map(printable, _later("report.notes").all_notes(self))]

    def warn(self) -> "Result":
        """Raise the doubts about the data, if there are any, as one `MediationWarning`.

        Every analysis does this once by itself. Two cautions on reading a sound result raise
        none: a common outcome, and an augmented LR test that rejects on two small statistics.

        Returns
        -------
        Result
            This result, unchanged.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.warn() is result
        True
        """
        return _later("report.cautions").warn(self) if self.doubts else self

    def significant(self, method: str = "ajs", correction: str | None = "bonferroni") -> pd.Series:
        """Which mediators a test finds, at the result's significance level.

        Parameters
        ----------
        method : {"ajs", "js", "sobel", "asobel", "augmented_lr", "bootstrap"}, default "ajs"
            The test. "bootstrap" needs resamples. It has no p-value, so its correction can
            only be "bonferroni" or None.
        correction : {"bonferroni", "holm", "fdr_bh", None}, default "bonferroni"
            How to allow for testing several mediators. With one, it changes nothing.

        Returns
        -------
        Series of bool
            True for each mediator whose null hypothesis is rejected.

        See Also
        --------
        adjust_p_values : The corrections, and their sources.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.significant("js").tolist(), result.significant("ajs").tolist()
        ([False], [True])
        """
        check_choice("method", method, [*TESTS, "bootstrap"])
        check_choice("correction", correction, CORRECTIONS)
        d = len(self.table)
        if method in TESTS:
            p = inference.adjust_p_values(self.table[f"p_{method}"], correction)
            return pd.Series(p < self.sig_level, self.table.index, name=method)
        if self.bootstrap_effects is None:
            raise InputError("This result has no resamples. Run mediate(..., bootstrap=1000).")
        if needs_p_values(correction, d):
            raise InputError('The bootstrap gives no p-value: use correction="bonferroni" or None.')
        level = self.sig_level / (d if correction else 1)
        low, high = percentile_interval(self.bootstrap_effects, level)
        return pd.Series((low > 0) | (high < 0), self.table.index, name=method)

    def rests_on_adjustment(self, method: str = "ajs", correction: str | None = None) -> pd.Series:
        """Which mediators an adjusted test finds, and JS does not.

        Such a finding deserves care: `worst_case_size` says how often the test can be wrong.

        Parameters
        ----------
        method : str, default "ajs"
            The test to compare with JS, named as in `significant`.
        correction : {None, "bonferroni", "holm", "fdr_bh"}, optional
            The correction for several mediators, applied to both tests.

        Returns
        -------
        Series of bool
            True where that test rejects and JS does not.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.rests_on_adjustment().tolist()
        [True]
        """
        return self.significant(method, correction) & ~self.significant("js", correction)

    def worst_case_size(self, method: str = "ajs", correction: str | None = None) -> float:
        """One test's largest rate of false findings, at this result's level and threshold.

        It is a large-sample figure, which takes both statistics to be normal.

        Parameters
        ----------
        method : {"ajs", "js", "sobel", "asobel", "augmented_lr"}, default "ajs"
            The test.
        correction : {None, "bonferroni", "holm"}, optional
            With one, the rate is that of one test at the level divided by the number of
            mediators.

        Returns
        -------
        float
            The rate, to compare with the level that the test promises.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> round(result.worst_case_size("ajs"), 2), round(result.worst_case_size("js"), 2)
        (0.17, 0.05)
        """
        check_choice("correction", correction, ("bonferroni", "holm", None))
        level = self.sig_level / (len(self.table) if correction else 1)
        return inference.worst_case_size(method, sig_level=level, threshold=self.threshold)

    def retest(self, *, sig_level: float | None = None, threshold: float | None = None) -> "Result":
        """Judge the same fits at another level or threshold, without fitting again.

        Parameters
        ----------
        sig_level : float, optional
            The new significance level.
        threshold : float, optional
            The new λ_n. 0 never adjusts, and ``math.inf`` always does.

        Returns
        -------
        Result
            A new result. This one is unchanged.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> result.retest(threshold=2).significant("ajs").tolist()
        [False]
        """
        return replace(
            self,
            outcome_model=vars(self)["outcome_model"],  # as they are, so that none is built
            mediator_models=vars(self)["mediator_models"],
            sig_level=self.sig_level if sig_level is None else check_level(sig_level),
            threshold=self.threshold if threshold is None else resolve_threshold(None, threshold),
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw a forest plot: each mediator's indirect effect, with its intervals.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib Axes
            The plot. ``ax.figure.savefig("forest.png")`` saves it.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> ax = result.plot()
        """
        return _later("plots").forest(self, ax=ax)

    def to_html(
        self,
        path: str | PathLike | None = None,
        *,
        correction: str | None = "bonferroni",
        primary: str = "js",
        between: Any = None,
        method: str | None = None,
        overwrite: bool = False,
    ) -> str | None:
        """Write the full report as one web page, which fits a phone and an A4 sheet.

        Parameters
        ----------
        path : str or Path, optional
            The file to write, such as "report.html".
        correction : {"bonferroni", "holm", "fdr_bh", None}, default "bonferroni"
            How to allow for testing several mediators. With one, it changes nothing.
        primary : str, default "js"
            The test on which the findings and the methods paragraph rest. Choose it before
            you see the results.
        between, method : optional
            As in `natural_effects`, for the report's account of the effect's size.
        overwrite : bool, default False
            Whether a different file of that name may be replaced.

        Returns
        -------
        str or None
            The page, if no `path` is given.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> page = result.to_html()  # or result.to_html("report.html")
        >>> "<html" in page
        True
        """
        page = _later("report").render(self, correction, primary, between=between, method=method)
        return saving.save(page, path, overwrite)

    def to_csv(self, path: str | PathLike | None = None, *, overwrite: bool = False) -> str | None:
        """Write `table` as a CSV file that is safe to open in a spreadsheet.

        A mediator's name that a spreadsheet could run as a formula gets a leading quote mark.

        Parameters
        ----------
        path : str or Path, optional
            The file to write, such as "results.csv".
        overwrite : bool, default False
            Whether a different file of that name may be replaced.

        Returns
        -------
        str or None
            The text, if no `path` is given.

        Examples
        --------
        >>> import adjmed_lite as am
        >>> result = am.from_estimates(0.30, 0.10, 0.18, 0.11, n=400)
        >>> print(result.to_csv())  # or result.to_csv("results.csv")
        "mediator","alpha","alpha_se",...
        """
        return saving.save(saving.spreadsheet_csv(self.table), path, overwrite, "utf-8-sig")

    def __repr__(self) -> str:
        return _later("report.summary").as_text(self)

    def _repr_html_(self) -> str:
        return _later("report.summary").as_html(self)
