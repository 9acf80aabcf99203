"""Has an identifier been put in the models?"""

import re
from collections.abc import Iterator

from ..pipeline import words
from ..pipeline.columns import Column
from ..pipeline.fit import Fitted
from ..pipeline.within import conditional_fit
from .doubts import Doubt
from .grouped_rows import FEWEST_NAMED
from .groupings import NEARLY_ALL

ID_NAME = re.compile(r"(?i)(^|[\W_])(id|identifier|subject|participant|respondent|rownames)$")


def check_identifiers(fit: Fitted) -> Iterator[Doubt]:
    for name, column in fit.rows.columns.items():
        facts = {"name": name, "levels": column.variety, "n": fit.n}
        if _is_person_as_factor(fit, column):
            if fit.design.model != "linear":
                advice = conditional_fit(fit.design.model, name)
                yield Doubt("person_as_factor_other", facts | {"fit": advice})
            elif not (name == fit.roles.cluster and fit.options.errors == "CR2"):  # the same thing
                yield Doubt("person_as_factor", facts, {"within": name})
        elif name != fit.roles.cluster and _is_identifier(column):
            remedy = {"without": name} if column.role == "covariate" else {}
            yield Doubt("identifier", facts, remedy)


def _is_person_as_factor(fit: Fitted, column: Column) -> bool:
    """A factor whose categories repeat, and that is named for people or looks like their ids."""
    if column.role != "covariate" or not column.is_text or len(column.levels) > NEARLY_ALL * fit.n:
        return False
    named = bool(words.PERSON.fullmatch(words.plain(column.name)))
    return _is_identifier(column) or (named and len(column.levels) >= FEWEST_NAMED)


def _is_identifier(column: Column) -> bool:
    """Text with many values, or a different whole number in each row; by its name or its run."""
    count, n = column.variety, len(column.values)
    named = bool(ID_NAME.search(str(column.name)))
    if column.is_text:
        return count > 10 and (named or count > n / 4)
    if count != n or n <= 20:
        return False
    levels = column.levels
    consecutive = levels[-1] - levels[0] == n - 1
    return bool((named or consecutive) and (levels % 1 == 0).all())
