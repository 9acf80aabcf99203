"""The caption of `what_if`, and the notes under it."""

from ...analysis.result import Result
from ...text import escape, listed, number, p_text
from .sliders import units, why_no_confounder, why_no_reliability
from .study import COMPARED, Setting, Study
from .turns import Sweep

SYMBOLS = {"n": "n", "sig_level": "δ", "threshold": "λ", "rho": "ρ", "reliability": "reliability"}
NO_FORECAST = "A larger n with the same estimates is no forecast of power"
PLANNER, PLANNER_LINK = "the planner of lesson 12", "12_plan_a_study.ipynb"


def value_text(name: str, value: float) -> str:
    """A slider's value, to the digits that matter."""
    if name == "n":
        return f"{value:,.0f}"
    return (f"{value:.3f}" if name == "rho" else f"{value:.3g}").replace("-", "−")


def caption(study: Study, setting: Setting, sweeps: dict[str, dict[str, Sweep]]) -> str:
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


def _verdict(study: Study, setting: Setting, sweeps: dict[str, dict[str, Sweep]], test: str) -> str:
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
        f"n counts {units(result)}. The estimates stay, and their standard errors go with 1/√n. "
        f"{NO_FORECAST}, for a new study would have new estimates. To choose its size, use "
        f"{PLANNER} (explorers.planner).",
        "At λₙ the threshold is √n / ln n, and follows n. Move it and the level to see how close a "
        "verdict is, but report the ones that you chose beforehand.",
        *_on_biases(result),
    ]
    if result.doubts:
        found.append("The result's cautions hold at every setting. No slider mends them.")
    return found


def _on_biases(result: Result) -> list[str]:
    if reason := why_no_confounder(result):
        return [f"There are no sliders for a hidden confounder or the reliability: {reason}."]
    several = len(result.roles.mediators) > 1
    confounder = (
        "ρ is the correlation that a hidden common cause leaves between the errors of the "
        f"mediator and the outcome{', given the other mediators' if several else ''}. It biases "
        "β. Confounding of the exposure is not shown."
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
