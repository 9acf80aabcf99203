"""What `from_models` advises about the fits that it is given."""

from functools import cache

import autograd.numpy as anp
import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from lifelines.fitters import ParametricRegressionFitter

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import (
    agrees,
    case_control,
    chance,
    cohort,
    diary,
    logit,
    misses,
    noise,
    ols,
    outcome_once,
    path,
    schools,
    survival,
    trial,
)

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ModelWarning")

DATA = trial().assign(z=noise(400)).eval("tenths = 10 * m")


def fit(formula, data=DATA, **how):
    return smf.ols(formula, data).fit(**how)


def clustered(data, column, more=""):
    return ols(data, more, cov_type="cluster", cov_kwds={"groups": data[column]})


# For each message: the two formulas and the options that bring it. What it asks for, each time, is
# the plain pair of fits.
MISTAKES = {
    "two_scales": ("m ~ x", "y ~ x + tenths", {"beta": "tenths"}),
    "other_term": ("m ~ x", "y ~ x + m + z", {"beta": "z"}),
    "no_exposure": ("m ~ x", "y ~ m", {}),
    "no_intercept": ("m ~ x - 1", "y ~ x + m", {}),
    "outcome_as_cause": ("m ~ x + y", "y ~ x + m", {}),
    "must be one sum of coefficients": ("m ~ x", "y ~ x + m", {"beta": "m + 1"}),
    "must be a coefficient's name": ("m ~ x", "y ~ x + m", {"beta": ["m", "x"]}),
}


@follows(*MISTAKES)
def test_a_formula_is_mended(advice):
    first, second, options = MISTAKES[advice.key]
    advice.comes(am.from_models, fit(first), fit(second), **options)
    assert misses(advice.goes(am.from_models, *ols(DATA)), alpha=0.5, beta=0.4) < 3


@follows("is not a coefficient of the")
def test_the_nearest_coefficient(advice):
    advice.comes(am.from_models, *ols(DATA), alpha="X")
    agrees(advice.goes(am.from_models, *ols(DATA), advice.read(r"you mean ('\w+')")), ols(DATA))


@follows("and each mediator's own `beta`")
def test_one_mediator_at_two_exposures(advice):
    first, second = fit("m ~ x"), fit("y ~ m * x")
    advice.comes(am.from_models, [first, first], second)
    options = advice.fill(mediators=["at 0", "at 1"], beta=["m", "m + m:x"])
    result = advice.goes(am.from_models, [first, first], second, **options)
    each = [fit("y ~ m", arm).params.m for _, arm in DATA.groupby("x")]
    assert result.table.beta.tolist() == pytest.approx(each)


@follows("If this is a model, call its fit()")
def test_a_model_that_was_not_fitted(advice):
    model = smf.ols("y ~ x + m", DATA)
    advice.comes(am.from_models, fit("m ~ x"), model)
    agrees(advice.goes(am.from_models, fit("m ~ x"), advice.run("fit(", fit=model.fit)), ols(DATA))


@follows("other_rows")
def test_both_fits_on_the_complete_rows(advice):
    data = DATA.assign(y=DATA.y.mask(DATA.index < 40))
    advice.comes(am.from_models, *ols(data))
    agrees(advice.goes(am.from_models, *ols(data.dropna())), ols(DATA[40:]))


@follows("serial")
def test_a_chain_of_mediators(advice):
    """All that the exposure does to `later` passes through `m`."""
    data = trial(3000).eval("later = 0.8 * m + @noise(3000)").eval("y = y + 0.5 * later")
    first, outcome = fit("m ~ x", data), fit("y ~ x + m + later", data)
    advice.comes(am.from_models, [first, fit("later ~ x + m", data)], outcome)
    assert advice.read(r"Leave ('\w+') out") == "m"
    result = advice.goes(am.from_models, [first, fit("later ~ x", data)], outcome)
    assert misses(result, alpha=0.5 * 0.8, beta=0.5) < 3


@follows("curved_mediator")
def test_a_linear_model_gives_the_size_that_a_logistic_one_cannot(advice):
    data = trial(4000).assign(m=lambda data: chance(2.0 * data.x - 1))
    data["y"] = data.m + noise(4000)
    advice.comes(am.from_models, smf.logit("m ~ x", data).fit(disp=0), fit("y ~ x + m", data))
    assert misses(advice.goes(am.from_models, *ols(data)), alpha=np.tanh(0.5), beta=1) < 3


