"""Can a path's predictor be all but computed from the other terms?"""

from collections.abc import Iterator

import numpy as np

from ..errors import quoted
from ..pipeline.fit import Fitted
from .doubts import Doubt

MOST_INFLATION = 100  # of a path's variance: its standard error is then ten times as large
PARTNER = 0.1  # a term takes part if its weight is this share of the largest


def check_collinearity(fit: Fitted) -> Iterator[Doubt]:
    columns, x = fit.outcome_fit.columns, fit.scaled.exposure_column
    correlation = columns @ columns.T / fit.n
    # The inverse's diagonal holds the variance inflation factors, and its rows the relations.
    relations = np.linalg.inv(correlation)[x:]
    relations[0] = 0  # α's model has no mediators
    relations[0, : x + 1] = np.linalg.inv(correlation[: x + 1, : x + 1])[x]
    inflation = relations[:, x:].diagonal()
    if inflation.max() > MOST_INFLATION:
        weights = np.abs(relations[inflation.argmax(), 1:])
        names = [fit.scaled.names[j] for j in np.flatnonzero(weights > PARTNER * weights.max())]
        yield Doubt("collinear", {"names": quoted(names, 12), "factor": np.sqrt(inflation.max())})
