"""The notes under a result: how it was computed, what its verdicts risk, and what it assumes."""

import numpy as np

from ..analysis.covariances import STANDARDISED
from ..analysis.result import Result
from ..errors import quoted
from ..inference import METHODS, SMALL_N, TESTS
from ..inference.methods import resolve_threshold
from ..text import listed
from .cautions import cautions

SCALES = {
    "linear": "the outcome's own units",
    "logistic": "log odds",
    "probit": "probit units",
    "cox": "log hazard ratios",
}
SANDWICHES = {
    "linear": "HC3",
    "logistic": "HC3 for α, HC0 for β",
    "probit": "HC3 for α, HC0 for β",
    "cox": "HC3 for α, Lin–Wei for β",
}


def all_notes(result: Result) -> list[str]:
    return [*result.data_notes, *cautions(result), *computation(result), *adjustment_notes(result)]


def standard_errors(result: Result) -> str:
    """One sentence on the standard errors and the reference distribution."""
    if result.source == "models":
        errors = "Standard errors are the fitted models' own"
    elif result.source == "estimates":
        errors = "Standard errors are those reported"
    elif result.clusters:
        errors = f"Standard errors are cluster-robust, by {result.roles.cluster}"
    elif result.robust:
        errors = f"Standard errors are heteroskedasticity-robust ({SANDWICHES[str(result.model)]})"
    else:
        errors = "Standard errors are classical"
    if result.clusters:
        errors += f" ({result.clusters:,} clusters)"
    if result.roles.weights is not None:
        errors += f", with sampling weights {result.roles.weights} in every model"
    if not result.df:
        return f"{errors}, and p-values use the normal distribution."
    df = listed(dict.fromkeys(f"{round(k, 1):,.10g}" for k in np.hstack(result.df)))
    return f"{errors}, and p-values use Student's t on {df} degree{'s' * (df != '1')} of freedom."


def computation(result: Result) -> list[str]:
    """Where the analysis departs from the paper's, and how its bootstrap went."""
    notes = [standard_errors(result)] * bool(result.robust or result.df or result.clusters)
    if result.clusters:
        usual = result.threshold == resolve_threshold(result.clusters, None)
        notes.append(
            "The threshold takes the number of clusters for n. " * usual
            + "The paper proves nothing about the adjusted tests with clusters."
        )
    if result.bootstrap_effects is None:
        return notes
    if failed := result.bootstrap - len(result.bootstrap_effects):
        notes.append(
            f"{failed:,} of the {result.bootstrap:,} resamples could not be fitted, through "
            "separation or a constant column. The bootstrap interval rests on the rest."
        )
    if result.bootstrap * result.sig_level < 20:
        notes.append(
            f"{result.bootstrap:,} resamples are few for an interval at this level, so its ends "
            "depend on the seed."
        )
    return notes


def small_sample(result: Result, method: str = "ajs") -> str:
    """A sentence to follow any worst-case size, where n is too small for it to be exact."""
    units, name = (result.clusters, "clusters") if result.clusters else (result.n, "rows")
    exact = result.df and result.model == "linear" and result.residual_df and not result.robust
    if units >= SMALL_N or (exact and method == "js"):
        return ""
    also = ", and even JS's can pass the level" * (method != "js" and not exact)
    return f" That is a large-sample figure: with {units} {name} the real rate can be higher{also}."