@follows("first_category")
def test_the_event_coded_as_one(advice):
    data, binomial = cohort(), sm.families.Binomial()
    named = data.assign(y=data.y.map({0: "no", 1: "yes"}))
    advice.comes(
        am.from_models, fit("m ~ x", data), smf.glm("y ~ x + m", named, family=binomial).fit()
    )
    second = smf.glm("y ~ x + m", data, family=binomial).fit()
    agrees(advice.goes(am.from_models, fit("m ~ x", data), second), logit(data))


@follows("not_converged")
def test_a_fit_that_is_left_to_converge(advice):
    data = cohort()
    hurried = smf.logit("y ~ x + m", data).fit(maxiter=1, disp=0)
    advice.comes(am.from_models, fit("m ~ x", data), hurried)
    assert misses(advice.goes(am.from_models, *logit(data)), beta=0.6) < 3


@follows("penalised")
def test_a_fit_without_its_penalty(advice):
    data = cohort()
    shrunk = smf.logit("y ~ x + m", data).fit_regularized(alpha=1, disp=0)
    advice.comes(am.from_models, fit("m ~ x", data), shrunk)
    assert misses(advice.goes(am.from_models, *logit(data)), beta=0.6) < 3


@follows("reversed_link")
def test_a_log_link_in_place_of_the_inverse(advice):
    data = DATA.assign(y=np.random.default_rng(1).gamma(20, np.exp(0.1 * DATA.m) / 20))
    inverse, log = (
        smf.glm("y ~ x + m", data, family=sm.families.Gamma(link)).fit()
        for link in (sm.families.links.InversePower(), sm.families.links.Log())
    )
    assert advice.comes(am.from_models, fit("m ~ x"), inverse).table.beta.item() < 0
    assert misses(advice.goes(am.from_models, fit("m ~ x"), log), beta=0.1) < 3


@follows("overdispersion")
def test_counts_that_vary_too_much(advice):
    rng = np.random.default_rng(1)
    data = DATA.assign(y=rng.poisson(np.exp(1 + 0.3 * DATA.m) * rng.gamma(1, size=400)))
    model = smf.poisson("y ~ x + m", data)
    narrow = advice.comes(am.from_models, fit("m ~ x"), model.fit(disp=0)).table.beta_se.item()
    for second in (
        model.fit(disp=0, **advice.options),
        smf.negativebinomial("y ~ x + m", data).fit(disp=0),
    ):
        result = advice.goes(am.from_models, fit("m ~ x"), second)
        assert misses(result, beta=0.3) < 3 and result.table.beta_se.item() > 1.5 * narrow


@follows("half_clustered")
def test_the_same_groups_for_both_fits(advice):
    data = schools(80, 5)
    advice.comes(am.from_models, clustered(data, "school")[0], ols(data)[1])
    result = advice.goes(am.from_models, *clustered(data, "school"))
    assert misses(result, alpha=0.5, beta=0.4) < 3 and result.clusters == 80


@follows("uneven_fit", "unchecked_fit")
def test_cr2_in_place_of_plain_errors(advice, set_limit):
    data = schools(40, 10, treated=6)
    fits = clustered(data, "school")
    if advice.key == "unchecked_fit":
        set_limit("MOST_WORK", 100)
    advice.comes(am.from_models, *fits)
    options = advice.fill(cluster="school") | advice.options
    result = advice.goes(advice.named("mediate"), data, "x", "m", "y", **options)
    agrees(result, ols(data), clusters=data.school)


@follows("two_slopes")
def test_the_slope_within_groups(advice):
    data = diary(100)
    advice.comes(am.from_models, *clustered(data, "person"))
    result = advice.goes(
        advice.named("mediate"), data, "x", "m", "y", **advice.fill(within="person")
    )
    assert misses(result, alpha=0.8, beta=0) < 3
    data["mean"] = data.groupby("person")[advice.read(r"mean of ('\w+')")].transform("mean")
    fits = clustered(data, "person")[0], clustered(data, "person", "+ mean")[1]
    assert misses(advice.goes(am.from_models, *fits), alpha=0.8, beta=0) < 3


@follows("has several equations")
def test_two_of_an_outcomes_categories(advice):
    data = cohort().assign(y=lambda data: data.y.mask(data.index % 5 == 0, 2))
    advice.comes(am.from_models, fit("m ~ x", data), smf.mnlogit("y ~ x + m", data).fit(disp=0))
    assert misses(advice.goes(am.from_models, *logit(data[data.y < 2])), alpha=0.5, beta=0.6) < 3


