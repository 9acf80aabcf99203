"""The cautions on an analysis of independent rows: their columns, curves and codes."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import (
    agrees,
    analyse,
    chance,
    cohort,
    confounded,
    cox,
    logit,
    misses,
    noise,
    ols,
    survival,
    trial,
    wavy,
)


def labelled(data, **labels):
    data.attrs["value_labels"] = labels
    return data


@follows("few_rows")
def test_students_t_for_few_rows(advice):
    advice.comes(analyse, data := trial(16))
    result = advice.goes(analyse, data, **advice.options)
    first, second = ols(data)
    assert result.table.p_js.item() == pytest.approx(max(first.pvalues.x, second.pvalues.m))


@follows("unequal_variances")
def test_robust_errors(advice):
    x = 1 * (np.arange(600) < 100)
    data = trial(600).assign(x=x, m=noise(600) * (1 + 2 * x)).eval("y = 0.4 * m + @noise(600, 2)")
    advice.comes(analyse, data)
    agrees(advice.goes(analyse, data, **advice.options), ols(data, cov_type="HC3"))


@follows("few_events")
def test_fewer_covariates_for_few_events(advice):
    others = pd.DataFrame(np.random.default_rng(1).normal(size=(300, 8)), columns=[*"abcdefgh"])
    data = cohort(300, baseline=-2.8).join(others)
    advice.comes(analyse, data, list(others))
    agrees(advice.goes(analyse, data), logit(data))


@follows("heavy_weights")
def test_trimmed_weights(advice):
    data = trial().assign(w=np.where(np.arange(400) < 4, 60.0, 1))
    advice.comes(analyse, data, weights="w")
    result = advice.goes(analyse, data.assign(w=data.w.clip(upper=2)), weights="w")
    assert misses(result, alpha=0.5, beta=0.4) < 3


@follows("collinear")
def test_one_of_two_near_copies_is_left_out(advice):
    data = trial().eval("twin = m + 0.05 * @noise(400)")
    advice.comes(am.mediate, data, "x", ["twin", "m"], "y")
    assert set(advice.read(r"columns (.*) are")) == {"twin", "m"}
    agrees(advice.goes(analyse, data), ols(data))


@follows("derived")
def test_a_covariate_made_from_the_mediator(advice):
    data = trial().eval("high = 1 * (m > 0)")
    advice.comes(analyse, data, "high")
    assert advice.read(r"covariate ('\w+')") == "high"
    assert misses(advice.goes(analyse, data), alpha=0.5, beta=0.4) < 3


@follows("missing_code")
def test_a_code_for_missing_is_emptied(advice):
    data = trial().assign(m=lambda data: data.m.mask(data.index < 6, 99))
    advice.comes(analyse, data)
    name, code = advice.read(r"^('\w+')"), advice.read(r"holds (\d+)")
    agrees(advice.goes(analyse, data.replace({name: code}, np.nan)), ols(trial()[6:]))


@follows("curve", "`, and use covariates=")
def test_a_square_is_added(advice):
    data = confounded(z := 40 + 10 * noise(800), (z - 42) ** 2)
    assert misses(advice.comes(analyse, data, "z"), beta=0) > 5
    assert (
        misses(advice.goes(analyse, advice.run(data=data), **advice.options), alpha=0.5, beta=0) < 3
    )


@follows("logarithm")
@pytest.mark.parametrize("zeros", [False, True])
def test_a_logarithm_is_added(advice, zeros):
    z = np.floor(np.exp(2 + 1.2 * noise(800))) + (not zeros)
    data = confounded(z, np.log(z + zeros))
    assert misses(advice.comes(analyse, data, "z"), beta=0) > 5
    assert (
        misses(advice.goes(analyse, advice.run(data=data), **advice.options), alpha=0.5, beta=0) < 3
    )


@follows("steps")
def test_steps_as_a_factor(advice):
    z = np.random.default_rng(1).integers(1, 6, 800)
    data = confounded(z, np.array([0, -1, 2, 0, -2, 1.0])[z])
    assert misses(advice.comes(analyse, data, "z"), beta=0) > 5
    assert misses(advice.goes(analyse, data, "z", **advice.options), alpha=0.5, beta=0) < 3


@follows("wave")
def test_a_wave_in_bands(advice):
    assert misses(advice.comes(analyse, data := wavy(), "z"), beta=0) > 5
    assert (
        misses(advice.goes(analyse, advice.run(data=data), **advice.options), alpha=0.5, beta=0) < 3
    )


@follows("product")
def test_a_product_about_the_mean(advice):
    """α is 0.5 at the mean age, 40, and −1.5 at birth."""
    data = trial(800).assign(age=40 + 10 * noise(800)).eval("m = m + 0.05 * x * (age - 40)")
    data = data.eval("y = 0.4 * m + @noise(800, 2)").eval("both = x * age")
    assert advice.comes(analyse, data, ["age", "both"]).table.alpha.item() < 0
    data["both"] = data.x * (data.age - advice.read(r"subtract ([\d.]+)"))
    assert misses(advice.goes(analyse, data, ["age", "both"]), alpha=0.5, beta=0.4) < 3


TRAVEL = {1: "Bus", 2: "Car", 3: "Bicycle"}


@follows("nominal_covariate")
def test_labelled_codes_as_a_factor(advice):
    data = labelled(trial().assign(z=np.arange(400) % 3 + 1), z=TRAVEL)
    advice.comes(analyse, data, "z")
    agrees(advice.goes(analyse, data, "z", **advice.options), ols(data, "+ C(z)"))


@follows("nominal_outcome")
def test_a_nominal_outcome_in_two_categories(advice):
    data = cohort()
    codes = np.where(data.y, 2, np.where(noise(600) > 0, 1, 3))
    advice.comes(analyse, labelled(data.assign(y=codes), y=TRAVEL))
    agrees(advice.goes(analyse, data.assign(y=1 * (codes == 2))), logit(data))


@follows("nominal_mediator")
def test_a_nominal_mediator_in_two_categories(advice):
    data = trial(2000).assign(m=lambda data: chance(data.x - 0.5)).eval("y = m + @noise(2000)")
    codes = np.where(data.m, 2, np.where(noise(2000, 3) > 0, 1, 3))
    advice.comes(analyse, labelled(data.assign(m=codes), m=TRAVEL))
    result = advice.goes(analyse, data.assign(m=1 * (codes == 2)), leaving=["binary_mediator"])
    assert misses(result, alpha=np.tanh(0.25), beta=1) < 3


@follows("count")
def test_a_poisson_model_for_a_count(advice):
    data = trial(800)
    data["y"] = np.random.default_rng(1).poisson(np.exp(0.4 * data.m))
    advice.comes(analyse, data)
    fits = smf.ols("m ~ x", data).fit(), smf.poisson("y ~ x + m", data).fit(disp=0)
    assert misses(advice.goes(advice.named("from_models"), *fits), alpha=0.5, beta=0.4) < 3


EVENTS = {
    "event_name": lambda data: data.assign(censored=data.died),
    "event_label": lambda data: labelled(
        data.assign(end=1 - data.died), end={0: "Dead", 1: "Alive"}
    ),
    "event_values": lambda data: data.assign(end=data.died.map({0: "A", 1: "B"})),
}


@follows(*EVENTS)
def test_either_value_is_confirmed_as_the_event(advice):
    data = EVENTS[advice.key](survival())
    advice.comes(analyse, data, event=(name := data.columns[-1]))
    assert len({options["positive"][name] for options in advice.choices}) == 2
    for options in advice.choices:
        data["event"] = 1 * (data[name] == options["positive"][name])
        agrees(advice.goes(analyse, data, event=name, **options), cox(data, "event"))


@follows("arm_label")
def test_either_arm_is_confirmed_as_the_treated(advice):
    data = labelled(trial(), x={0: "Drug", 1: "Placebo"})
    advice.comes(analyse, data)
    assert {options["positive"]["x"] for options in advice.choices} == {0, 1}
    for options in advice.choices:
        treated = 1 * (data.x == options["positive"]["x"])
        agrees(advice.goes(analyse, data, **options), ols(data.assign(x=treated)))


@follows("case_values")
def test_either_group_is_confirmed_as_the_cases(advice):
    data = cohort().assign(y=lambda data: data.y.map({0: "A", 1: "B"}))
    advice.comes(analyse, data, prevalence=0.1)
    assert {options["positive"]["y"] for options in advice.choices} == {"A", "B"}
    for options in advice.choices:
        cases = 1 * (data.y == options["positive"]["y"])
        weights = np.where(cases, 0.1 / cases.mean(), 0.9 / (1 - cases.mean()))
        expected = smf.wls("m ~ x", data, weights=weights).fit().params.x
        result = advice.goes(analyse, data, prevalence=0.1, **options)
        assert result.table.alpha.item() == pytest.approx(expected)


@follows("changed_coding")
def test_either_coding_is_confirmed_where_a_version_changed_it(advice):
    advice.comes(analyse, data := trial().assign(x=["Pre", "Post"] * 200))
    assert {options["positive"]["x"] for options in advice.choices} == {"Pre", "Post"}
    for options in advice.choices:
        treated = 1 * (data.x == options["positive"]["x"])
        agrees(advice.goes(analyse, data, **options), ols(data.assign(x=treated)))


@follows("changed_units")
def test_two_labelled_codes_as_groups_or_as_amounts(advice):
    data = labelled(trial().eval("x = 5 - 4 * x"), x={1: "Yes", 5: "No"})
    advice.comes(analyse, data)
    agrees(advice.goes(analyse, data, **advice.options), ols(trial()))
    agrees(advice.goes(analyse, advice.run(data=data)), ols(data))
