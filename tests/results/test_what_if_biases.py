"""The confounder and the reliability of `what_if`, against simulations with a known truth."""

import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am
from adjmed_lite.results.sensitivity import effect_given_confounding
from adjmed_lite.results.what_if import Supposition, moments_of

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")

ALPHA = 1.0
DESIGNS = {
    "classical": {},
    "several": {"mediators": ["other", "m"]},
    "skewed": {"robust": True},  # noise in a skewed mediator makes the variances unequal
    "unequal": {"robust": True},
    "weights": {"weights": "w"},
    "clusters": {"cluster": "school", "robust": "CR2"},
}


def simulate(design, n, rho, reliability, beta, seed):
    """An analysis of rows whose errors have correlation `rho`, and whose mediator is noisy.

    Given x, z and the other mediator, the true mediator's error has variance 1.
    """
    rng, school = np.random.default_rng(seed), np.arange(n) // 8

    def error():
        if design == "skewed":
            return rng.exponential(size=n) - 1
        if design == "clusters":
            return 0.6 * rng.normal(size=n)[school] + 0.8 * rng.normal(size=n)
        return rng.normal(size=n) * (np.sqrt(0.4 + 1.2 * x) if design == "unequal" else 1)

    x = rng.permutation(n) % 2
    z = rng.normal(size=n) + 0.5 * x
    shared = 0.5 * rng.normal(size=n) if design == "several" else np.zeros(n)
    own = error()
    m = ALPHA * x + 0.4 * z + shared + own
    variance = (ALPHA + 0.2) ** 2 / 4 + 0.16 + 1 + (0.25 if design == "several" else 0)
    other = 0.3 * x + shared
    y = 0.2 * x + 0.5 * z + beta * m + 2 * (rho * own + np.sqrt(1 - rho**2) * error())
    y += other if design == "several" else 0
    noise = np.sqrt(variance * (1 / reliability - 1)) * rng.normal(size=n)
    data = pd.DataFrame({"x": x, "z": z, "m": 100 * (m + noise), "other": other, "y": y})
    data = data.assign(school=school, w=rng.uniform(0.3, 3, n))
    options = {"mediators": ["m"]} | DESIGNS[design]
    result = am.mediate(data, "x", outcome="y", covariates=["z"], **options)
    k = len(options["mediators"]) - 1
    study = Supposition(result, k, moments_of(result, k))
    return study, study.own._replace(rho=rho, reliability=reliability)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("rho", "reliability"), [(0.4, 1), (0, 0.6), (-0.3, 0.7)])
def test_the_true_values_recover_the_true_effect(design, rho, reliability):
    study, setting = simulate(design, 40_000, rho, reliability, beta=0.5, seed=1)
    effect, low, high = study.effect(setting)
    se = (high - low) / (2 * 1.96)
    assert abs(effect - ALPHA * 0.5) < 3.5 * se
    assert abs(study.effect(study.own)[0] - ALPHA * 0.5) > 7 * se


@pytest.mark.parametrize("design", ["skewed", "clusters"])
@pytest.mark.slow
def test_the_standard_errors_match_the_spread_of_the_estimates(design):
    runs = [simulate(design, 400, 0.7, 0.7, beta=0, seed=seed) for seed in range(150)]
    beta, se, _ = np.transpose([study.moments.beta(0.7, 0.7) for study, _ in runs])
    t = [study.moments.t_beta(0.7, 0.7) for study, _ in runs]
    slack = 2.5 / np.sqrt(2 * len(runs))  # of an SD
    assert np.sqrt(np.mean(se**2)) / beta.std() == pytest.approx(1, abs=slack)
    assert np.std(t) == pytest.approx(1, abs=slack) and abs(np.mean(t)) < 0.35


def test_within_people_the_confounder_is_that_of_their_changes():
    rng, person = np.random.default_rng(1), np.arange(20_000) // 2
    trait, own, x = (
        2 * rng.normal(size=10_000)[person],
        rng.normal(size=20_000),
        np.arange(20_000) % 2,
    )
    m = x + trait + own
    y = 0.5 * m + trait + 0.6 * own + 0.8 * rng.normal(size=20_000)
    result = am.mediate(
        pd.DataFrame({"x": x, "m": m, "y": y, "id": person}), "x", "m", "y", within="id"
    )
    beta, se, _ = moments_of(result, 0).beta(0.6, 1)
    assert abs(beta - 0.5) < 3.5 * se and se == pytest.approx(
        result.paths.beta_se[0] / 0.8, rel=0.05
    )


