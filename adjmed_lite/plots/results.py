"""Figures of one analysis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError, check_choice, suggestion
from ..inference import METHODS, TESTS
from ..pipeline.estimates import effect_given_confounding
from ..results.result import Result
from ..text import p_text
from .style import ACCENT, GREY, INK, LOOKS, axes, dot, guide, literal, short


def forest(result: Result, *, ax: Axes | None = None) -> Axes:
    """Each mediator's αβ with its intervals.

    Parameters
    ----------
    result : Result
        An analysis, such as that of `mediate`.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(alpha=0.3, alpha_se=0.19, beta=0.2, beta_se=0.1, n=900)
    >>> am.plots.forest(result).get_xlabel()
    'indirect effect αβ, with 95% intervals'
    """
    table, methods = result.table, result.intervals
    ax = axes(ax, height=min(1.7 + 0.55 * len(table), 30))
    rows = np.arange(len(table))
    for name, shift in zip(methods, np.linspace(-1, 1, len(methods)), strict=True):
        y = rows + shift * 0.065 * len(methods)
        ax.hlines(y, table[f"{name}_low"], table[f"{name}_high"], LOOKS[name].colour, lw=2.5)
        ax.plot(table["effect"], y, label=METHODS[name].label, **dot(name))
    guide(ax, x=0)
    ax.set_yticks(rows, [short(name) for name in table.index], **literal())
    ax.set_ylim(len(table) - 0.4, -0.6)
    ax.set_xlabel(f"indirect effect αβ, with {100 - 100 * result.sig_level:.4g}% intervals")
    ax.locator_params(axis="x", nbins=6)
    close: dict[str, Any] = {"borderaxespad": 0.2, "columnspacing": 1, "handletextpad": 0}
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, **close)
    return ax


def against_level(
    ax: Axes, rows: Sequence[tuple[str, float, dict[str, Any]]], sig_level: float
) -> Axes:
    """P-values on a log scale. Each row is a label, a p-value and its marker's keywords."""
    for y, (_, p, marker) in enumerate(rows):
        face = marker["color"] if p < sig_level else "white"
        ax.plot(max(p, 6e-4), y, markersize=9, markerfacecolor=face, markeredgewidth=2, **marker)
        ax.annotate(p_text(p), (max(p, 6e-4), y), (9, 0), textcoords="offset points", va="center")
    ax.axvspan(4e-4, sig_level, color="#e9e9e9", zorder=0)
    ax.set(xscale="log", xlim=(4e-4, 4), ylim=(len(rows) - 0.5, -0.5), xlabel="p-value")
    ax.set_xticks([0.001, 0.01, 0.1, 1], ["0.001", "0.01", "0.1", "1"])
    ax.minorticks_off()
    ax.set_yticks(range(len(rows)), [label for label, _, _ in rows])
    ax.set_title(f"Shaded: rejects at δ = {sig_level:g}")
    return ax


def p_values(
    result: Result,
    mediator: object = None,
    *,
    methods: Sequence[str] = tuple(TESTS),
    ax: Axes | None = None,
) -> Axes:
    """One mediator's p-values against the level. A filled marker rejects.

    Parameters
    ----------
    result : Result
        An analysis, such as that of `mediate`.
    mediator : str, optional
        Its name. By default, the first.
    methods : sequence of str
        The tests to show.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(alpha=0.3, alpha_se=0.19, beta=0.2, beta_se=0.1, n=900)
    >>> ax = am.plots.p_values(result, methods=["js", "ajs"])
    """
    table = result.table
    if mediator is not None and mediator not in table.index:
        raise InputError(f"{mediator!r} is not a mediator. {suggestion(mediator, table.index)}")
    for name in methods:
        check_choice("method", name, TESTS)
    row = table.iloc[0] if mediator is None else table.loc[mediator]
    rows = [(METHODS[name].label, row[f"p_{name}"], dot(name)) for name in methods]
    return against_level(axes(ax, height=2.8), rows, result.sig_level)


def sensitivity(result: Result, *, ax: Axes | None = None) -> Axes:
    """αβ against the correlation of the two errors, for a linear outcome and one mediator.

    Parameters
    ----------
    result : Result
        An analysis of rows or covariances, with classical errors. `explorers.what_if` takes several
        mediators and other errors too.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    References
    ----------
    Imai, Keele and Yamamoto (2010), for the sensitivity analysis.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.mediate(am.datasets.jobs(), "treat", "job_seek", "depress2")
    >>> ax = am.plots.sensitivity(result)
    """
    erasing = result.erasing_correlation
    if erasing is None or result.residual_df is None:
        raise InputError(
            "This needs rows or covariances, a linear outcome, one mediator and classical errors."
        )
    ax = axes(ax, height=3)
    alpha, _, beta, beta_se = (float(values[0]) for values in result.paths)
    rho = np.linspace(-1, 1, 101) * max(0.8, (1 + abs(erasing)) / 2)
    ax.plot(rho, effect_given_confounding(alpha, beta, beta_se, result.residual_df, rho), color=INK)
    guide(ax, x=0, y=0, color=GREY)
    ax.plot(0, alpha * beta, "o", color=INK, label="as estimated, with no hidden confounder")
    ax.plot(erasing, 0, "X", color=ACCENT, markersize=9, label=f"erased at ρ = {erasing:.2f}")
    ax.set(xlabel="correlation ρ of the mediator's and the outcome's errors", ylabel="αβ")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return ax
