"""`from_models` counts the groups that a fit's standard errors used, on the df that they have."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import adjmed_lite as am
from tests.calls import analyse, kinds

pytestmark = pytest.mark.filterwarnings("ignore")


def trial(treated=20):
    """40 clusters of 8 rows."""
    rng = np.random.default_rng(2)
    g, time = np.divmod(np.arange(320), 8)
    data = pd.DataFrame({"g": g, "time": time, "x": 1 * (g < treated), "w": rng.normal(size=320)})
    data["m"] = data.x + 0.6 * rng.normal(size=40)[g] + rng.normal(size=320)
    data["y"] = 0.4 * data.m + rng.normal(size=320)
    return data.assign(ill=1 * (data.y > 1), months=np.exp(-data.y), died=1 * (data.w > -1))


DATA = trial()


def fits(data=DATA, cov_type="nonrobust", **settings):
    options = {"cov_type": cov_type, "cov_kwds": settings}
    return [smf.ols(formula, data).fit(**options) for formula in ("m ~ x", "y ~ m + x")]


@pytest.mark.parametrize("mediators", [["m"], ["m", "w"]])
@pytest.mark.parametrize("outcome", [("y", None), ("ill", None), ("months", "died")])
def test_the_cr2_fits_of_a_result_give_its_p_values_again(outcome, mediators):
    design = {"cluster": "g", "robust": "CR2", "event": outcome[1]}
    result = am.mediate(trial(treated=4), "x", mediators, outcome[0], **design)
    again = am.from_models(result.mediator_models, result.outcome_model)
    assert_frame_equal(again.table, result.table)
    assert again.table.alpha_df.max() < 4 and kinds(again) == ["few_df"] and again.to_html()


@pytest.mark.parametrize("cov_type", ["cluster", "Cluster", "cluster-jk", "CLUSTER-crv3"])
def test_each_kind_of_clustered_error_is_compared_with_cr2(cov_type):
    even = fits(DATA, cov_type, groups=DATA.g)
    result = am.from_models(*even)
    assert (result.clusters, result.df, kinds(result)) == (40, (39, 39), [])
    assert_allclose(result.table.p_beta, even[1].t_test("m", use_t=True).pvalue)
    assert "(cluster-" in result.notes[0]

    uneven = trial(treated=4)
    (doubt,) = am.from_models(*fits(uneven, cov_type, groups=uneven.g)).doubts
    cr2 = analyse(uneven, cluster="g", robust="CR2").table.iloc[0]
    assert_allclose([doubt.facts["se"], doubt.facts["df"]], [cr2.alpha_se, cr2.alpha_df])


@pytest.mark.parametrize("cov_type", ["hac-panel", "nw-panel", "HAC-Panel"])
@pytest.mark.parametrize("given", [{"groups": DATA.g}, {"time": DATA.time}], ids=list)
def test_a_panel_has_the_groups_and_df_that_statsmodels_gives_it(cov_type, given):
    pair = fits(DATA, cov_type, maxlags=2, **given)
    result = am.from_models(*pair)
    assert result.df[1] == pair[1].df_resid_inference == 39 and kinds(result) == ["unchecked_fit"]
    assert "at most 2 apart" in " ".join(result.notes)


def test_a_panel_whose_groups_lie_apart_is_cautioned():
    apart = DATA.iloc[np.argsort(DATA.time // 4, kind="stable")]
    result = am.from_models(*fits(apart, "hac-panel", maxlags=2, groups=apart.g))
    assert result.clusters == 80 and set(kinds(result)) == {"unsorted_panels"}


def test_driscoll_and_kraay_with_no_lag_cluster_by_time():
    time = DATA.time.to_numpy()
    summed = am.from_models(*fits(DATA, "hac-groupsum", maxlags=0, time=time))
    assert_frame_equal(summed.table, am.from_models(*fits(DATA, "cluster", groups=time)).table)


def test_groups_that_the_model_ignores_are_not_counted_and_the_advice_mends_that():
    pair = [smf.ols(formula, DATA, groups=DATA.g).fit() for formula in ("m ~ x", "y ~ m + x")]
    result = am.from_models(*pair)
    assert_frame_equal(result.table, am.from_models(*fits()).table)
    assert kinds(result) == ["unused_groups"] * 2
    spaces = [{"fit": fit} for fit in pair]
    for caution, names in zip(result.cautions, spaces, strict=True):
        exec(caution.split("`")[1], names)
    mended = am.from_models(*(names["fit"] for names in spaces))
    assert_frame_equal(mended.table, analyse(DATA, cluster="g").table)
    assert not mended.doubts


def test_the_errors_groups_count_and_not_the_models():
    model = smf.ols("y ~ m + x", DATA, groups=DATA.time)
    second = model.fit(cov_type="cluster", cov_kwds={"groups": DATA.g})
    assert am.from_models(fits()[0], second).clusters == 40


def test_a_later_fit_of_the_same_model_does_not_change_an_earlier_one():
    first, second = fits()
    second.get_robustcov_results("cluster", groups=DATA.g)
    assert am.from_models(first, second).clusters is None

    model = smf.phreg("months ~ m + x", DATA[:120].assign(x=DATA.time % 2), status=DATA.died[:120])
    made = [model.fit(groups=groups) for groups in (None, DATA.g[:120], DATA.time[:120])]
    results = [am.from_models(first, fit) for fit in made]
    assert [result.clusters for result in results] == [None, 15, 8]
    assert "unused_groups" not in kinds(results[0])


def test_a_mixed_models_lasso_is_cautioned():
    first, second = (smf.mixedlm(f, DATA, groups="g") for f in ("m ~ x", "y ~ m + x"))
    assert "penalised" not in kinds(am.from_models(first.fit(), second.fit()))
    assert "penalised" in kinds(am.from_models(first.fit(), second.fit_regularized(alpha=5)))


def test_a_slope_within_groups_of_an_outcome_that_is_constant_in_them_is_refused():
    means = DATA.groupby("g")[["m", "y"]].transform("mean")
    data = DATA.assign(y=means.y, mean_m=means.m)
    first, second = fits(data, "cluster", groups=data.g)
    assert am.from_models(first, second).clusters == 40
    second = smf.ols("y ~ m + mean_m + x", data).fit(
        cov_type="cluster", cov_kwds={"groups": data.g}
    )
    with pytest.raises(am.InputError, match="only rounding error. Keep one row for each"):
        am.from_models(first, second)


def test_the_weights_of_a_poisson_fit_count_in_its_dispersion():
    rng, years = np.random.default_rng(3), 0.05 + DATA.time / 40
    mean = years * np.exp(3 + 0.3 * DATA.m)
    for spread, expected in [(1, []), (rng.gamma(1, size=320), ["overdispersion"])]:
        rates = DATA.assign(rate=rng.poisson(mean * spread) / years)
        fit = smf.glm("rate ~ m + x", rates, family=sm.families.Poisson(), var_weights=years).fit()
        assert kinds(am.from_models(fits()[0], fit)) == expected


def test_the_lags_of_a_time_series_are_known_as_their_columns():
    first = sm.tsa.ARDL(DATA.m, 1, DATA[["x"]], order=0).fit()
    second = sm.tsa.ARDL(DATA.y, 1, DATA[["m", "x"]], order=1).fit()
    assert kinds(am.from_models(first, second, "x.L0", "m.L0 + m.L1")) == []
    level = sm.tsa.UnobservedComponents(DATA.y, "llevel", exog=DATA[["m", "x"]]).fit(disp=False)
    assert kinds(am.from_models(first, level, "x.L0", "beta.m")) == []
    alone = sm.tsa.ARDL(DATA.y, 1, DATA[["m"]], order=1).fit()
    assert kinds(am.from_models(first, alone, "x.L0", "m.L0")) == ["no_exposure"]


def test_either_answer_to_the_question_on_sampling_ends_it():
    first, second = fits()[0], smf.logit("ill ~ m + x", DATA).fit(disp=False)
    asked, answered = (
        am.from_models(first, second),
        am.from_models(first, second, prevalence="sample"),
    )
    assert "How were the rows sampled?" in repr(asked)
    assert "How were the rows" not in repr(answered) + answered.to_html()
    assert_frame_equal(answered.table, asked.table)

    with pytest.raises(am.InputError, match="make weights") as error:
        am.from_models(first, second, prevalence=0.01)
    exec(str(error.value).split("`")[1], names := {"data": DATA})
    weighted = smf.wls("m ~ x", DATA, weights=names["weights"]).fit(cov_type="HC3")
    result = am.from_models(weighted, second)
    assert "How were the rows" not in repr(result)
    assert_allclose(result.paths[:3], analyse(DATA, outcome="ill", prevalence=0.01).paths[:3], 1e-4)
