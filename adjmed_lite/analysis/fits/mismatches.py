"""Do a mediator's fit and the outcome's describe one chain?"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import quoted
from ...fitting.foreign import Foreign
from ..doubts import Doubt
from .chain import Chain

PERFECT_CORRELATION = 1 - 1e-9  # two columns that differ only in their units, and by rounding


def check(chain: Chain) -> Iterator[Doubt]:
    mediator_fit, outcome_fit = chain.mediator_fit, chain.outcome_fit
    facts = {"name": chain.name, "first": mediator_fit.n, "second": outcome_fit.n}
    if not _same_rows(mediator_fit, outcome_fit):
        yield Doubt("other_rows", facts)
    if not mediator_fit.is_linear:
        yield Doubt("curved_mediator", facts | {"kind": mediator_fit.kind})
    if mediator_fit.is_named and outcome_fit.is_named:
        yield from _wrong_terms(chain)


def _same_rows(mediator_fit: Foreign, outcome_fit: Foreign) -> bool:
    if mediator_fit.n != outcome_fit.n:
        return False
    labels, other_labels = mediator_fit.row_labels, outcome_fit.row_labels
    if labels is not None and other_labels is not None and set(labels) != set(other_labels):
        return False
    # The same numbering can hide other rows, so compare the mediator's values too.
    as_response = mediator_fit.columns.get(mediator_fit.response)
    as_term = outcome_fit.columns.get(mediator_fit.response)
    if as_response is None or as_term is None:
        return True
    return bool(np.corrcoef(np.sort(as_response), np.sort(as_term))[0, 1] > PERFECT_CORRELATION)


def _wrong_terms(chain: Chain) -> Iterator[Doubt]:
    mediator, outcome = chain.mediator_fit.response, chain.outcome_fit.response
    if not _mentions(chain.beta.terms, mediator):
        yield Doubt("other_term", {"name": mediator, "terms": quoted(chain.beta.terms)})
    if outcome in chain.mediator_fit.names:
        yield Doubt("outcome_as_cause", {"name": chain.name, "outcome": outcome})
    exposure = re.split(r"\[|:", chain.alpha.terms[0])[0]  # C(arm) of C(arm)[T.high]:age
    column = re.sub(r"^C\((\w+).*", r"\1", exposure)
    if not _mentions(chain.outcome_fit.names, column):
        yield Doubt("no_exposure", {"name": exposure})


def _mentions(terms: Sequence[str], variable: str) -> bool:
    """Whether a term holds the variable as a whole word, as "m:x" and "np.log(m)" hold "m"."""
    return any(re.search(rf"(?<![\w.]){re.escape(variable)}(?![\w.])", term) for term in terms)
