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
from ..pipeline.estimates import Coefficients, EffectInputs, erasing_correlation
from ..pipeline.model_objects import LazyField
from ..pipeline.options import Roles
from ..text import printable
from . import saving


def _later(module: str) -> Any:
    """A module that takes a result further, or shows it. It imports this one, so it loads late."""
    return import_module(f"adjmed_lite.{module}")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """Estimates, tests and intervals for each mediator. `table` holds them all.

    `outcome_model` and `mediator_models` are the statsmodels and lifelines fits, built when
    first asked for. `positive` tells which value of each two-valued column counted as 1
    (`coded` has it with its label, unless the codes were a plain 0 and 1; `directions` says it
    in words), and `missing` how many rows each column lacks. Where the reference is Student's
    t, `df` holds the degrees of freedom of α and of β: each a number, or one for each mediator.
    `copies` are the results that were pooled. `doubts` are the data behind `cautions`.
    `not_case_control` is True, and `prevalence` None, if the user gave prevalence="sample".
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
        """How many imputed tables were pooled; 0 if none."""
        return len(self.copies)

    @cached_property
    def scores(self) -> tuple[Array, Array]:
        """T_α and T_β as the tests take them: with `df`, normal scores of the same p-values."""
        a, b = self.paths.t_alpha, self.paths.t_beta
        return (normal_score(a, self.df[0]), normal_score(b, self.df[1])) if self.df else (a, b)

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per mediator. Its p-values and intervals are not corrected for multiplicity."""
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
        """The methods whose intervals `table` holds."""
        return [name for name in METHODS if f"{name}_low" in self.table]

    @property
    def effects(self) -> pd.DataFrame:
        """The direct effect, the summed indirect effect and, if linear, the total effect.

        `low` and `high` are estimate ± z·SE (or t·SE). With resamples, `bootstrap_low` and
        `bootstrap_high` are percentile intervals.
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

        For a linear, logistic or probit outcome. They follow the result's weights, clusters,
        arms and pooling, and assume no exposure–mediator interaction. With several mediators,
        the indirect effect is that through all of them.

        Parameters
        ----------
        between : two values of the exposure: the one of interest, then its reference. By
            default its two groups or, if it is measured, its upper and lower quartiles.
        method : "shift" takes the exposure to move everyone's mediator by the same amount, which
            is false of a yes/no, count or skewed one. "regression" needs no model of the
            mediators. It is the default if a mediator has two values, but cannot go far beyond
            the exposures in the data. For a linear outcome, the two differ only if the exposure
            is measured: "regression" then lets it move the mediators in a curve.
        draws, seed : how many random draws give the intervals, and their seed.

        Returns
        -------
        A table with rows direct, indirect, total and proportion, and columns estimate, low and
        high. The proportion is NaN where it would mean nothing. The notes below the table, also
        in `attrs["notes"]`, say why, and which exposures are compared. The words above it are
        in `attrs["summary"]`. `attrs["method"]` is the method used, and `attrs["other_method"]`
        names the other if its answer differs by enough to matter, or else is None.

        >>> from adjmed_lite import datasets, mediate
        >>> jobs, covariates = datasets.jobs(), datasets.JOBS_COVARIATES
        >>> result = mediate(jobs, "treat", "job_seek", "work1", covariates)
        >>> result.natural_effects()["estimate"].round(3).tolist()
        [0.056, 0.004, 0.06, nan]
        """
        table = _later("results.natural_effects").natural_effects(
            self, between, draws, seed, method
        )
        return _later("report.natural_effects").with_summary(self, table)

    @property
    def erasing_correlation(self) -> float | None:
        """The correlation of the two errors that would make αβ zero.

        It measures the hidden mediator–outcome confounding that the effect can bear. None
        unless the outcome is linear, there is one mediator, the residual df is known and the
        standard errors are classical and not pooled.
        """
        if self.model != "linear" or len(self.table) > 1 or self.residual_df is None:
            return None
        if self.robust or self.copies:
            return None
        return erasing_correlation(self.paths.t_beta[0], self.residual_df)

    @property
    def cautions(self) -> list[str]:
        """Why this result may be wrong, and what to do. Each is also in `notes`."""
        return [*map(printable, _later("report.cautions").cautions(self))]

    @property
    def notes(self) -> list[str]:
        """What was done to the data, the cautions, and which verdicts rest on the adjustment."""
        return [*map(printable, _later("report.notes").all_notes(self))]

    def warn(self) -> "Result":
        """Raise the doubts, if there are any, as one `MediationWarning`."""
        return _later("report.cautions").warn(self) if self.doubts else self

    def significant(self, method: str = "ajs", correction: str | None = "bonferroni") -> pd.Series:
        """True for each mediator that the method rejects, after the correction."""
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
        """True where the adjusted test rejects and JS does not."""
        return self.significant(method, correction) & ~self.significant("js", correction)

    def worst_case_size(self, method: str = "ajs", correction: str | None = None) -> float:
        """One test's largest rate of false rejections, if its statistics are normal.

        With "bonferroni" or "holm", that of one test at the corrected level δ/d.
        """
        check_choice("correction", correction, ("bonferroni", "holm", None))
        level = self.sig_level / (len(self.table) if correction else 1)
        return inference.worst_case_size(method, sig_level=level, threshold=self.threshold)

    def retest(self, *, sig_level: float | None = None, threshold: float | None = None) -> "Result":
        """The same fits, judged at another level or threshold."""
        return replace(
            self,
            outcome_model=vars(self)["outcome_model"],  # as they are, so that none is built
            mediator_models=vars(self)["mediator_models"],
            sig_level=self.sig_level if sig_level is None else check_level(sig_level),
            threshold=self.threshold if threshold is None else resolve_threshold(None, threshold),
        )

    def plot(self, ax: Any = None) -> Any:
        """A forest plot of the intervals. Returns the Matplotlib axes."""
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
        """Write the full report as one self-contained file or, without a path, return it.

        `primary` is the test on which its findings and its methods paragraph rest. `between`
        and `method` are those of its `natural_effects`.
        """
        page = _later("report").render(self, correction, primary, between=between, method=method)
        return saving.save(page, path, overwrite)

    def to_csv(self, path: str | PathLike | None = None, *, overwrite: bool = False) -> str | None:
        """Write `table` in a form that is safe to open in a spreadsheet, or return it."""
        return saving.save(saving.spreadsheet_csv(self.table), path, overwrite, "utf-8-sig")

    def __repr__(self) -> str:
        return _later("report.summary").as_text(self)

    def _repr_html_(self) -> str:
        return _later("report.summary").as_html(self)
