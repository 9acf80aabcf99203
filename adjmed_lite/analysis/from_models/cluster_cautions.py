"""Reasons to doubt fits whose rows come in groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.doubts import Doubt
from ...checks.repeated_measures import Mundlak, has_two_slopes
from ...checks.small_samples import FEW_CLUSTERS, FEW_CR2_DF, MOST_WORK, WIDER, widening
from ...errors import InputError, quoted
from ...fitting.regression import least_squares
from ...pipeline.coding import MAX_DESIGN_CELLS
from ...pipeline.within import group_means, varies_within
from .library_fit import LibraryFit, compare_with_cr2
from .paths import Chain, PathEstimate

# ──────────────────────────────
# Do the fits allow for the same groups, and are those enough for their standard errors?

TRUSTED_CLUSTERS = 50  # the usual rule for trusting plain errors, where they cannot be checked
ROUNDING = 1e-6  # of a column's SD


def cluster_count(fits: list[LibraryFit]) -> int | None:
    """The number of groups in the fit that has fewest, or None if no fit has groups."""
    groups = min((fit.groups for fit in fits if fit.groups), default=None)
    if groups == 1:
        raise InputError("A fit has only one cluster, so its standard errors mean nothing.")
    return groups


def check_clusters(chains: list[Chain], fits: list[LibraryFit]) -> Iterator[Doubt]:
    groups = cluster_count(fits)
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
    yield from _check_two_slopes(chains)
    doubts = [doubt for chain in chains for doubt in _against_cr2("α", [chain.alpha], groups)]
    doubts += _against_cr2("β", [chain.beta for chain in chains], groups)
    if doubts:
        yield max(doubts, key=lambda doubt: doubt.facts.get("by", 0))
    elif all(fit.cr2_df for fit in fits):
        if (df := min(np.min(side) for side in degrees_of_freedom(chains, groups))) < FEW_CR2_DF:
            yield Doubt("few_df", {"groups": groups, "df": df})
    elif groups < FEW_CLUSTERS:
        yield Doubt("few_clusters", {"groups": groups})


def degrees_of_freedom(chains: list[Chain], groups: int) -> tuple[Any, Any]:
    """Of α and of β: one less than the groups, or each path's own where `mediate` gave it CR2."""
    sides = [chain.alpha for chain in chains], [chain.beta for chain in chains]
    if not any(path.cr2_df for paths in sides for path in paths):
        return groups - 1, groups - 1
    alpha, beta = (np.array([path.cr2_df or groups - 1 for path in paths]) for paths in sides)
    return alpha, beta


def refuse_rounding_error(fit: LibraryFit, term: str) -> None:
    """An outcome that is constant within groups has no slope within them."""
    groups, columns = fit.group_of_row, fit.columns
    if groups is None or term not in columns:
        return
    response = np.asarray(columns[fit.response], float)
    if len(response) != len(groups) or varies_within(response, groups):
        return
    if not varies_within(columns[term], groups):
        return
    adjusted_for = [values for name, values in columns.items() if name not in (term, fit.response)]
    others = np.column_stack([np.ones(len(groups)), *adjusted_for])
    means = group_means(columns[term], groups, None)
    unexplained = means - others @ np.linalg.lstsq(others, means)[0]
    if np.std(unexplained) < ROUNDING * np.std(columns[term]):
        raise InputError(
            f"The outcome {fit.response!r} never varies within the groups, and the fit holds each "
            f"group's mean of {term!r}, so that β is only rounding error. Keep one row for each "
            f"group, with its mean of {term!r} as the mediator, and give that table to mediate."
        )


def _against_cr2(symbol: str, paths: list[PathEstimate], groups: int) -> Iterator[Doubt]:
    """The question that `mediate` asks of plain cluster-robust errors, for one fit's paths."""
    fit = paths[0].fit
    facts = {"name": fit.response, "groups": groups}
    if not fit.has_plain_sandwich:
        return
    if not _can_compare(fit, paths):
        if groups < TRUSTED_CLUSTERS:
            yield Doubt("unchecked_fit", facts)
        return
    assert fit.working_model is not None
    errors = np.array([path.se for path in paths])
    comparison = compare_with_cr2(fit.working_model, [path.weights for path in paths], errors)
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


def _can_compare(fit: LibraryFit, paths: list[PathEstimate]) -> bool:
    """Whether the fit keeps the paths' columns, and is small enough for a quick CR2."""
    if fit.working_model is None or fit.groups is None:
        return False
    if not fit.working_model.is_usable:
        return False
    terms = fit.working_model.terms
    cells = fit.groups * len(terms) ** 2
    is_small = cells <= MAX_DESIGN_CELLS and cells * len(terms) <= MOST_WORK
    return is_small and all(term in terms for path in paths for term in path.terms)


# ──────────────────────────────
# In a fit with groups, is a path's slope within them the same as its slope between them?
#
# Least squares on the fit's own columns stands in for the fit, whatever its kind.

MOST_TERMS = 100


def _check_two_slopes(chains: list[Chain]) -> Iterator[Doubt]:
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
