"""The advice on a common outcome, on how its rows were sampled, and on natural effects."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.special import expit
from statsmodels.stats.mediation import Mediation

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import (
    agrees,
    analyse,
    case_control,
    chance,
    cohort,
    logit,
    misses,
    noise,
    ols,
    path,
    skewed_mediator,
    trial,
)


def holds(effects, truth):
    """Whether the indirect effect lies within about three standard errors of the truth."""
    estimate, low, high = effects.loc["indirect"]
    return abs(estimate - truth) < 0.75 * (high - low)


@follows("How were the rows sampled?")
def test_cases_and_controls(advice):
    data, share = case_control()
    advice.comes(analyse, data[["x", "m", "y"]])
    result = advice.goes(analyse, data[["x", "m", "y"]], **advice.fill(prevalence=share))
    assert misses(result, alpha=0.8, beta=0) < 3


@follows("How were the rows sampled?")
@pytest.mark.parametrize("way", ["fits", "pooled", "probit", "linear", "clusters"])
def test_a_cohort_says_so_in_each_way_of_analysing_it(advice, way):
    data = cohort().assign(g=np.arange(600) // 4)
    call = {
        "fits": lambda **reply: am.from_models(*logit(data), **reply),
        "pooled": lambda **reply: am.pool(analyse(data[k::3], **reply) for k in range(3)),
        "probit": lambda **reply: analyse(data, model="probit", **reply),
        "linear": lambda **reply: analyse(data, model="linear", robust=True, **reply),
        "clusters": lambda **reply: analyse(data, cluster="g", robust="CR2", **reply),
    }[way]
    advice.comes(call)
    assert misses(advice.goes(call, **advice.no).retest(sig_level=0.1), alpha=0.5) < 3


@follows("If the rows were not chosen by their outcome, give")
def test_a_prevalence_in_words(advice):
    advice.comes(analyse, data := cohort(), prevalence="none")
    agrees(advice.goes(analyse, data, **advice.options), logit(data))


@follows("natural_effects() gives it as", "mediate(...).natural_effects()")
def test_the_change_in_risk_for_a_common_outcome(advice):
    data, m = cohort(4000), noise(200_000)
    if advice.key.startswith("mediate"):
        advice.comes(am.from_models, *logit(data))
        effects = advice.goes(advice.run, "mediate(...)", mediate=lambda _: analyse(data))
    else:
        result = advice.comes(analyse, data)
        effects = advice.goes(advice.run, "natural_e", natural_effects=result.natural_effects)
    assert holds(effects, np.mean(expit(-0.6 + 0.6 * (m + 0.5)) - expit(-0.6 + 0.6 * m)))


@follows('use method="regression"')
def test_the_regression_method_for_a_skewed_mediator(advice):
    result, m = analyse(skewed_mediator(20_000)), np.exp(0.7 * noise(200_000))
    truth = np.mean(expit(0.7 * np.exp(0.6) * m - 4) - expit(0.7 * m - 4))
    assert not holds(advice.comes(result.natural_effects), truth)
    assert holds(advice.goes(result.natural_effects, **advice.options), truth)
    assert advice.text.partition("Caution")[2][:40] not in result.to_html(**advice.options)


@follows("Natural effects need the rows", "Natural effects need the direct path and the rows")
def test_natural_effects_come_with_the_rows(advice):
    first, second = ols(data := trial())
    given = am.from_models(first, second)
    if "direct" in advice.key:
        given = am.from_estimates(*path(first, "x"), *path(second, "m"), 400)
    advice.comes(given.natural_effects)
    effects = advice.goes(advice.named("mediate")(data, "x", "m", "y").natural_effects)
    assert effects.estimate.indirect == pytest.approx(given.table.effect.item())


def doses():
    """Each unit of X has an indirect effect of 0.2."""
    x = np.random.default_rng(3).uniform(15, 30, 500)
    m = 0.5 * x + noise(500)
    return pd.DataFrame({"x": x, "m": m, "y": 0.4 * m + noise(500, 2)})


@follows("Choose other values with between=", "each value of `between`")
def test_other_exposures(advice):
    result = analyse(doses())
    advice.comes(result.natural_effects, ("high", "low") if "each" in advice.key else None)
    assert holds(advice.goes(result.natural_effects, **advice.fill(between=(28, 18))), 2)


@follows("`between` must be two different values")
def test_the_example_of_between(advice):
    advice.comes((result := analyse(doses())).natural_effects, 25)
    high, low = advice.options["between"]
    assert holds(advice.goes(result.natural_effects, **advice.options), 0.2 * (high - low))


@follows("`between` can only name those")
def test_between_two_groups(advice):
    result = analyse(trial().assign(x=["control", "treated"] * 200))
    advice.comes(result.natural_effects, (3, 2))
    assert holds(advice.goes(result.natural_effects, advice.read(r"groups, (.*?)\. ")), 0.2)


@follows("draws may be at most")
def test_a_usual_number_of_draws(advice):
    advice.comes((result := analyse(trial())).natural_effects, draws=10**7)
    assert holds(advice.goes(result.natural_effects, **advice.fill(draws=3000)), 0.2)


@follows("with that term written out in its formulas")
def test_statsmodels_for_a_function_of_the_exposure(advice):
    """From 18 to 28, the direct effect is 10 ln(28/18) and the indirect one 2."""
    data = doses().eval("log_x = log(x)").eval("y = y + 10 * log_x")
    advice.comes(analyse(data, "log_x").natural_effects, (28, 18))
    data["x"] = (data.x - 18) / 10
    first, second = smf.ols("m ~ x", data), smf.ols("y ~ x + np.log(18 + 10 * x) + m", data)
    np.random.seed(1)  # Mediation draws from NumPy's global generator
    found = advice.goes(Mediation(second, first, "x", "m").fit, n_rep=5)
    assert found.total_effect.mean() == pytest.approx(10 * np.log(28 / 18) + 2, abs=0.4)


@follows("If it only goes with the exposure")
def test_a_trait_of_sites_that_rises_with_their_dose(advice):
    x, size = np.tile([np.arange(12.0, 32), np.abs(noise(20, 5)).cumsum()], 25)
    m = 0.5 * x + noise(500)
    data = pd.DataFrame({"x": x, "size": size, "m": m, "y": 0.4 * m + size + noise(500, 2)})
    advice.comes(analyse(data, "size").natural_effects, (28, 18))
    result = analyse(data, "size", **advice.fill(confirmed=["size"]))
    assert holds(advice.goes(result.natural_effects, (28, 18)), 2)


@follows("is too far out to compute with")
def test_exposures_that_can_occur(advice):
    advice.comes((result := analyse(doses())).natural_effects, (1e308, -1e308))
    assert holds(advice.goes(result.natural_effects, **advice.fill(between=(28, 18))), 2)


@follows("cannot follow it beyond the data")
def test_an_exposure_far_beyond_the_data(advice):
    data = doses().assign(y=lambda data: chance(0.4 * data.m - 4.5))
    result, m = analyse(data), noise(200_000)
    advice.comes(result.natural_effects, (2000, 20), method="regression")
    effects = advice.goes(result.natural_effects, (2000, 20), **advice.options)
    assert effects.estimate.total == pytest.approx(1 - expit(0.4 * (10 + m) - 4.5).mean(), abs=0.1)
    effects = advice.goes(
        result.natural_effects, method="regression", **advice.fill(between=(25, 20))
    )
    assert holds(effects, np.mean(expit(0.4 * (12.5 + m) - 4.5) - expit(0.4 * (10 + m) - 4.5)))