@pytest.mark.parametrize("design", ["weights", "cluster", "within"])
@pytest.mark.parametrize("two_valued", [False, True])
def test_the_true_effect_is_recovered_where_options_meet(design, two_valued):
    """Three arms and two mediators. With weights, the rows are sampled by their outcome."""
    rng, n, rho = np.random.default_rng(2), 24_000, 0.4
    group, arm = np.arange(n) // 6, np.arange(n) % 3
    expected = 0.3 + 0.4 * (arm == 1) + 0.4 * (arm == 2)
    m = 1.0 * (rng.random(n) < expected) if two_valued else expected + rng.exponential(size=n) - 1
    own, other = (m - expected) / np.std(m - expected), 0.3 * arm + rng.normal(size=n)
    y = 0.5 * m + 0.5 * other + rho * own + np.sqrt(1 - rho**2) * rng.normal(size=n)
    reliability = 1 if two_valued or design == "within" else 0.7
    m = m + np.sqrt(m.var() * (1 / reliability - 1)) * rng.normal(size=n)
    data = pd.DataFrame({"x": arm, "m": m, "other": other, "y": y, design: group})
    if design == "within":
        data["y"] += rng.normal(size=n)[group]
    if design == "weights":
        chance = np.where(y > np.median(y), 0.9, 0.4)
        data = data.assign(weights=1 / chance)[rng.random(n) < chance]
    result = am.mediate(data, "x", ["m", "other"], "y", contrast=(1, 0), **{design: design})
    study = Supposition(result, 0, moments_of(result, 0))
    effect, low, high = study.effect(study.own._replace(rho=rho, reliability=reliability))
    assert abs(effect - 0.4 * 0.5) < 0.8 * (high - low) < abs(study.effect(study.own)[0] - 0.2)


def test_a_pooled_correction_is_rubins_rule_on_each_copys_own(root):
    data = pd.read_csv(root / "tests" / "data" / "imputations.csv")
    result = am.pool(am.mediate(copy, "x", "m", "y") for _, copy in data.groupby("Imputation_"))
    beta, se, _ = np.transpose([moments_of(copy, 0).beta(0.3, 0.8) for copy in result.copies])
    expected = beta.mean(), np.sqrt(np.mean(se**2) + (1 + 1 / 5) * beta.var(ddof=1))
    assert moments_of(result, 0).beta(0.3, 0.8)[:2] == pytest.approx(expected, abs=0.02 * se.mean())


def test_the_confounder_agrees_with_the_reports_sensitivity_analysis(study):
    rows = am.mediate(study, "x", "m1", "score", "age")
    matrix = study[["x", "m1", "score", "age"]].cov()
    for result in (rows, am.from_covariance(matrix, len(study), "x", "m1", "score", "age")):
        supposed = Supposition(result, 0, moments_of(result, 0))
        alpha, _, beta, se = np.ravel(result.paths)
        expected = effect_given_confounding(alpha, beta, se, result.residual_df, 0.3)
        assert supposed.effect(supposed.own._replace(rho=0.3))[0] == pytest.approx(expected)
        assert supposed.moments.erasing_correlation(1) == pytest.approx(result.erasing_correlation)
    assert supposed.moments.beta(0.6, 1)[1] == pytest.approx(se / 0.8)


def test_the_reliability_is_that_of_the_regression_with_errors_in_variables(study):
    result = am.mediate(study, "x", ["m1", "m2"], "score", "age")
    cov = study[["age", "x", "m1", "m2", "score"]].cov().to_numpy()
    # The noise in a residual sum of squares has its degrees of freedom, and not n − 1.
    cov[3, 3] *= 1 - 0.25 * (result.residual_df + 1) / (len(study) - 1)
    expected = np.linalg.solve(cov[:4, :4], cov[:4, 4])[3]
    assert moments_of(result, 1).beta(0, 0.75)[0] == pytest.approx(expected)


def test_noise_alone_never_turns_a_verdict_and_the_interval_agrees():
    study, _ = simulate("classical", 120, 0, 1, beta=0.3, seed=3)
    own = study.p_values(study.own)
    for reliability in np.linspace(study.moments.lowest_usable, 1, 8):
        setting = study.own._replace(reliability=reliability)
        assert study.p_values(setting) == pytest.approx(own)
        for rho in np.linspace(-0.9, 0.9, 61):
            effect, low, high = study.effect(setting._replace(rho=rho))
            assert low < effect < high
            assert (low > 0 or high < 0) == study.rejects(setting._replace(rho=rho))["js"]


def test_an_impossible_reliability_is_explained():
    study, _ = simulate("classical", 5000, 0, 1, beta=2, seed=1)
    model = study.result.outcome_model.model
    columns = np.corrcoef(np.column_stack([model.exog[:, 1:], model.endog]).T)
    explained = 1 - 1 / np.linalg.inv(columns)[-2, -2]
    assert study.moments.lowest_reliability == pytest.approx(explained, abs=1e-3)
    explorer = am.explorers.what_if(study.result).set(reliability=0.5)
    assert f"at least about {explained:.2f}" in explorer.caption and not explorer.figure.axes
