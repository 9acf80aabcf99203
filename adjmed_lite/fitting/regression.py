"""One data set's fitted regression, in the terms that every model shares."""

from dataclasses import dataclass

from ..inference.normal import Array


@dataclass(frozen=True)
class Regression:
    """One or more responses, fitted on the same columns.

    Attributes
    ----------
    columns : (terms, rows), with the intercept first.
    residuals : (responses, rows). The slope of each row's log likelihood in its linear
        predictor: for least squares, the residual times the row's weight.
    information : (rows). How fast that slope falls: for least squares, the row's weight.
    """

    columns: Array
    residuals: Array
    information: Array
