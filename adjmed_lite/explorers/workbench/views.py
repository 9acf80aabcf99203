"""The workbench's HTML: the preview of a table, and a result."""

import base64
from typing import Any

import pandas as pd

from ...report import markup, page, summary, tables
from ...report.natural_effects import as_html, section
from ...results.result import Result
from ...text import escape


def _rendered(html: str) -> str:
    style = "line-height: 1.5; overflow-x: auto"
    return f'<div class="jp-RenderedHTMLCommon" style="{style}">{html}</div>'


def preview(name: str, table: pd.DataFrame, notes: list[str]) -> str:
    shown = table.iloc[:, :60]
    head = (
        shown.head(5)
        .astype(object)
        .map(lambda v: "" if pd.isna(v) else f"{v:.7g}" if isinstance(v, float) else str(v)[:40])
    )
    head.index = range(1, len(head) + 1)
    head.loc["type"] = ["number" if kind.kind in "fiu" else "text" for kind in shown.dtypes]
    head.loc["missing"] = shown.isna().sum()
    more = "" if shown.shape == table.shape else f" The first {shown.shape[1]} columns are shown."
    title = f"<p><b>{escape(name)}</b>{more}</p>"
    return _rendered(title + markup.list_html(notes) + markup.table_html(head))


def _download(label: str, name: str, content: bytes) -> str:
    address = "data:application/octet-stream;base64," + base64.b64encode(content).decode()
    style = "border: 1px solid; padding: .4em 1em; margin-right: 1em; display: inline-block"
    return f'<a download="{name}" href="{address}" style="{style}">{label}</a>'


def output(
    result: Result,
    natural_effects: pd.DataFrame | None,
    code: str,
    correction: str | None,
    primary: str,
    between: Any = None,
    method: str | None = None,
) -> str:
    """The result with its natural effects, the downloads, the figures and the Python."""
    drawn = page.pictures(result, correction)
    if natural_effects is None:
        sizes = as_html(result)  # why there are none
    else:
        sizes = markup.styled(section(result, natural_effects))
    if result.decomposition:
        title = "The effects as the models' coefficients give them"
        sizes += markup.styled(markup.titled_html(title, tables.effects(result), folded=True))
    report = page.render(result, correction, primary, drawn, between=between, method=method)
    table = str(result.to_csv())
    links = _download("Download the report", "mediation_report.html", report.encode())
    links += _download("Download the table", "mediation_table.csv", table.encode("utf-8-sig"))
    images = "".join(
        f'<img alt="{name}" src="{address}" style="display: block; max-width: 100%">'
        for name, address in drawn.items()
    )
    return _rendered(
        f"{summary.as_html(result, correction, primary)}<h4>How large is the effect?</h4>{sizes}"
        f"<p>{links}</p>{images}<h4>The same analysis in Python</h4><pre>{escape(code)}</pre>"
    )
