"""A result's `outcome_model` and `mediator_models`: fits by statsmodels and lifelines.

They are built when they are first asked for. No number of the result comes from them.
"""

import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import MediationWarning, quoted
from ..inference.normal import Array, critical_value
from . import maximum_likelihood
from .fit import Fitted

# ──────────────────────────────
# One fit, by one of the libraries.

WEIGHT = "__weight"


class NotConverged(Exception):
    """The library gave up, or its answer is not a maximum."""


def _linear_object(y: pd.Series, design: pd.DataFrame, weights: Array | None = None) -> Any:
    from statsmodels.regression.linear_model import OLS, WLS

    if weights is not None:
        return WLS(y, design, weights, hasconst=True).fit()
    return OLS(y, design, hasconst=True).fit()


def _binary_object(
    model: str,
    y: pd.Series,
    design: pd.DataFrame,
    start: Array,
    weights: Array | None = None,
    offset: float = 0,
) -> Any:
    """A GLM by IRLS. For probit that gives R's standard errors, which `Probit` does not."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    link = families.links.Logit() if model == "logistic" else families.links.Probit()
    offsets = np.full(len(y), offset) if offset else None
    glm = GLM(
        y, design, families.Binomial(link), offset=offsets, var_weights=weights, hasconst=True
    )
    fit = glm.fit(start_params=start)
    if not fit.converged:
        raise NotConverged
    return fit


def _cox_object(
    time: pd.Series,
    event: pd.Series,
    design: pd.DataFrame,
    start: Array,
    weights: Array | None = None,
) -> Any:
    from lifelines import CoxPHFitter
    from lifelines.exceptions import ConvergenceError, ConvergenceWarning, StatisticalWarning

    table = pd.concat([design, time, event], axis=1)
    weight = None if weights is None else WEIGHT
    if weights is not None:
        table[WEIGHT] = weights
    with warnings.catch_warnings():
        # Its warnings are guesses at separation, which has been ruled out by now.
        warnings.simplefilter("ignore", ConvergenceWarning)
        # It asks for robust errors with weights. They follow, in `replace_covariance`.
        warnings.simplefilter("ignore", StatisticalWarning)
        try:
            standardised = start * design.std().to_numpy()
            return CoxPHFitter().fit(
                table, time.name, event.name, weights_col=weight, initial_point=standardised
            )
        except (ConvergenceError, np.linalg.LinAlgError) as error:
            raise NotConverged from error


def replace_covariance(
    fit: Any, cov: Array, name: str, groups: int | None, df: ArrayLike | None = None
) -> None:
    """Make a fit's own summary show these errors, or warn that it does not.

    The libraries' versions do not serve: they have no CR2, lifelines' ignores Efron's ties, and
    statsmodels' uses the observed information for probit. Both hand the user a wrapper, whose
    methods are bound to the object that holds the numbers.

    Any `df` are those of the last terms, which are the paths, and are kept for `from_models`. A
    statsmodels fit refers every term to Student's t on the least; lifelines knows only the normal.
    """
    errors = np.sqrt(cov.diagonal())
    if hasattr(fit, "params_"):
        inner, names = fit.predict_log_partial_hazard.__self__, fit.params_.index
        inner.variance_matrix_ = pd.DataFrame(cov, names, names)
        inner.standard_errors_ = pd.Series(errors, names, name="se")
        reach = np.outer(errors, [-1, 1]) * critical_value(fit.alpha)
        inner.confidence_intervals_.iloc[:] = fit.params_.to_numpy()[:, None] + reach
        inner.robust, inner.n_groups = True, groups
        shown = fit.summary["se(coef)"]
    else:
        inner, names = fit.initialize.__self__, fit.params.index
        inner.cov_params_default, inner.cov_type, inner.n_groups = cov, name, groups
        inner.cov_kwds = {"description": f"Standard errors are robust ({name})."}
        if df is not None:
            inner.use_t, inner.df_resid_inference = True, float(np.min(df))
        shown = fit.bse
    if df is not None:
        inner.path_df = dict(zip(names[-np.size(df) :], np.ravel(df).tolist(), strict=True))
    if not np.allclose(shown, errors, rtol=1e-9, atol=0, equal_nan=True):
        warnings.warn(
            "With this version of the library, the model object shows classical standard errors. "
            "The robust ones are in the result's table.",
            MediationWarning,
            stacklevel=2,
        )


# ──────────────────────────────
# The fits of one analysis.

# Names with a meaning to lifelines.
RESERVED = ("Intercept", "__T", "__E", "__W", "__entry", WEIGHT)


def _distinct(names: list[Any]) -> list[str]:
    """Labels for the libraries, which need them to be text and to differ."""
    labels: list[str] = []
    for name in map(str, names):
        while name in labels or name in RESERVED:
            name += "_"
        labels.append(name)
    return labels


class ModelObjects:
    """Keeps its own copy of the columns, so that later changes to the table do not reach it.

    The libraries lose digits on a column of extreme scale. They get such a one as
    (value − shift) / unit, and `notes` says so.
    """

    def __init__(self, fit: Fitted) -> None:
        design, scaled = fit.design, fit.scaled
        self._model, self._scaled, self._index = design.model, scaled, design.outcome.index
        self._coef, self._estimates = fit.outcome_fit.coef[0], fit.estimates
        self._errors, self._groups = fit.options.errors, fit.rows.cluster_count
        df: tuple[Any, Any] = fit.df if self._errors == "CR2" else (None, None)
        self._alpha_df, self._beta_df = None if df[0] is None else df[0][:1], df[1]
        self._mediators, self._outcome = fit.roles.mediators, fit.roles.outcome
        terms = [term.name for term in design.terms]
        self._labels = _distinct([*terms, fit.roles.outcome, fit.roles.event, "const"])

        shift = np.where(np.abs(scaled.mean) > 1e4 * scaled.sd, scaled.mean, 0)
        awkward = (scaled.sd < 1e-3) | (np.hypot(scaled.sd, scaled.mean - shift) > 1e5)
        unit = np.where(awkward, 10.0 ** np.round(np.log10(scaled.sd)), 1)
        self._mean, self._sd = (scaled.mean - shift) / unit, scaled.sd / unit
        variables = zip([*design.terms, design.outcome], shift, unit, strict=False)
        self._values = [(values.to_numpy() - s) / u for values, s, u in variables]
        self.notes = []
        if changed := [scaled.names[j] for j in np.flatnonzero((shift != 0) | (unit != 1))]:
            self.notes.append(
                f"For accuracy, the fitted model objects hold {quoted(changed)} centred or divided "
                "by a power of ten. The result's own tables are in the data's units."
            )

    def _table(self, terms: int) -> pd.DataFrame:
        """The intercept, and the first so many terms."""
        header = pd.Index([self._labels[-1], *self._labels[:terms]], dtype=object)
        values = np.column_stack([np.ones(len(self._index)), *self._values[:terms]])
        return pd.DataFrame(values, self._index, header)

    def _series(self, j: int, values: Array) -> pd.Series:
        return pd.Series(values, self._index, name=self._labels[j])

    def _unstandardise(self, terms: int) -> Array:
        """The matrix that turns coefficients of standardised columns into those of `_table`."""
        matrix = np.diag(np.r_[1, 1 / self._sd[:terms]])
        matrix[0, 1:] = -self._mean[:terms] / self._sd[:terms]
        return matrix

    def _with_errors(
        self, fit: Any, to_units: Array, cov: Array, unclustered: str, df: Array | None
    ) -> Any:
        """With CR2, the whole fit takes the least `df` of its paths."""
        if self._errors != "classical":
            name = "cluster" if self._groups else unclustered
            name = "CR2" if self._errors == "CR2" else name
            replace_covariance(fit, to_units @ cov @ to_units.T, name, self._groups, df)
        return fit

    def mediators(self) -> dict[Any, Any]:
        """Each mediator's least-squares fit, by its name."""
        terms = len(self._coef) - 1 - len(self._mediators)
        table, to_units, fits = self._table(terms), self._unstandardise(terms), {}
        for k, name in enumerate(self._mediators):
            j = terms + k
            fit = _linear_object(self._series(j, self._values[j]), table, self._scaled.weights)
            if self._errors != "classical":
                cov = self._estimates.mediator_cov.matrices[k]
                self._with_errors(fit, to_units * self._sd[j], cov, "HC3", self._alpha_df)
            fits[name] = fit
        return fits

    def outcome(self) -> Any:
        """The outcome's fit. A likelihood's search starts at the maximum that we have.

        For cases and controls it has an offset, so that it predicts the population's risks.
        """
        p, sample = len(self._coef) - 1, self._scaled.sample
        weights, offset = self._scaled.outcome_weights, self._scaled.offset
        table, to_units = self._table(p), self._unstandardise(p)
        cov, start = self._estimates.outcome_cov.matrices[0], to_units @ self._coef
        if self._model == "linear":
            fit = _linear_object(self._series(p, self._values[p]), table, weights)
            return self._with_errors(fit, to_units * self._sd[p], cov, "HC3", self._beta_df)
        y = self._series(p, sample.outcome)
        try:
            if sample.event is None:
                start[0] -= offset
                fit = _binary_object(self._model, y, table, start, weights, offset)
                return self._with_errors(fit, to_units, cov, "HC0", self._beta_df)
            event = self._series(p + 1, sample.event)
            fit = _cox_object(y, event, table.iloc[:, 1:], start[1:], weights)
            return self._with_errors(fit, to_units[1:], cov, "HC0", self._beta_df)
        except NotConverged:
            raise maximum_likelihood.not_converged(
                self._model, self._outcome, self._scaled.names
            ) from None


# ──────────────────────────────
# A field of a dataclass whose value is not made until someone asks for it.


class LazyFit:
    """Stands for what `make()` will return."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make = make

    @cached_property
    def value(self) -> Any:
        return self._make()


class LazyField:
    """A field that takes a value or a `LazyFit`, and gives the value. It starts as `empty()`."""

    def __init__(self, empty: Callable[[], Any] | None = None) -> None:
        self._empty = empty

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Any) -> None:
        vars(instance)[self._name] = self._empty() if value is None and self._empty else value

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        held = None if instance is None else vars(instance)[self._name]
        return held.value if isinstance(held, LazyFit) else held
