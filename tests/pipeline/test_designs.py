"""Robust, clustered, weighted and multi-arm analyses, against R and the libraries."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

import adjmed_lite as am
from adjmed_lite.fitting import batch
from adjmed_lite.pipeline import model_objects
from adjmed_lite.report import tables

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
PATHS = ["alpha", "alpha_se", "beta", "beta_se"]
OUTCOMES = {
    "linear": {"outcome": "score"},
    "logistic": {"outcome": "success"},
    "cox": {"outcome": "months", "event": "died"},
}
OPTIONS = {
    "robust": {"robust": True},
    "cluster": {"cluster": "school"},
    "weights": {"weights": "w"},
    "contrast": {"exposure": "arm", "contrast": ("high", "usual")},
}


@pytest.fixture
def schools(reference):
    return reference("schools")


def analyse(data, **options):
    usual = {"exposure": "x", "mediators": "m", "outcome": "score", "covariates": "age"}
    return am.mediate(data, **usual | options)


@pytest.mark.parametrize("model", OUTCOMES)
@pytest.mark.parametrize("option", OPTIONS)
def test_each_option_matches_r_in_any_units_and_order(schools, reference, option, model):
    expected = reference("schools_results").set_index(["option", "model"]).loc[option, model]
    result = analyse(schools, **OUTCOMES[model], **OPTIONS[option])
    assert_allclose(result.table[PATHS].iloc[0], expected[PATHS], rtol=1e-6)
    fit = result.outcome_model
    shown = fit.summary["se(coef)"] if model == "cox" else fit.bse
    assert shown["m"] == pytest.approx(expected.beta_se, rel=1e-6)

    other = schools.assign(m=schools.m * 1e7, w=schools.w * 1e3).sample(frac=1, random_state=0)
    again = analyse(other.set_axis([0] * len(other)), **OUTCOMES[model], **OPTIONS[option])
    assert_allclose(again.table.filter(like="p_"), result.table.filter(like="p_"), rtol=1e-4)


def test_a_robust_probit_uses_the_expected_information(schools):
    result = analyse(schools, outcome="success", model="probit", robust=True)
    fit = smf.probit("success ~ age + x + m", schools).fit(disp=False)
    x, scores = fit.model.exog, fit.model.score_obs(fit.params)
    eta = x @ fit.params
    weight = stats.norm.pdf(eta) ** 2 / (stats.norm.cdf(eta) * stats.norm.sf(eta))
    bread = np.linalg.inv(x.T * weight @ x)
    expected = np.sqrt((bread @ scores.T @ scores @ bread)[-1, -1])
    assert result.table.beta_se["m"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("clustered", [False, True])
def test_the_effects_follow_the_design(schools, clustered):
    result = analyse(
        schools, mediators=["m", "visits"], weights="w", cluster="school" if clustered else None
    )
    groups = {"cov_kwds": {"groups": pd.factorize(schools.school)[0]}} if clustered else {}
    kind = "cluster" if clustered else "HC3"
    for name, terms in [("total", ""), ("direct", " + m + visits")]:
        fit = smf.wls(f"score ~ x + age{terms}", schools, weights=schools.w)
        fit = fit.fit(cov_type=kind, use_t=clustered, **groups)
        expected = [fit.params.x, fit.bse.x, *fit.conf_int().loc["x"]]
        assert_allclose(result.effects.loc[name], expected, rtol=1e-8)
    one = analyse(schools, cluster="school")
    assert one.effects.se["indirect"] == pytest.approx(one.table.effect_se["m"])


def test_students_t_reaches_every_test_and_clusters_set_the_threshold(schools):
    rows = schools[:12].assign(x=[0, 1] * 6)
    result = analyse(rows, use_t=True)
    p = (
        smf.ols("m ~ x + age", rows).fit().pvalues.x,
        smf.ols("score ~ m + x + age", rows).fit().pvalues.m,
    )
    assert result.table.p_js["m"] == pytest.approx(max(p))
    sobel = am.p_value("sobel", *stats.norm.isf(np.divide(p, 2)))
    assert result.table.p_sobel["m"] == pytest.approx(sobel)

    clustered = analyse(schools, cluster="school")
    assert (clustered.n, clustered.threshold) == (358, am.default_threshold(30))
    t = clustered.paths.t_alpha[0]
    assert clustered.table.p_js["m"] == pytest.approx(2 * stats.t.sf(t, 29))
    normal = analyse(schools, cluster="school", use_t=False)
    assert normal.table.p_js["m"] == pytest.approx(2 * stats.norm.sf(t))


def test_under_students_t_no_interval_contradicts_its_test():
    a, b = np.random.default_rng(0).normal(scale=3, size=(2, 3000))
    ones = np.ones(3000)
    table = am.from_estimates(a, ones, b, ones, n=400, df=7, model="linear").table
    for interval, test in [("profile", "js"), ("sobel", "sobel"), ("asobel", "asobel")]:
        excludes = (table[f"{interval}_low"] > 0) | (table[f"{interval}_high"] < 0)
        assert excludes.equals(table[f"p_{test}"] < 0.05)
    strong = am.from_estimates(10, 1, 10, 1, n=400, df=7).table.iloc[0]
    assert strong.sobel_high == pytest.approx(100 + stats.t.isf(0.025, 7) * strong.effect_se)


@pytest.mark.slow
def test_js_keeps_its_size_with_thirty_clusters():
    """The worst null: a cluster-level exposure with no effect, and a strong second path."""
    rng, school, repetitions = np.random.default_rng(0), np.repeat(np.arange(30), 12), 800
    found = []
    for _ in range(repetitions):
        m = 0.3**0.5 * rng.normal(size=30)[school] + 0.7**0.5 * rng.normal(size=360)
        data = {"x": school % 2, "m": m, "y": m + rng.normal(size=360), "school": school}
        found.append(am.mediate(data, "x", "m", "y", cluster="school").significant("js").item())
    assert 0.03 < np.mean(found) < 0.065 + 2 * np.sqrt(0.05 * 0.95 / repetitions)


@pytest.mark.parametrize("model", OUTCOMES)
def test_a_resample_is_the_weighted_fit_to_whole_clusters(schools, model):
    options = OUTCOMES[model] | {"weights": "w"}
    result = analyse(schools, **options, cluster="school", bootstrap=3, seed=5)
    counts = batch.draw_counts(np.random.Generator(np.random.SFC64(5)), 3, 30)
    for k, times in enumerate(counts[:, pd.factorize(schools.school)[0]]):
        refit = analyse(schools.loc[schools.index.repeat(times)], **options)
        assert result.bootstrap_effects[k, 0] == pytest.approx(refit.table.effect["m"], rel=1e-4)
        assert result.bootstrap_direct[k] == pytest.approx(
            refit.effects.estimate["direct"], rel=1e-4
        )


def test_the_effects_are_resampled_too(schools):
    result = analyse(schools, bootstrap=2000, seed=1)
    effects, ends = result.effects, ["bootstrap_low", "bootstrap_high"]
    assert_allclose(effects.loc["indirect", ends], result.table.loc["m", ends].astype(float))
    robust = analyse(schools, robust=True).effects
    assert_allclose(effects[ends], robust[["low", "high"]], atol=0.05)
    assert list(tables.effects(result))[2:] == ["Normal 95%", "Bootstrap 95%"]


def test_rows_of_zero_weight_and_lone_categories_do_no_harm(schools):
    zeroed = analyse(schools.assign(w=schools.w.mask(schools.index < 9, 0)), weights="w")
    pd.testing.assert_frame_equal(zeroed.table, analyse(schools[9:], weights="w").table)
    assert "weight 0 are left out: 9 of them" in zeroed.notes[0]
    lone = analyse(
        schools.assign(g=np.where(schools.index == 0, "a", "b")),
        covariates=["age", "g"],
        robust=True,
    )
    assert_allclose(lone.table[PATHS], analyse(schools[1:], robust=True).table[PATHS])
    named = analyse(
        schools.rename(columns={"age": model_objects.WEIGHT}),
        covariates=model_objects.WEIGHT,
        weights="w",
        **OUTCOMES["cox"],
    )
    assert_allclose(
        named.table[PATHS], analyse(schools, weights="w", **OUTCOMES["cox"]).table[PATHS]
    )


def first(name, value):
    return {name: lambda d: d[name].mask(d.index == 0, value)}


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"school": "s"}, {"cluster": "school"}, "only one cluster"),
        (first("school", None), {"cluster": "school"}, "'school' is missing in 1 of"),
        (first("school", " "), {"cluster": "school"}, "'school' is missing in 1 of"),
        ({}, {"cluster": "shcool"}, "Did you mean 'school'"),
        ({}, {"cluster": ["school", "arm"]}, "one column's name"),
        ({}, {"cluster": "x"}, "as exposure and cluster"),
        ({}, {"cluster": "arm"}, "One arm of 'x' is a single cluster"),
        (first("w", -1), {"weights": "w"}, "'w' is negative in 1 of"),
        (first("w", np.nan), {"weights": "w"}, "'w' is missing in 1 of"),
        (first("w", np.inf), {"weights": "w"}, "'w' is infinite"),
        ({"w": 0}, {"weights": "w"}, "'w' is 0 in every row"),
        ({}, {"weights": "arm"}, "'arm' must be numbers"),
        ({}, {"robust": "HC3"}, "robust must be True or False"),
        ({}, {"use_t": 29}, "use_t must be True or False"),
        ({"x": lambda d: d.index == 0}, {"robust": True}, "One row alone"),
        ({}, {"exposure": "arm"}, r"contrast=\('high', 'usual'\)"),
        ({}, {"exposure": "arm", "contrast": ("top", "usual")}, "never has the value 'top'.*'low'"),
        ({}, {"exposure": "arm", "contrast": ("low", "low")}, "'low' twice"),
        ({}, {"exposure": "arm", "contrast": "high"}, "two values of the exposure"),
        ({}, {"exposure": "months", "contrast": (1, 2), "positive": {"months": 1}}, "only one"),
        ({"x": lambda d: d.index}, {"contrast": (1, 2)}, "two of a few arms"),
        ({}, {"factors": "x"}, "contrast="),
    ],
)
def test_bad_options_are_refused_by_name(schools, columns, options, message):
    with pytest.raises(am.InputError, match=message):
        analyse(schools.assign(**columns), **options)


@pytest.mark.parametrize("arms", [(pd.NA, "usual"), ([1, [2]], "usual"), ("high",)])
def test_a_contrast_is_two_plain_values(schools, arms):
    with pytest.raises(am.InputError, match="two values of the exposure"):
        am.mediate(schools, "arm", "m", "score", contrast=arms)
