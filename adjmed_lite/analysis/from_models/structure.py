"""Do the fits hold the terms that make αβ the effect through each mediator?"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.doubts import Doubt
from ...inference.normal import Array
from . import terms
from .chain import Chain
from .description import LibraryFit
from .paths import PathEstimate


def check_structure(chain: Chain, chains: list[Chain]) -> Iterator[Doubt]:
    """`chains` are those of all the mediators, this one among them."""
    mediator_fit, outcome_fit = chain.mediator_fit, chain.outcome_fit
    if mediator_fit.is_named and outcome_fit.is_named:
        if outcome_fit.response in mediator_fit.names:
            yield Doubt("outcome_as_cause", {"name": chain.name, "outcome": outcome_fit.response})
        exposure = terms.term_factors(chain.alpha.terms[0])[0]
        if not any(terms.share_a_column(name, exposure) for name in outcome_fit.names):
            yield Doubt("no_exposure", {"name": exposure})
    if earlier := _mediators_among_terms(chain, chains):
        yield Doubt("serial", {"name": chain.name, "earlier": earlier[0]})
    if _varies_by_group(chain.alpha) and _varies_by_group(chain.beta):
        yield Doubt("random_slopes", {"name": chain.name})


def _mediators_among_terms(chain: Chain, chains: list[Chain]) -> list[Any]:
    """The other mediators for which this one's fit adjusts."""
    fit = chain.mediator_fit
    adjusted_for = set().union(*map(terms.term_columns, fit.names))
    found = []
    for other in chains:
        source = other.mediator_fit
        if fit.is_named and source.is_named:
            columns = terms.term_columns(source.response)
            # A mediator may come twice, as for its effect at two values of a moderator.
            is_term = source.response != fit.response and bool(columns) and columns <= adjusted_for
        else:
            is_term = _has_column(fit, source.columns.get(source.response))
        if is_term:
            found.append(other.name)
    return found


def _has_column(fit: LibraryFit, values: Array | None) -> bool:
    if fit.design is None or values is None:
        return False
    return any(np.array_equal(column, values) for column in fit.design.T)


def _varies_by_group(path: PathEstimate) -> bool:
    slopes = path.fit.random_slopes
    return any(terms.share_a_column(term, slope) for term in path.terms for slope in slopes)
