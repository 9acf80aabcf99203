"""The caption of `what_if`, and the notes under it."""

from ...report.design import units
from ...report.notes import scale_of
from ...results.result import Result
from ...results.what_if import COMPARED, Setting, Supposition, Sweep
from ...text import escape, listed, number, p_text
from .sliders import has_two_values, why_no_confounder, why_no_reliability

SYMBOLS = {"n": "n", "sig_level": "δ", "threshold": "λ", "rho": "ρ", "reliability": "reliability"}
NO_FORECAST = "A larger n with the same estimates is no forecast of power"
PLANNER, PLANNER_LINK = "the planner of lesson 12", "12_plan_a_study.ipynb"


def value_text(name: str, value: float) -> str:
    """A slider's value, to the digits that matter."""
    if name == "n":
        return f"{value:,.0f}"
    return (f"{value:.3f}" if name == "rho" else f"{value:.3g}").replace("-", "−")


def caption(study: Supposition, setting: Setting, sweeps: dict[str, dict[str, Sweep]]) -> str:
    """The effect, and each test's verdict with the nearest places at which it turns."""
    effect, low, high = study.effect(setting)
    own = setting._replace(tests=1) == study.own
    parts = [
        f"{'As analysed' if own else 'Supposing this'}, αβ = {number(effect)}, with a "
        f"{100 - 100 * setting.level:.4g}% interval of {number(low)} to {number(high)}."
    ]
    if setting.tests > 1:
        parts.append(f"Each p-value is held against δ/{setting.tests}.")
    js, ajs = (_verdict(study, setting, sweeps, test) for test in COMPARED)
    parts += [f"JS {js}", "The same holds for AJS." if ajs == js else f"AJS {ajs}"]
    if effect * study.alpha * study.beta < 0:
        parts.append("The effect has changed its sign.")
    if setting.n > study.own.n:
        parts.append(f"{NO_FORECAST}.")
    return " ".join(parts)


def _verdict(
    study: Supposition, setting: Setting, sweeps: dict[str, dict[str, Sweep]], test: str
) -> str:
    """A sentence without its subject, which is the test."""
    p = float(study.p_values(setting)[test])
    verdict = "finds" if p < setting.level else "does not find"
    opening = f"{verdict} mediation (p = {p_text(p)})".replace("= <", "<")
    turns = [
        f"{SYMBOLS[name]} = {value_text(name, value)}"
        for name, found in sweeps.items()
        for value in (found[test].below, found[test].above)
        if value is not None
    ]
    if not turns:
        return f"{opening}, and no one slider turns that."
    return f"{opening}; that turns at {listed(turns).replace(' and ', ' or ')}."


def notes(result: Result) -> list[str]:
    """What each slider supposes, and why any is absent."""
    found = [
        f"n counts {_counted(result)}. The estimates stay, and their standard errors go with 1/√n. "
        f"{NO_FORECAST}, for a new study would have new estimates. To choose its size, use "
        f"{PLANNER} (explorers.planner).",
        "At λₙ the threshold is √n / ln n, and follows n. Move it and the level to see how close a "
        "verdict is, but report the ones that you chose beforehand.",
        *_on_biases(result),
    ]
    if result.model not in ("linear", None) and (scale := scale_of(result)):
        found.append(f"αβ is in {scale}. It is not a change in risk.")
    if result.cautions:
        found.append("Read the result's cautions first. No slider mends them.")
    return found


def _counted(result: Result) -> str:
    if not result.clusters:
        return "rows"
    column = "" if result.roles.cluster is None else f" ({result.roles.cluster})"
    return f"{units(result)}{column}, each with as many rows as now"


def _on_biases(result: Result) -> list[str]:
    if reason := why_no_confounder(result):
        return [f"There are no sliders for a hidden confounder or the reliability: {reason}."]
    several = len(result.roles.mediators) > 1
    confounder = (
        "ρ is the correlation that a hidden common cause leaves between the errors of the "
        f"mediator and the outcome{', given the other mediators' if several else ''}. It biases "
        "β. Confounding of the exposure is not shown."
    )
    if result.roles.within is not None:
        confounder += " Only a cause that changes within a person counts: the rest is removed."
    if any(has_two_values(result, name) for name in result.roles.mediators):
        confounder += (
            " For a mediator of two values, the error is that of its linear model, and not of a "
            "hidden scale behind it. The same cause gives that error a smaller ρ."
        )
    if reason := why_no_reliability(result):
        return [confounder, f"There is no slider for the mediator's reliability: {reason}."]
    reliability = (
        "The reliability is the share of the mediator's whole variance that is not noise, as "
        "Cronbach's alpha estimates it. Noise flattens β but cannot make a path, so alone it "
        "changes the effect and not the verdict. Every other column is taken as exact"
    )
    if several:
        reliability += ", though noise in another mediator can lend this one a false path"
    return [confounder, f"{reliability}."]


def notes_html(lines: list[str]) -> str:
    """The notes as a list, with a link to the planner."""
    link = f'<a href="{PLANNER_LINK}">{PLANNER}</a>'
    items = "".join(f"<li>{escape(line).replace(PLANNER, link)}</li>" for line in lines)
    return f'<ul style="max-width: 920px; line-height: 1.5">{items}</ul>'