def risk(result: Result, method: str, correction: str | None) -> str:
    """How often the test can reject a true null, under the correction that is used."""
    label, d, level = METHODS[method].label, len(result.table), result.sig_level
    correction = correction if d > 1 else None
    if not METHODS[method].adjusts:
        kept = {None: "its rate of false rejections", "fdr_bh": "the false discovery rate"}.get(
            correction, "the chance of any false rejection"
        )
        text = f"If its assumptions hold, {label} keeps {kept} at or below {level * 100:g}%"
        if correction == "fdr_bh":
            text += ", if the mediators' tests are independent or positively dependent"
        text += " for each mediator" * (d > 1 and not correction)
        return f"{text}.{small_sample(result, method)}"
    bound = correction in ("bonferroni", "holm")
    size = result.worst_case_size(method, correction if bound else None)
    at = f"corrected level of {level / d * 100:.3g}%" if bound else f"{level * 100:g}% level"
    text = (
        f"If one path is zero and the other modest, one {label} test at the {at} rejects up to "
        f"{size:.1%} of the time at this n"
    )
    if bound:
        text += (
            f", and the chance of any false rejection among {d} mediators can reach "
            f"{1 - (1 - size) ** d:.1%} if their tests are independent"
        )
    elif correction and size > 1.01 * level:
        text += ", so the correction need not control the false discovery rate"
    return f"{text}.{small_sample(result)}"


def adjustment_notes(result: Result) -> list[str]:
    """Say where an adjusted test rejects and JS does not, and what that test risks."""
    notes = []
    for correction, opening in [
        (None, "For"),
        ("bonferroni", "After Bonferroni's correction, for"),
    ]:
        tests_of: dict[tuple, list[str]] = {}
        for name in sorted(name for name in TESTS if METHODS[name].adjusts):
            rests = result.rests_on_adjustment(name, correction)
            if correction:
                rests &= ~result.rests_on_adjustment(name)  # not said already
            if rests.any():
                tests_of.setdefault(tuple(rests.index[rests]), []).append(name)
        notes += [
            f"{opening} {quoted(mediators, most=20)}, {listed(METHODS[t].label for t in tests)} "
            f"reject{'s' * (len(tests) == 1)} and JS does not, so that verdict rests on the "
            "adjustment."
            for mediators, tests in tests_of.items()
        ]
        if tests_of:
            notes[-1] += " " + risk(result, min(map(min, tests_of.values())), correction)
    return notes


def assumptions(result: Result) -> list[str]:
    """What the tests take for granted, as phrases."""
    if result.source in ("models", "estimates"):
        return ["correctly specified models", "standard errors that suit the design"]
    found = ["independent clusters" if result.clusters else "independent rows"]
    found += [] if result.robust else ["equal variances in each linear model"]
    found += ["straight-line effects", "no exposure–mediator interaction"]
    if result.model == "cox":
        found += ["proportional hazards", "censoring unrelated to risk"]
    return found + ["no bias from dropping incomplete rows"] * bool(result.missing)


def causal_conditions(result: Result) -> list[str]:
    """What must hold as well for αβ to be a causal effect, as clauses."""
    several = len(result.table) > 1
    m = "the mediators" if several else "the mediator"
    return [
        f"exposure, {m.removeprefix('the ')} and outcome come in that order",
        "nothing unmeasured drives any two of them",
        f"the exposure affects no common cause of {m} and the outcome",
        *["no mediator affects another"] * several,
        f"{m} {'are' if several else 'is'} measured without error",
    ]


def clauses(parts: list[str]) -> str:
    return f"{'; '.join(parts[:-1])}; and {parts[-1]}"


def scale_of(result: Result) -> str | None:
    """The units of αβ, where they are known."""
    if STANDARDISED in result.data_notes:
        return "standardised units"
    curved = any(doubt.kind == "curved_mediator" for doubt in result.doubts)
    return None if curved else SCALES.get(str(result.model))


def limits(result: Result) -> list[str]:
    """What holds for every result of this kind, however good its data."""
    several = ["The p-values are not corrected for testing several mediators."]
    scale = f"αβ is in {units}. It" if (units := scale_of(result)) else "αβ"
    conditions = causal_conditions(result)
    if result.model in ("logistic", "cox") and result.events is None:  # else a caution says so
        conditions.append("the outcome is rare")
    return several * (len(result.table) > 1) + [
        f"The tests assume {listed(assumptions(result))}.",
        f"{scale} is causal only if {clauses(conditions)}.",
    ]
