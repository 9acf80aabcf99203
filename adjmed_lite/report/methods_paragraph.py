"""The paragraph for a methods section."""

from .. import __version__
from ..analysis.from_covariance import STANDARDISED
from ..fitting import MODEL_NAMES
from ..inference import METHODS
from ..results.natural_effects import NaturalEffects
from ..results.result import Result
from ..text import listed
from . import design, notes
from .findings import correction_for

TEST_NAMES = {
    "js": "the joint significance (JS) test, which requires both paths to be significant",
    "sobel": "Sobel's test",
    "ajs": "Zhang's adjusted joint significance test (AJS; arXiv:2302.02288)",
    "asobel": "Zhang's adjusted Sobel test (ASobel; arXiv:2302.02288)",
    "augmented_lr": "the augmented likelihood-ratio (LR) test of Hillier, van Garderen and van "
    "Giersbergen (2024), which can reject when both statistics are tiny but nearly equal",
}
WEAKNESSES = {
    "profile": "the profile interval, which excludes zero exactly when JS rejects and is "
    "conservative when both paths are weak",
    "sobel": "Sobel's interval, which is symmetric and can cover too seldom when both paths are "
    "modest",
    "asobel": "the ASobel interval, which is half as wide when both statistics are below the "
    "threshold and can then cover far too seldom",
    "bootstrap": "the percentile bootstrap interval ({count:,} resamples of {resampled}), which "
    "can cover too seldom when {units} are few",
}


def methods_paragraph(
    result: Result,
    correction: str | None,
    primary: str = "js",
    natural: NaturalEffects | None = None,
) -> str:
    """How the analysis was done. With a table of `natural` effects, how those were found too."""
    sentences = [
        *_question(result),
        design.sentence(result),
        *_models(result),
        design.standard_errors(result),
        _test(result, correction, primary),
        notes.risk(result, primary, correction),
        "Other tests are secondary.",
        _intervals(result),
        *scale_and_limits(result),
        *_natural_effects(result, natural),
        f"The analysis assumes {listed(design.assumptions(result))}.",
        f"A causal reading requires that {_clauses(design.causal_conditions(result))}.",
        f"We used adjmed-lite {__version__}.",
    ]
    return " ".join(sentences)


def _question(result: Result) -> list[str]:
    roles, n = result.roles, result.n
    mediators = listed(roles.mediators)
    if result.source == "estimates":
        return [f"We re-analysed reported path estimates (n = {n:,}) for {mediators}."]
    matrix = "correlations" if STANDARDISED in result.data_notes else "covariances"
    data = {
        "rows": f"{n:,} rows",
        "covariances": f"the {matrix} of {n:,} rows",
        "models": f"models fitted to {n:,} rows",
    }[result.source]
    if result.imputations:
        data += f" in each of {result.imputations:,} imputed tables"
    if result.rows_dropped:
        data += f" (excluding {result.rows_dropped:,} {_why_dropped(result)})"
    arms = f" ({' against '.join(result.contrast)})" if result.contrast else ""
    sentences = [
        f"We tested whether the effect of {roles.exposure}{arms} on {roles.outcome} is mediated by "
        f"{mediators}, using {data}."
    ]
    if result.coded:
        coded = listed(f"{name} = {value}" for name, value in result.coded.items())
        sentences.append(f"We coded {coded} as 1.")
    return sentences


def _why_dropped(result: Result) -> str:
    reasons = []
    if result.missing:
        reasons.append("as incomplete")
    if result.roles.weights is not None:
        reasons.append("as of zero weight")
    if result.roles.within is not None:
        reasons.append("as a person's only row")
    return " or ".join(reasons)


def _models(result: Result) -> list[str]:
    if result.source == "models":
        return list(result.data_notes)
    if result.source == "estimates":
        return ["α is the path from exposure to mediator, and β that to the outcome."]
    roles, sentences = result.roles, []
    if roles.within is not None:
        sentences.append(
            "Each person's mean was subtracted from every variable, which removes all confounders "
            "that are stable within a person."
        )
    if result.prevalence is not None:
        where = "the mediator models only" if result.model == "logistic" else "every model"
        sentences.append(
            f"Cases and controls were weighted to that prevalence in {where} (VanderWeele and "
            "Vansteelandt 2010), and it was treated as known."
        )
        if result.model == "logistic":
            sentences.append("For risks, the logistic model's intercept was corrected to it.")
    sentences += _regressions(result)
    if STANDARDISED in result.data_notes:
        sentences.append("The paths are standardised, and the intervals treat the SDs as known.")
    if roles.covariates:
        every = "All models" if len(result.table) > 1 else "Both models"
        sentences.append(f"{every} adjusted for {listed(roles.covariates)}.")
    return sentences


def _regressions(result: Result) -> list[str]:
    weighted = "" if result.roles.weights is None and result.prevalence is None else "weighted "
    exposure = "the arms' indicators" if result.contrast else "the exposure"
    each, mediators = "The mediator", "the mediator"
    if len(result.table) > 1:
        each, mediators = "Each mediator", "all the mediators together"
    outcome, model = "The outcome was regressed", f"{MODEL_NAMES[str(result.model)]} model"
    if result.model != "logistic" or result.roles.weights is not None:
        model = weighted + model
    if result.model == "cox":
        events = "events on average" if result.imputations else "events"
        outcome = f"The hazard ({result.events:,} {events}) was modelled"
        model += ", with ties handled by the method of Efron"
    return [
        f"{each} was regressed on {exposure} by {weighted}least squares (path α).",
        f"{outcome} on {exposure} and {mediators} in a {model} (path β).",
    ]


def _test(result: Result, correction: str | None, primary: str) -> str:
    text = f"The primary test of the indirect effect αβ was {TEST_NAMES[primary]}"
    if METHODS[primary].adjusts:
        text += f", with threshold {result.threshold:.2f}"
    text += f", at the {result.sig_level:g} level"
    if len(result.table) > 1:
        text += f", with {correction_for(result, correction)}"
    return f"{text}."


def _intervals(result: Result) -> str:
    facts = {"resampled": design.resampled(result), "units": design.units(result)}
    intervals = [
        text.format(count=result.bootstrap, **facts)
        for name, text in WEAKNESSES.items()
        if name in result.intervals
    ]
    subject = f"The {notes.confidence(result)} intervals"
    if len(result.table) > 1:
        subject += ", not corrected for multiplicity,"
    return f"{subject} are {_clauses(intervals)}."


def _natural_effects(result: Result, table: NaturalEffects | None) -> list[str]:
    if table is None:
        return []
    scale = "in the outcome's units"
    if result.model != "linear":
        scale = "as differences in risk, averaged over the rows"
    return [
        f"Natural direct and indirect effects ({table.attrs['change']}) are given {scale}, with "
        f"intervals from {table.attrs['intervals']}.",
        table.attrs["method_note"],
    ]


def scale_and_limits(result: Result) -> list[str]:
    """What αβ measures, unless it is simply in the outcome's units."""
    if result.model == "linear" or not notes.scale_of(result):
        return []
    if result.model == "probit":
        return ["αβ is in probit units: an effect on a latent outcome, not on a probability."]
    text = (
        f"αβ is in {notes.SCALES[str(result.model)]}, and approximates the natural indirect effect "
        "on that scale only if the outcome is rare"
    )
    if known := design.outcome_share(result):
        share, of_what = known
        text += f" (here, {100 * share:.3g}% of {of_what})"
    return [f"{text}."]


def _clauses(parts: list[str]) -> str:
    return f"{'; '.join(parts[:-1])}; and {parts[-1]}"
