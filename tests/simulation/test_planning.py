import json
import pickle

import numpy as np
import pandas as pd
import pytest
from IPython.lib.pretty import pretty
from scipy.optimize import brentq
from scipy.stats import norm

import adjmed_lite as am
from adjmed_lite.inference import TESTS
from adjmed_lite.simulation.linear_power import large_sample_power


def fresh_power(n, alpha, beta, method="js", sig_level=0.05, repetitions=20_000, **design):
    scenario = am.Scenario(n=n, alpha=alpha, beta=beta, **design)
    study = am.simulate(scenario, repetitions, seed=99, sig_level=sig_level, progress=False)
    return (study.rejections(method) == 1).mean()


@pytest.mark.parametrize(("alpha", "beta"), [(0.14, 0.39), (0.14, -0.14), (0.01, 0.02)])
def test_js_matches_the_product_of_two_normal_powers(alpha, beta):
    def power(n):
        means = [abs(path) * n**0.5 for path in (alpha, beta)]
        return norm.sf(norm.isf(0.025), means).prod()

    # The regressions spend three or four rows on their other coefficients.
    assert 2 < am.sample_size(alpha, beta) - brentq(lambda n: power(n) - 0.8, 10, 1e7) < 6


@pytest.mark.parametrize("method", TESTS)
@pytest.mark.parametrize("level", [0.001, 0.05])
def test_the_quick_integral_matches_the_exact_one(method, level):
    for a, b, threshold in np.random.default_rng(0).uniform(0, 6, (8, 3)):
        exact = am.rejection_probability(method, a, b, sig_level=level, threshold=threshold)
        assert large_sample_power(method, a, b, threshold, level) == pytest.approx(exact, abs=3e-4)


@pytest.mark.parametrize("method", TESTS)
@pytest.mark.parametrize(
    ("n", "alpha", "beta", "level", "exposure"),
    [
        (15, 2, 0.8, 0.05, "normal"),
        (20, 0.8, 0.8, 0.05, "normal"),
        (25, 1.5, 1, 0.01, "binary"),
        (30, 3, 0, 0.05, "normal"),
        (80, 0.6, 0.6, 1e-5, "normal"),
        (300, 0.1, 0.17, 0.05, "normal"),
    ],
)
@pytest.mark.slow
def test_power_by_formula_matches_simulation(method, n, alpha, beta, level, exposure):
    scenario = am.Scenario(n=n, alpha=alpha, beta=beta, exposure=exposure)
    found = am.power_at(scenario, method, sig_level=level)
    seen = fresh_power(n, alpha, beta, method, level, exposure=exposure)
    assert found.mc_error == 0 and found == pytest.approx(seen, abs=0.015)


@pytest.mark.parametrize(
    ("alpha", "beta", "power", "design"),
    [
        (0.8, 0.8, 0.8, {}),
        (0.2, 0.2, 0.8, {"model": "cox"}),
        (2, 2, 0.9, {"covariates": ("binary", "binary"), "exposure": "binary"}),
        (0.6, 0.6, 0.8, {"errors": "heavy", "method": "sobel", "sig_level": 0.01}),
        (0.5, 0.4, 0.5, {"errors": "skewed", "method": "ajs"}),
        (0.6, 3, 0.8, {"model": "logistic", "method": "asobel"}),  # many fits fail
        (0.7, 0.7, 0.95, {"model": "probit", "exposure": "binary", "method": "augmented_lr"}),
    ],
)
@pytest.mark.slow
def test_a_planned_study_has_its_power_and_no_rows_to_spare(alpha, beta, power, design):
    n = am.sample_size(alpha, beta, power=power, progress=False, **design)
    assert fresh_power(n, alpha, beta, **design) > power - 0.015
    assert fresh_power(int(0.9 * n), alpha, beta, repetitions=4000, **design) < power


@pytest.mark.slow
def test_a_plan_from_few_repetitions_errs_upwards_and_knows_its_error():
    design = {"model": "logistic", "covariates": 0}
    plans = [am.sample_size(0.5, 1, repetitions=300, seed=seed, **design) for seed in range(20)]
    assert fresh_power(min(plans), 0.5, 1, **design) > 0.785
    assert 0.5 < np.std(plans) / np.mean([plan.mc_error for plan in plans]) < 2


def test_a_plan_is_an_int_and_its_power_a_float():
    n = am.sample_size(0.5, 1, model="logistic", repetitions=2000)
    scenario = am.Scenario(model="logistic", n=n, alpha=0.5, beta=1)
    assert am.power_at(scenario, repetitions=2000) == n.power >= 0.8
    for value, plain in (n, int(n)), (n.power, float(n.power)):
        assert repr(value) == str(value) == json.dumps(value) == repr(plain)
        assert pd.Series([value]).dtype == type(plain)
        assert pickle.loads(pickle.dumps(value)).summary() == value.summary() == pretty(value)
        assert "Monte Carlo error of 0.9 points" in value.summary()
    assert n.bounds[0] < n <= n.bounds[1]


def test_a_small_plan_says_that_the_level_may_be_exceeded():
    assert "more often than its level" in pretty(am.sample_size(0.8, 0.8))
    assert pretty(am.sample_size(0.14, 0.39)) == "404"


def test_a_design_that_cannot_be_fitted_is_refused():
    with pytest.raises(am.InputError, match="too rare"):
        am.sample_size(0.3, 0.3, model="logistic", intercept=-30)


def test_power_holds_from_the_answer_on_even_where_it_dips():
    # A fixed threshold of 8 is outgrown near n = 700, and AJS's power falls back to JS's.
    def power(n):
        return am.power_at(am.Scenario(n=n, alpha=0.06, beta=0.3), "ajs", threshold=8)

    n = am.sample_size(0.06, 0.3, method="ajs", power=0.5, threshold=8)
    assert power(480) > 0.5 > power(n - 1) and n > 800
    assert all(power(larger) >= 0.5 for larger in range(n, 3 * n, 50))


@pytest.mark.parametrize("model", ["logistic", "probit", "cox"])
def test_power_is_simulated_for_any_study_that_fits_in_memory(model):
    scenario = am.Scenario(model=model, n=120_000, alpha=0.1, beta=0.1, covariates=0)
    found = am.power_at(scenario, repetitions=2)
    assert (found, found.repetitions) == (1, 2)
    for n, options in [(10**9, {}), (120_000, {"memory_limit": 0.01})]:
        with pytest.raises(am.InputError, match="GB of memory.*raise memory_limit"):
            am.power_at(scenario.replace(n=n), repetitions=2, **options)


@pytest.mark.parametrize("errors", ["normal", "heavy"])
@pytest.mark.parametrize("n", [100_001, 10**12])
def test_power_by_formula_has_no_limit(n, errors):
    found = am.power_at(am.Scenario(n=n, alpha=2 / n**0.5, beta=0.3, errors=errors))
    assert found == pytest.approx(norm.sf(norm.isf(0.025), [2, -2]).sum(), abs=1e-3)
