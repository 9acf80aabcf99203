"""In a fit with groups, is a path's slope within them the same as its slope between them?

Least squares on the fit's own columns stands in for the fit, whatever its kind.
"""

from collections.abc import Iterator

import numpy as np

from ...checks.doubts import Doubt
from ...checks.repeated_measures import Mundlak, has_two_slopes
from ...fitting.regression import least_squares
from .chain import Chain
from .paths import PathEstimate

MOST_TERMS = 100


def check_two_slopes(chains: list[Chain]) -> Iterator[Doubt]:
    for chain in chains:
        for symbol, path in (("β", chain.beta), ("α", chain.alpha)):
            if _differs(path, len(chains), _is_testable(chain.alpha)):
                yield Doubt("two_slopes", {"path": symbol, "term": path.formula})
                return


def _is_testable(path: PathEstimate) -> bool:
    groups, values = path.fit.group_of_row, path.fit.columns.get(path.terms[0])
    if groups is None or values is None or len(values) != len(groups):
        return False
    return has_two_slopes(np.asarray(values, float), groups)


def _differs(path: PathEstimate, mediators: int, both_paths: bool) -> bool:
    fit, (term, *other_terms) = path.fit, path.terms
    terms = {name: column for name, column in fit.columns.items() if name != fit.response}
    if fit.group_of_row is None or other_terms or term not in terms or len(terms) > MOST_TERMS:
        return False
    response = np.asarray(fit.columns[fit.response], float)
    varying = {name: column for name, column in terms.items() if np.ptp(column) > 0}
    if len(response) != len(fit.group_of_row) or term not in varying:
        return False
    standard = [(column - column.mean()) / column.std() for column in varying.values()]
    columns = np.array([np.ones(len(response)), *standard])
    if np.linalg.matrix_rank(columns @ columns.T) < len(columns):
        return False
    stand_in = least_squares(columns, response[None], np.ones(len(response)))
    position, t = 1 + list(varying).index(term), np.array([path.estimate / path.se])
    test = Mundlak(stand_in, fit.group_of_row, mediators, both_paths)
    with np.errstate(all="ignore"):
        return bool(test.shares_within(position, t))
