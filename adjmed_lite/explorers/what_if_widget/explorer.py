"""The explorer: it joins the sliders, the numbers, the picture and the words."""

from functools import cache
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ... import datasets
from ...analysis.mediate import mediate
from ...errors import InputError, suggestion
from ...results.result import Result
from ...results.what_if import Setting, Supposition, moments_of, own_setting, sweep
from ...text import printable
from .. import controls, tracks
from ..explorer import Explorer
from . import picture, sliders, words


class WhatIf(Explorer):
    """An explorer with `notes` under it, on what its sliders suppose and why any is absent."""

    notes: list[str]
    _with_notes: widgets.Widget | None = None

    @property
    def widget(self) -> widgets.Widget:
        if self._with_notes is None:
            # In an output area, unlike an HTML widget, a link to a notebook opens in JupyterLab.
            data = {"text/html": words.notes_html(self.notes)}
            shown = {"output_type": "display_data", "data": data, "metadata": {}}
            self._with_notes = widgets.VBox([super().widget, widgets.Output(outputs=(shown,))])
        return self._with_notes

    def __repr__(self) -> str:
        return printable("\n- ".join([self.caption, *self.notes]))


def what_if(
    result: Result | None = None, mediator: Any = None, *, bonferroni: bool = False
) -> WhatIf:
    """Your result: n, the level, the threshold and two biases → where the verdicts turn.

    Every result gets the sliders `n`, `sig_level` and `threshold`. A linear analysis of rows also
    gets `rho`, for a hidden confounder of the mediator and the outcome, and the mediator's
    `reliability`. With several mediators there are the menus `mediator` and `bonferroni`.
    docs/explorers.md gives the sliders' limits, and docs/methods.md their formulas.

    Parameters
    ----------
    result : Result, optional
        By default, the effect of JOBS II on depression.
    mediator : str, optional
        Which of several mediators to show first.
    bonferroni : bool
        Whether the level starts divided among all the mediators.

    Returns
    -------
    Explorer
        It starts at the result's own numbers. Its `notes` say what each slider supposes, and why
        any is absent.

    References
    ----------
    Imai, Keele and Yamamoto (2010), for the sensitivity analysis.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(alpha=0.3, alpha_se=0.19, beta=0.2, beta_se=0.1, n=900)
    >>> am.explorers.what_if(result).set(n=1800).caption
    'Supposing this, αβ = 0.0600, with a 95% interval of 0.0071 to 0.1451. JS finds mediation (p =
    0.0256); that turns at n = 1,386 or δ = 0.0255. AJS finds mediation (p = 0.0007); that turns at
    n = 534. A larger n with the same estimates is no forecast of power.'
    """
    result = _example() if result is None else result
    if not isinstance(result, Result):
        raise InputError(
            "what_if takes the result of mediate, from_estimates or the like, not a "
            f"{type(result).__name__}."
        )
    names = list(result.roles.mediators)
    if mediator is not None and mediator not in names:
        raise InputError(f"{mediator!r} is not a mediator. {suggestion(mediator, names)}")
    offered, own = sliders.positions(result), own_setting(result)
    made = sliders.make(result, offered)
    if len(names) > 1:
        options = [(str(name), name) for name in names]
        chosen = names[0] if mediator is None else mediator
        made["mediator"] = widgets.Dropdown(
            options=options, value=chosen, **controls.labelled("mediator")
        )
        made["bonferroni"] = controls.bonferroni()
        made["bonferroni"].value = bool(bonferroni)
    # `draw` gets its values rounded, and the result's own must be exact.
    levels = {tracks.setting(made["sig_level"], own.sig_level): own.sig_level}
    limits = {tracks.setting(made["threshold"], own.threshold): own.threshold, sliders.RULE: None}

    @cache
    def study_of(k: int) -> Supposition:
        return Supposition(result, k, moments_of(result, k) if "rho" in offered else None)

    def draw(
        figure: Figure,
        n: int,
        sig_level: float,
        threshold: Any,
        rho: float = 0,
        reliability: float = 1,
        mediator: Any = names[0],
        bonferroni: bool = False,
    ) -> str:
        study, tests = study_of(names.index(mediator)), len(names) if bonferroni else 1
        level, limit = levels.get(sig_level, sig_level), limits.get(threshold, threshold)
        setting, moving = Setting(n, level, limit, rho, reliability, tests), dict(offered)
        if sliders.has_two_values(result, mediator):
            if reliability < 1:
                raise InputError(f"Set the reliability to 1: {sliders.TWO_VALUES}.")
            moving.pop("reliability", None)
        study.check_reliability(reliability)
        sweeps = {name: sweep(study, setting, name, moving[name]) for name in moving}
        picture.draw(figure, study, setting, sweeps, offered, mediator)
        return words.caption(study, setting, sweeps)

    explorer = WhatIf(draw, made, height=picture.HEIGHT)
    explorer.notes = words.notes(result)
    return explorer


def _example() -> Result:
    data, covariates = datasets.jobs(), datasets.JOBS_COVARIATES
    return mediate(data, "treat", "job_seek", "depress2", covariates, robust=True)
