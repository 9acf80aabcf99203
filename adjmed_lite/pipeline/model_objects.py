"""The statsmodels and lifelines objects of an analysis, built when they are first asked for.

No number of the result comes from them.
"""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import quoted
from ..inference.normal import Array
from . import maximum_likelihood, single
from .fit import Fitted

# Names with a meaning to lifelines.
RESERVED = ("Intercept", "__T", "__E", "__W", "__entry", single.WEIGHT)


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
            single.replace_covariance(fit, to_units @ cov @ to_units.T, name, self._groups, df)
        return fit

    def mediators(self) -> dict[Any, Any]:
        """Each mediator's least-squares fit, by its name."""
        terms = len(self._coef) - 1 - len(self._mediators)
        table, to_units, fits = self._table(terms), self._unstandardise(terms), {}
        for k, name in enumerate(self._mediators):
            j = terms + k
            fit = single._linear_object(
                self._series(j, self._values[j]), table, self._scaled.weights
            )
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
            fit = single._linear_object(self._series(p, self._values[p]), table, weights)
            return self._with_errors(fit, to_units * self._sd[p], cov, "HC3", self._beta_df)
        y = self._series(p, sample.outcome)
        try:
            if sample.event is None:
                start[0] -= offset
                fit = single._binary_object(self._model, y, table, start, weights, offset)
                return self._with_errors(fit, to_units, cov, "HC0", self._beta_df)
            event = self._series(p + 1, sample.event)
            fit = single._cox_object(y, event, table.iloc[:, 1:], start[1:], weights)
            return self._with_errors(fit, to_units[1:], cov, "HC0", self._beta_df)
        except single.NotConverged:
            raise maximum_likelihood.not_converged(
                self._model, self._outcome, self._scaled.names
            ) from None
