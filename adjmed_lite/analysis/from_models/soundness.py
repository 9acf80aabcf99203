"""Can one fit be trusted, and do its signs mean what they seem to?"""

from collections.abc import Iterator

from ...checks.doubts import Doubt
from ...errors import quoted
from .description import LibraryFit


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
