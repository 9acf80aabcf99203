"""Do the fits allow for the same groups, and are those enough for their standard errors?"""

from collections.abc import Iterator

from ...errors import InputError, quoted
from ...fitting.foreign import Foreign, Path
from ...fitting.foreign.clustered import compare_with_cr2
from ..checks.enough_clusters import FEW_CLUSTERS, MOST_WORK, WIDER, widening
from ..design import MAX_CELLS
from ..doubts import Doubt
from . import two_slopes
from .chain import Chain

MANY_CLUSTERS = 50  # the usual rule for trusting plain errors, where they cannot be checked


def count(fits: list[Foreign]) -> int | None:
    """The number of groups in the fit that has fewest, or None if no fit has groups."""
    groups = min((fit.groups for fit in fits if fit.groups), default=None)
    if groups == 1:
        raise InputError("A fit has only one cluster, so its standard errors mean nothing.")
    return groups


def check(chains: list[Chain], fits: list[Foreign]) -> Iterator[Doubt]:
    groups = count(fits)
    if groups is None:
        return
    # A conditional fit removes each group's own level, and so does a term for each group.
    conditional = all("conditional" in fit.kind.lower() for fit in fits if fit.groups)
    ungrouped = [
        fit.response
        for fit in fits
        if not fit.groups and not (conditional and len(fit.names) > groups)
    ]
    if ungrouped:
        yield Doubt("half_clustered", {"names": quoted(ungrouped)})
    yield from two_slopes.check(chains)
    doubts = [doubt for chain in chains for doubt in _against_cr2("α", [chain.alpha], groups)]
    doubts += _against_cr2("β", [chain.beta for chain in chains], groups)
    if doubts:
        yield max(doubts, key=lambda doubt: doubt.facts.get("by", 0))
    elif groups < FEW_CLUSTERS:
        yield Doubt("few_clusters", {"groups": groups})


def _against_cr2(symbol: str, paths: list[Path], groups: int) -> Iterator[Doubt]:
    """The question that `mediate` asks of plain cluster-robust errors, for one fit's paths."""
    fit = paths[0].fit
    facts = {"name": fit.response, "groups": groups}
    if not fit.has_plain_sandwich:
        return
    if not _can_compare(fit, paths):
        if groups < MANY_CLUSTERS:
            yield Doubt("unchecked_fit", facts)
        return
    assert fit.working_model is not None
    comparison = compare_with_cr2(fit.working_model, [path.weights for path in paths])
    for path, se_ratio, df, rests_on_one in zip(paths, *comparison, strict=True):
        if rests_on_one:
            raise InputError(
                f"In the {fit.role} fit, {path.formula!r} rests on a single cluster, so it cannot "
                "be told from that cluster's own effect. Each arm needs several clusters."
            )
        cr2_se = se_ratio * path.se
        if (wider := float(widening(path.se, groups, cr2_se, df))) > WIDER:
            found = {"path": symbol, "term": path.formula, "se": cr2_se, "df": df, "by": wider - 1}
            yield Doubt("uneven_fit", facts | found)


def _can_compare(fit: Foreign, paths: list[Path]) -> bool:
    """Whether the fit keeps the paths' columns, and is small enough for a quick CR2."""
    if fit.working_model is None or fit.groups is None:
        return False
    if not fit.working_model.is_usable:
        return False
    terms = fit.working_model.terms
    cells = fit.groups * len(terms) ** 2
    is_small = cells <= MAX_CELLS and cells * len(terms) <= MOST_WORK
    return is_small and all(term in terms for path in paths for term in path.terms)
