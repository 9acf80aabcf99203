"""Are the residuals larger, or smaller, where a path gets its information?

Only that kind of unequal variance biases a classical standard error.
"""

from collections.abc import Iterator

import numpy as np

from ..inference.normal import two_sided
from ..pipeline.fit import Fitted, PathResiduals
from .added_terms import LEVEL
from .doubts import Doubt

HARMLESS = 0.8, 1.1  # ratios of the robust standard error to the classical one


def check_equal_variances(fit: Fitted) -> Iterator[Doubt]:
    if fit.options.errors != "classical":
        return
    paths = [path for path in fit.paths() if path.symbol == "α" or fit.design.model == "linear"]
    found = []
    for path in paths:
        ratio = _ratio_of_errors(path)
        if not HARMLESS[0] <= ratio <= HARMLESS[1] and _p_value(path) < LEVEL / len(paths):
            found.append({"path": path.symbol, "name": path.mediator, "ratio": ratio})
    if found:
        worst = max(found, key=lambda facts: abs(np.log(facts["ratio"])))
        yield Doubt("unequal_variances", worst, {"robust": True})


def _ratio_of_errors(path: PathResiduals) -> float:
    x, e = path.partialled, path.residuals
    return float(np.linalg.norm(x * e) * np.sqrt(len(x) / ((x @ x) * (e @ e))))


def _p_value(path: PathResiduals) -> float:
    """Correlates absolute values, which keeps the test near its level under heavy tails."""
    correlation = np.corrcoef(np.abs(path.partialled), np.abs(path.residuals))[0, 1]
    return float(two_sided(correlation * np.sqrt(len(path.residuals))))
