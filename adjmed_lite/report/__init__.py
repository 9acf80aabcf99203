"""A result in words: for the console, the notebook and the page, from one set of sentences."""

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
