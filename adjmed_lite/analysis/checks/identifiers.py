"""Has an identifier been put in the models?"""

import re
from collections.abc import Iterator

from ..columns import Column
from ..doubts import Doubt
from ..fitted import Fitted

ID_NAME = re.compile(r"(?i)(^|[\W_])(id|identifier|subject|participant|respondent|rownames)$")


def check(fit: Fitted) -> Iterator[Doubt]:
    for name, column in fit.rows.columns.items():
        if name != fit.roles.cluster and _is_identifier(column):
            facts = {"name": name, "levels": len(column.levels), "n": fit.n}
            remedy = {"without": name} if column.role == "covariate" else {}
            yield Doubt("identifier", facts, remedy)


def _is_identifier(column: Column) -> bool:
    """Text with many values, or a different whole number in each row; by its name or its run."""
    levels, n = column.levels, len(column.values)
    named = bool(ID_NAME.search(str(column.name)))
    if column.is_text:
        return len(levels) > 10 and (named or len(levels) > n / 4)
    if len(levels) != n or n <= 20:
        return False
    consecutive = levels[-1] - levels[0] == n - 1
    return bool((named or consecutive) and (levels % 1 == 0).all())