class Weibull(ParametricRegressionFitter):
    """A learner's own model, in which `scale_` is the log of the typical time."""

    _fitted_parameter_names = ["scale_", "power_"]

    def _cumulative_hazard(self, params, time, columns):
        scale, power = (anp.dot(columns[name], params[name]) for name in ("scale_", "power_"))
        return anp.exp(anp.exp(power) * (anp.log(time) - scale))


TIMES = survival(200).eval("y = y / 300")


@cache
def weibull(**regressors):
    return fit("m ~ x", TIMES), Weibull().fit(TIMES, "y", "died", regressors=regressors)


@follows("List `regressors` in the order")
def test_lifelines_parameters_in_order(advice):
    formulas = {"scale_": "m + x", "power_": "1"}
    advice.comes(am.from_models, *weibull(**formulas))
    in_order = {name: formulas[name] for name in advice.read(r"in the order (.*'), and")}
    assert misses(advice.goes(am.from_models, *weibull(**in_order)), beta=-0.5) < 3


@follows("in only one of the `regressors`", "with its standard error, to from_estimates")
def test_a_mediator_in_two_parts_of_a_model(advice):
    first, second = weibull(power_="m", scale_="m + x")
    advice.comes(am.from_models, first, second)
    if "regressors" in advice.key:
        result = advice.goes(am.from_models, *weibull(power_="1", scale_="m + x"))
    else:
        beta = second.summary.loc[("scale_", "m"), ["coef", "se(coef)"]]
        result = advice.goes(advice.named("from_estimates"), *path(first, "x"), *beta, 200)
    assert misses(result, alpha=0.5, beta=-0.5) < 3


@follows("from_models takes only prevalence=")
def test_fits_of_a_cohort(advice):
    advice.comes(am.from_models, *logit(data := cohort()), prevalence="none")
    agrees(advice.goes(am.from_models, *logit(data), **advice.options), logit(data))


@follows("For cases and controls, give mediate that prevalence")
def test_fits_of_cases_and_controls(advice):
    data, share = case_control()
    advice.comes(am.from_models, *logit(data), prevalence=float(share))
    weights = advice.run(data=data, changing="weights")
    first = advice.named("wls", smf)("m ~ x", data, weights=weights).fit(cov_type="HC3")
    result = advice.goes(am.from_models, first, logit(data)[1])
    assert misses(result, alpha=0.8, beta=0) < 3 and "sampled?" not in repr(result)
    by_rows = advice.named("mediate")(data, "x", "m", "y", prevalence=share)
    assert result.table.effect.item() == pytest.approx(by_rows.table.effect.item(), rel=1e-4)


@follows("unused_groups")
def test_groups_that_the_errors_ignored(advice):
    data = schools(80, 5)
    fits = [smf.ols(f, data, groups=data.school).fit() for f in ("m ~ x", "y ~ x + m")]
    advice.comes(am.from_models, *fits)
    fits = [advice.run(fit=one, changing="fit") for one in fits]
    agrees(advice.goes(am.from_models, *fits), clustered(data, "school"))


@follows("unsorted_panels")
def test_panels_in_order(advice):
    data = schools(80, 5).assign(time=np.arange(400) % 5).eval("year = time // 3")

    def panels(*order):
        rows = data.sort_values(list(order))
        errors = {"groups": rows.school.to_numpy(), "maxlags": 2}
        return ols(rows, cov_type="hac-panel", cov_kwds=errors)

    advice.comes(am.from_models, *panels("year", "school"))
    result = advice.goes(am.from_models, *panels("school", "time"))
    expected = path(clustered(data, "school")[0], "x")
    assert np.ravel(result.paths)[:2] == pytest.approx(
        expected, rel=0.25
    )  # its lags count for less


@follows("so that β is only rounding error")
def test_an_outcome_that_is_constant_within_groups(advice):
    data = outcome_once()
    data["mean"] = data.groupby("person").m.transform("mean")
    advice.comes(
        am.from_models, clustered(data, "person")[0], clustered(data, "person", "+ mean")[1]
    )
    result = advice.goes(advice.named("mediate"), data.groupby("person").mean(), "x", "m", "y")
    assert misses(result, alpha=0.6, beta=0.5) < 3
