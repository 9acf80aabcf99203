"""The notes under a result: how it was computed, what its verdicts risk, and what it assumes."""

from ..analysis.from_covariance import STANDARDISED
from ..errors import quoted
from ..inference import METHODS, SMALL_N, TESTS
from ..inference.methods import resolve_threshold
from ..results.result import Result
from ..text import listed
from . import design
from .cautions import NO_EFFECT_SIZE, cautions

SCALES = {
    "linear": "the outcome's own units",
    "logistic": "log odds",
    "probit": "probit units",
    "cox": "log hazard ratios",
}
FEWEST_IN_TAILS = 20  # resamples beyond an interval's ends; with fewer, the seed moves them
FAMILY_RATES = {None: "its rate of false rejections", "fdr_bh": "the false discovery rate"}


def all_notes(result: Result) -> list[str]:
    return [*result.data_notes, *cautions(result), *computation(result), *adjustment_notes(result)]


def confidence(result: Result) -> str:
    """The level of the result's intervals, as in "95%"."""
    return f"{100 - 100 * result.sig_level:g}%"


def computation(result: Result) -> list[str]:
    """Where the analysis departs from the paper's, and how its bootstrap went."""
    notes = []
    if result.roles.within is not None:
        notes.append(
            "Each person's mean is subtracted from every column. That removes all that is stable "
            "about them, measured or not, and any fitted model objects hold those centred columns."
        )
    if result.robust or result.df or result.clusters:
        notes.append(design.standard_errors(result))
    if result.clusters:
        unproved = "The paper proves nothing about the adjusted tests with clusters."
        if result.threshold == resolve_threshold(result.clusters, None):
            unproved = f"The threshold takes the number of {design.units(result)} for n. {unproved}"
        notes.append(unproved)
    return notes + _bootstrap(result)


def _bootstrap(result: Result) -> list[str]:
    if result.bootstrap_effects is None:
        return []
    notes = [f"The bootstrap takes {result.bootstrap:,} resamples of {design.resampled(result)}."]
    if failed := result.bootstrap - len(result.bootstrap_effects):
        notes.append(
            f"{failed:,} of the {result.bootstrap:,} resamples could not be fitted, through "
            "separation or a constant column. The bootstrap interval rests on the rest."
        )
    if result.bootstrap * result.sig_level < FEWEST_IN_TAILS:
        notes.append(
            f"{result.bootstrap:,} resamples are few for an interval at this level, so its ends "
            "depend on the seed."
        )
    return notes


def small_sample(result: Result, method: str = "ajs") -> str:
    """A sentence to follow any worst-case size, where n is too small for it to be exact."""
    count = result.clusters or result.n
    classical = result.model == "linear" and result.residual_df and not result.robust
    exact = classical and result.df and not result.imputations
    if count >= SMALL_N or (exact and method == "js"):
        return ""
    text = (
        f" That is a large-sample figure: with {count} {design.units(result)} the real rate can "
        "be higher"
    )
    if method != "js" and not exact:
        text += ", and even JS's can pass the level"
    return f"{text}."


def risk(result: Result, method: str, correction: str | None) -> str:
    """How often the test can reject a true null, under the correction that is used."""
    if len(result.table) == 1:
        correction = None
    if METHODS[method].adjusts:
        return f"{_worst_case(result, method, correction)}.{small_sample(result)}"
    rate = FAMILY_RATES.get(correction, "the chance of any false rejection")
    text = (
        f"If its assumptions hold, {METHODS[method].label} keeps {rate} at or below "
        f"{result.sig_level * 100:g}%"
    )
    if correction == "fdr_bh":
        text += ", if the mediators' tests are independent or positively dependent"
    elif correction is None and len(result.table) > 1:
        text += " for each mediator"
    return f"{text}.{small_sample(result, method)}"


def _worst_case(result: Result, method: str, correction: str | None) -> str:
    d, level = len(result.table), result.sig_level
    familywise = correction in ("bonferroni", "holm")
    size = result.worst_case_size(method, correction if familywise else None)
    at = f"corrected level of {level / d * 100:.3g}%" if familywise else f"{level * 100:g}% level"
    text = (
        f"If one path is zero and the other modest, one {METHODS[method].label} test at the {at} "
        f"rejects up to {size:.1%} of the time at this n"
    )
    if familywise:
        text += (
            f", and the chance of any false rejection among {d} mediators can reach "
            f"{1 - (1 - size) ** d:.1%} if their tests are independent"
        )
    elif correction and size > 1.01 * level:  # beyond the error of computing the size
        text += ", so the correction need not control the false discovery rate"
    return text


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
        for mediators, tests in tests_of.items():
            labels = listed(METHODS[test].label for test in tests)
            verb = "rejects" if len(tests) == 1 else "reject"
            notes.append(
                f"{opening} {quoted(mediators, most=20)}, {labels} {verb} and JS does not, so "
                "that verdict rests on the adjustment."
            )
        if tests_of:
            first_test = min(test for tests in tests_of.values() for test in tests)
            notes[-1] += " " + risk(result, first_test, correction)
    return notes


def scale_of(result: Result) -> str | None:
    """The units of αβ, where they are known."""
    if STANDARDISED in result.data_notes:
        return "standardised units"
    if any(doubt.kind in NO_EFFECT_SIZE for doubt in result.doubts):
        return None
    return SCALES.get(str(result.model))


def limits(result: Result) -> list[str]:
    """What holds for every result of this kind, however good its data. The report says more."""
    return [
        f"The tests assume {listed(design.assumptions(result))}.",
        f"αβ is a causal effect only if {listed(design.causal_conditions(result, brief=True))}.",
    ]
