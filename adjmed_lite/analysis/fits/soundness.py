"""Can one fit be trusted, whatever the others say?"""

from collections.abc import Iterator

from ...fitting.foreign import Foreign
from ..doubts import Doubt


def check(fit: Foreign) -> Iterator[Doubt]:
    facts = {"name": fit.response, "dispersion": fit.overdispersion}
    if not fit.converged:
        yield Doubt("not_converged", facts)
    if fit.penalised:
        yield Doubt("penalised", facts)
    if not fit.has_intercept:
        yield Doubt("no_intercept", facts)
    if fit.overdispersion is not None:
        yield Doubt("overdispersion", facts)
