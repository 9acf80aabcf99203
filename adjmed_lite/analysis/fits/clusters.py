"""Do the fits allow for the same groups, and are there enough of them?"""

from collections.abc import Iterator

from ...errors import InputError, quoted
from ...fitting.foreign import Foreign
from ..checks import FEW_CLUSTERS
from ..doubts import Doubt


def count(fits: list[Foreign]) -> int | None:
    """The number of groups in the fit that has fewest, or None if no fit has groups."""
    groups = min((fit.groups for fit in fits if fit.groups), default=None)
    if groups == 1:
        raise InputError("A fit has only one cluster, so its standard errors mean nothing.")
    return groups


def check(fits: list[Foreign]) -> Iterator[Doubt]:
    groups = count(fits)
    if groups is None:
        return
    if ungrouped := [fit.response for fit in fits if not fit.groups]:
        yield Doubt("half_clustered", {"names": quoted(ungrouped)})
    if groups < FEW_CLUSTERS:
        yield Doubt("few_clusters", {"groups": groups, "worth": groups})
