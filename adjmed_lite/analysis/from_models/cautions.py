"""Is the mediator that α leads to the one that β starts from: in the same rows and units?"""

from collections.abc import Iterator

import numpy as np

from ...checks.doubts import Doubt
from ...errors import quoted
from ...inference.normal import Array
from . import terms
from .chain import Chain
from .description import LibraryFit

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
    if terms.holds_unchanged(term, source.response):
        return "same"
    return "transformed" if terms.share_a_column(term, source.response) else None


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
