"""Reasons to doubt that the user's fits give the two paths of one mediator."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.doubts import Doubt
from ...errors import quoted
from ...inference.normal import Array
from . import paths
from .library_fit import LibraryFit
from .paths import Chain, PathEstimate

# ──────────────────────────────
# Can one fit be trusted, and do its signs mean what they seem to?


def check_soundness(fit: LibraryFit) -> Iterator[Doubt]:
    facts = {"name": fit.response, "dispersion": fit.overdispersion}
    if not fit.converged:
        yield Doubt("not_converged", facts)
    if fit.penalised:
        yield Doubt("penalised", facts)
    if not fit.has_intercept:
        yield Doubt("no_intercept", facts)
    if fit.has_unused_groups:
        yield Doubt("unused_groups", facts)
    if fit.panel and not fit.panel.is_sorted:
        yield Doubt("unsorted_panels", facts)
    if fit.overdispersion is not None:
        yield Doubt("overdispersion", facts)
    if fit.models_first_category:
        modelled, *others = fit.categories
        yield Doubt("first_category", facts | {"modelled": modelled, "others": quoted(others)})
    if fit.is_reversed:
        yield Doubt("reversed_link", facts | {"path": "β" if fit.role == "outcome" else "α"})


# ──────────────────────────────
# Do the fits hold the terms that make αβ the effect through each mediator?


def check_structure(chain: Chain, chains: list[Chain]) -> Iterator[Doubt]:
    """`chains` are those of all the mediators, this one among them."""
    mediator_fit, outcome_fit = chain.mediator_fit, chain.outcome_fit
    if mediator_fit.is_named and outcome_fit.is_named:
        if outcome_fit.response in mediator_fit.names:
            yield Doubt("outcome_as_cause", {"name": chain.name, "outcome": outcome_fit.response})
        exposure = paths.term_factors(chain.alpha.terms[0])[0]
        if not any(paths.share_a_column(name, exposure) for name in outcome_fit.names):
            yield Doubt("no_exposure", {"name": exposure})
    if earlier := _mediators_among_terms(chain, chains):
        yield Doubt("serial", {"name": chain.name, "earlier": earlier[0]})
    if _varies_by_group(chain.alpha) and _varies_by_group(chain.beta):
        yield Doubt("random_slopes", {"name": chain.name})


def _mediators_among_terms(chain: Chain, chains: list[Chain]) -> list[Any]:
    """The other mediators for which this one's fit adjusts."""
    fit = chain.mediator_fit
    adjusted_for = set().union(*map(paths.term_columns, fit.names))
    found = []
    for other in chains:
        source = other.mediator_fit
        if fit.is_named and source.is_named:
            columns = paths.term_columns(source.response)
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
    return any(paths.share_a_column(term, slope) for term in path.terms for slope in slopes)


# ──────────────────────────────
# Is the mediator that α leads to the one that β starts from: in the same rows and units?

SAME_UNITS_WITHIN = 0.01  # of the mediator's SD: a copy that was rounded differs by less
PERFECT_CORRELATION = 1 - 1e-9  # two columns that differ only in their units


def check_same_mediator(chain: Chain) -> Iterator[Doubt]:
    mediator_fit, outcome_fit = chain.mediator_fit, chain.outcome_fit
    if not _same_rows(mediator_fit, outcome_fit):
        facts = {"name": chain.name, "first": mediator_fit.n, "second": outcome_fit.n}
        yield Doubt("other_rows", facts)
    if mediator_fit.is_curved:
        yield Doubt("curved_mediator", {"name": chain.name, "kind": mediator_fit.kind})

    found = {_relation(mediator_fit, outcome_fit, term) for term in chain.beta.terms}
    facts = {"name": mediator_fit.response, "terms": quoted(chain.beta.terms)}
    if "same" in found:
        return
    if "transformed" in found:
        if not mediator_fit.is_curved:  # otherwise αβ is no effect size in any case
            yield Doubt("two_scales", facts)
    elif mediator_fit.is_named and outcome_fit.is_named:
        yield Doubt("other_term", facts)


def _relation(source: LibraryFit, target: LibraryFit, term: str) -> str | None:
    """Whether a term of `target` is the response of `source`: the "same", or "transformed".

    The values decide where both fits keep them, and otherwise the names. None if it is neither.
    """
    if pair := _paired(source, target, term):
        response, column = pair
        if np.std(column - response) <= SAME_UNITS_WITHIN * np.std(response):  # perhaps centred
            return "same"
        if _is_monotone(response, column):
            return "transformed"
    if not (source.is_named and target.is_named):
        return None
    if paths.holds_unchanged(term, source.response):
        return "same"
    return "transformed" if paths.share_a_column(term, source.response) else None


def _paired(source: LibraryFit, target: LibraryFit, term: str) -> tuple[Array, Array] | None:
    """One fit's response and the other's term, row for row."""
    response, column = source.columns.get(source.response), target.columns.get(term)
    if response is None or column is None:
        return None
    labels, other_labels = source.row_labels, target.row_labels
    if labels is not None and other_labels is not None and not labels.equals(other_labels):
        all_labelled = (len(labels), len(other_labels)) == (len(response), len(column))
        if all_labelled and labels.is_unique and other_labels.is_unique:
            positions = other_labels.get_indexer(labels)
            shared = positions >= 0
            response, column = response[shared], column[positions[shared]]
    if len(response) != len(column) or len(response) == 0:
        return None
    return response.astype(float), column.astype(float)


def _is_monotone(response: Array, column: Array) -> bool:
    """Whether the column is a function of the response that only rises, or only falls."""
    order = np.argsort(response)
    steps, tied = np.diff(column[order]), np.diff(response[order]) == 0
    if not steps.any() or steps[tied].any():
        return False
    return bool((steps >= 0).all() or (steps <= 0).all())


def _same_rows(mediator_fit: LibraryFit, outcome_fit: LibraryFit) -> bool:
    if mediator_fit.n != outcome_fit.n:
        return False
    labels, other_labels = mediator_fit.row_labels, outcome_fit.row_labels
    if labels is not None and other_labels is not None and set(labels) != set(other_labels):
        return False
    # The same numbering can hide other rows, so compare the mediator's values too.
    name = mediator_fit.response
    response, column = mediator_fit.columns.get(name), outcome_fit.columns.get(name)
    if response is None or column is None or name == outcome_fit.response:
        return True
    if _relation(mediator_fit, outcome_fit, name) == "transformed":
        return True
    return bool(np.corrcoef(np.sort(response), np.sort(column))[0, 1] > PERFECT_CORRELATION)
