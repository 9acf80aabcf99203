"""Gather the report's tables and figures, and fill in the template."""

import base64
import io
import platform
import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import matplotlib as mpl
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from .. import __version__, plots
from ..analysis.pool import NO_BOOTSTRAP
from ..errors import check_choice
from ..inference import CORRECTIONS, METHODS, TESTS
from ..plots.diagrams import MOST_MEDIATORS
from ..plots.style import STYLE
from ..results.natural_effects import NATURAL_METHODS, why_none
from ..results.result import Result
from . import design, markup, methods_paragraph, natural_effects, notes, summary, tables

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "lifelines")


def picture(plot: Callable[..., Any], result: Result, height: float, **options: Any) -> str:
    """A plot as a data address. It is SVG with live text, so the browser supplies any script."""
    settings: dict[Any, Any] = STYLE | {"svg.fonttype": "none", "svg.hashsalt": "adjmed-lite"}
    buffer = io.BytesIO()
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((7.5, height), layout="constrained")
        plot(result, ax=figure.subplots(), **options)
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def pictures(result: Result, correction: str | None) -> dict[str, str]:
    """The report's figures, by their descriptions."""
    d = len(result.table)
    found = {
        "Path diagram": picture(plots.result_diagram, result, 1.6 + 0.6 * min(d, MOST_MEDIATORS)),
        "Forest plot": picture(plots.forest, result, min(1.7 + 0.55 * d, 60)),
        "The plane": picture(plots.plane, result, 4.4, bonferroni=correction == "bonferroni"),
    }
    if result.erasing_correlation is not None:
        found["Sensitivity"] = picture(plots.sensitivity, result, 3)
    return found


def _why_no_sensitivity(result: Result) -> str:
    """Why `erasing_correlation` is None."""
    if result.imputations:
        return "it rests on the residuals of one table, and pooled paths have none"
    if result.source in ("models", "estimates"):
        return "it needs the rows or their covariances"
    if result.model != "linear":
        return "its formula needs a linear outcome"
    if len(result.table) > 1:
        return "its formula is for one mediator"
    return "its formula needs classical standard errors, and so independent, unweighted rows"


def _sample_notes(result: Result) -> list[str]:
    found = [*result.data_notes, *notes.computation(result)]
    if result.imputations and NO_BOOTSTRAP not in found:
        found.append(NO_BOOTSTRAP)
    return found


def render(
    result: Result,
    correction: str | None = "bonferroni",
    primary: str = "js",
    drawn: dict[str, str] | None = None,
    between: Any = None,
    method: str | None = None,
) -> str:
    """The report's HTML. `drawn` takes the `pictures`, from a caller that has them already."""
    check_choice("primary", primary, TESTS)
    check_choice("correction", correction, CORRECTIONS)
    check_choice("method", method, (*NATURAL_METHODS, None))
    no_natural = why_none(result)
    sizes = None if no_natural else result.natural_effects(between, method=method)
    environment = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    versions = {"adjmed-lite": __version__, "Python": platform.python_version()}
    return environment.get_template("report.html").render(
        result=result,
        roles=result.roles,
        markup=markup,
        tables=tables,
        correction=correction,
        correction_name=CORRECTIONS[correction],
        top=summary.top_html(result, correction, primary),
        sizes=sizes,
        natural=None if sizes is None else natural_effects.section(result, sizes),
        no_natural=no_natural,
        no_sensitivity=_why_no_sensitivity(result),
        sample_notes=_sample_notes(result),
        assumptions=design.assumptions(result),
        conditions=design.causal_conditions(result),
        small_sample=notes.small_sample(result),
        family_risk=notes.risk(result, "ajs", correction),
        scale=notes.scale_of(result),
        limits=methods_paragraph.scale_and_limits(result),
        methods=methods_paragraph.methods_paragraph(result, correction, primary, sizes),
        worst={METHODS[name].label: f"{result.worst_case_size(name):.1%}" for name in TESTS},
        pictures=drawn or pictures(result, correction),
        versions=versions | {name: version(name) for name in LIBRARIES},
    )
