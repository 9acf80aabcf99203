"""A result in words.

`summary` lays it out for the console and the notebook, and `page` as an HTML report, which adds
the `methods_paragraph` and the `natural_effects`. Both take their sentences from `findings` (the
answer), `design` (what was assumed), `cautions` (worded in `caution_texts`) and `notes`, and their
numbers from `tables`. `markup` has the pieces of HTML.
"""

from typing import Any

from ..results.result import Result


def render(
    result: Result,
    correction: str | None = "bonferroni",
    primary: str = "js",
    *,
    between: Any = None,
    method: str | None = None,
) -> str:
    """The report as one self-contained HTML page. Only this loads Matplotlib."""
    from . import page

    return page.render(result, correction, primary, between=between, method=method)
