"""CR2, repeated measures, case-control samples and pooling, against R and the libraries."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

import adjmed_lite as am
from adjmed_lite.fitting import batch, cox, sandwich
from tests.calls import analyse

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
WITH_DF = ["alpha", "alpha_se", "alpha_df", "beta", "beta_se", "beta_df"]
CR2 = {"cluster": "school", "robust": "CR2"}


@pytest.fixture
def r_row(reference):
    return lambda name: reference("small_sample_results").set_index("analysis").loc[name]


@pytest.fixture
def crossover(reference):
    return reference("crossover")


@pytest.fixture
def copies(reference):
    return [table for _, table in reference("imputations").groupby("Imputation_")]


@pytest.mark.parametrize(
    ("row", "options", "tolerance"),
    [
        ("cr2_linear", {"outcome": "score"}, 1e-9),
        ("cr2_weights", {"outcome": "score", "weights": "w"}, 1e-9),
        ("cr2_logistic", {"outcome": "success"}, 0.01),
    ],
)
def test_cr2_matches_clubsandwich(reference, r_row, row, options, tolerance):
    data = reference("schools").sample(frac=1, random_state=0)
    result = analyse(data, covariates="age", **CR2, **options)
    found = result.table.iloc[0]
    assert_allclose(found[WITH_DF].astype(float), r_row(row), rtol=tolerance)
    assert found.p_beta == pytest.approx(2 * stats.t.sf(found.beta / found.beta_se, found.beta_df))
    assert found.p_js == max(found.p_alpha, found.p_beta)
    assert result.outcome_model.bse["m"] == pytest.approx(found.beta_se)
    assert result.mediator_models["m"].bse["x"] == pytest.approx(found.alpha_se)
    assert result.mediator_models["m"].pvalues["x"] == pytest.approx(found.p_alpha)
    assert result.outcome_model.pvalues["m"] == pytest.approx(found.p_beta)


def test_each_mediator_has_its_own_df_and_no_interval_contradicts_its_test(reference):
    data = reference("schools")
    both = analyse(data, outcome="score", mediators=["m", "visits"], **CR2)
    alone = analyse(data, outcome="score", covariates="visits", **CR2).table
    assert both.table.beta_df["m"] == pytest.approx(alone.beta_df["m"])
    assert both.table.beta_df["m"] != pytest.approx(both.table.beta_df["visits"])
    for name, p in both.table.p_js.items():
        assert (
            both.retest(sig_level=p).table.loc[name, ["profile_low", "profile_high"]].abs().min()
            < 1e-6
        )
    total = analyse(data, mediators="score", outcome="m", **CR2).table.iloc[0]
    reach = stats.t.isf(0.025, total.alpha_df) * total.alpha_se
    expected = [total.alpha, total.alpha_se, total.alpha - reach, total.alpha + reach]
    assert_allclose(both.effects.loc["total"], expected)


def test_cr2_for_cox_follows_its_definition():
    """Untied times, and every sum written out."""
    rng, n = np.random.default_rng(0), 40
    x, time, w = rng.normal(size=(2, n)), rng.exponential(size=n), rng.uniform(0.5, 2, n)
    event, clusters, slopes = 1.0 * (rng.random(n) < 0.7), np.arange(n) % 7, np.array([0.3, -0.2])
    risk, parts, scores = w * np.exp(slopes @ x), np.zeros((7, 2, 2)), np.zeros((7, 2))
    for k in np.flatnonzero(event):
        at_risk = np.flatnonzero(time >= time[k])
        centred = x.T - np.average(x.T[at_risk], 0, risk[at_risk])
        scores[clusters[k]] += w[k] * centred[k]
        for i in at_risk:
            expected = risk[i] * w[k] / risk[at_risk].sum()
            parts[clusters[i]] += expected * np.outer(centred[i], centred[i])
            scores[clusters[i]] -= expected * centred[i]

    def inverse_root(matrix):
        values, vectors = np.linalg.eigh(matrix)
        return vectors / np.sqrt(values) @ vectors.T

    root = inverse_root(parts.sum(axis=0))
    shares = root @ parts @ root
    b = np.array([inverse_root(np.eye(2) - share) @ root[1] for share in shares])
    moved = np.einsum("gij,gj->gi", shares, b)
    form = np.diag((b * moved).sum(axis=1)) - moved @ moved.T
    fit = cox.cox_at(np.vstack([np.ones(n), x]), time, event, w, slopes)
    found = sandwich.cr2(fit, clusters, watched=1)
    assert found.across.item() == pytest.approx((((scores @ root) * b).sum(axis=1) ** 2).sum())
    assert found.df.item() == pytest.approx(form.trace() ** 2 / (form**2).sum())

    tied = cox.cox_at(fit.columns, np.ceil(3 * time), event, w, slopes)
    assert_allclose(tied.leverages(clusters).sum(axis=0), np.eye(2), atol=1e-12)


@pytest.mark.parametrize("outcome", [{"model": "probit"}, {"outcome": "months", "event": "died"}])
def test_cr2_enlarges_the_plain_errors_of_other_models_a_little(reference, outcome):
    options = {"outcome": "success", "cluster": "school", "weights": "w"} | outcome
    plain, better = (
        analyse(reference("schools"), **options, robust=r).table for r in (True, "CR2")
    )
    assert better.beta["m"] == plain.beta["m"] and 10 < better.beta_df["m"] < 29
    assert 1 < better.beta_se["m"] / plain.beta_se["m"] < 1.1


def test_within_matches_r_and_drops_what_cannot_vary(crossover, r_row):
    data = crossover.assign(sex=np.where(crossover.participant % 2, "F", "M"))
    once = pd.DataFrame({"participant": [998, 999], "x": [0, 1], "sleep": 7, "m": 1, "y": 2})
    data = pd.concat([data, once.assign(sex="F")]).sample(frac=1, random_state=0)
    result = analyse(data, covariates=["sleep", "sex", "participant"], within="participant")
    assert_allclose(result.table[WITH_DF].iloc[0], r_row("within"), rtol=1e-9)
    assert (result.n, result.clusters, result.rows_dropped, result.doubts) == (177, 60, 2, ())
    assert result.roles.covariates == ("sleep",) and "'sex', 'participant'" in result.notes[1]


def test_with_two_conditions_alpha_is_the_paired_t_test():
    rng = np.random.default_rng(0)
    m, y = rng.normal(size=(2, 25, 2))
    data = {"id": np.arange(50) // 2, "x": np.arange(50) % 2, "m": m.ravel(), "y": y.ravel()}
    found = analyse(data, within="id").table.iloc[0]
    assert found.p_alpha == pytest.approx(stats.ttest_rel(m[:, 1], m[:, 0]).pvalue)
    assert found.alpha_df == pytest.approx(24)


def test_within_takes_weights_arms_and_wider_clusters(crossover):
    rng = np.random.default_rng(0)
    data = crossover.assign(w=rng.uniform(0.5, 2, 177), arm=rng.choice(list("abc"), 177))
    data["site"] = data.participant // 4
    options = {"exposure": "arm", "contrast": ("c", "a"), "weights": "w", "cluster": "site"}
    result = analyse(data, **options, within="participant")
    dummies = analyse(
        data, **options, robust="CR2", covariates="participant", factors="participant"
    )
    assert_allclose(result.table[WITH_DF], dummies.table[WITH_DF], rtol=1e-7)
    fit = smf.wls("y ~ m + arm + C(participant)", data, weights=data.w).fit()
    assert result.table.beta["m"] == pytest.approx(fit.params.m) and result.clusters == 16


def test_a_path_that_rests_on_one_cluster_gets_no_confident_answer(crossover):
    """One person changes arm. Their residuals cannot show the error of what they alone decide."""
    switches = (crossover.participant == 1) & (crossover.x == 0)
    data = crossover.assign(x=crossover.participant % 2 - switches)
    with pytest.raises(am.InputError, match="'x' rests on a single cluster or person"):
        analyse(data, within="participant")
    clustered = analyse(data, cluster="participant", robust="CR2")
    assert [doubt.facts["path"] for doubt in clustered.doubts] == ["β"]  # the trait, and no more
    as_factor = analyse(
        data, cluster="participant", covariates=["participant", "sleep"], factors="participant"
    )
    assert "rests on a single cluster" in as_factor.cautions[-1]


def test_a_resample_within_people_takes_whole_people(crossover):
    result = analyse(crossover, within="participant", bootstrap=2, seed=5)
    counts = batch.draw_counts(np.random.Generator(np.random.SFC64(5)), 2, 60)
    for k, times in enumerate(counts[:, pd.factorize(crossover.participant)[0]]):
        refit = analyse(crossover.loc[crossover.index.repeat(times)], within="participant")
        assert result.bootstrap_effects[k, 0] == pytest.approx(refit.table.effect["m"])


def test_a_prevalence_weighs_cases_and_controls(case):
    data = case("case_control.csv")
    assert "How were the rows sampled?" in analyse(data).cautions[0]
    assert "prevalence=" in analyse(data, model="probit").cautions[0]
    result = analyse(data.assign(y=data.y.map({1: "case", 0: "control"})), prevalence=0.006)
    w = np.where(data.y, 0.006 / data.y.mean(), 0.994 / (1 - data.y.mean()))
    first = smf.wls("m ~ x", data, weights=w).fit(cov_type="HC3")
    second = smf.glm("y ~ x + m", data, family=sm.families.Binomial()).fit()
    found = result.table.iloc[0]
    assert_allclose([found.alpha, found.alpha_se], [first.params.x, first.bse.x])
    assert found.beta == pytest.approx(second.params.m)
    assert (round(found.alpha, 3), round(found.p_js, 2), result.cautions) == (-0.078, 0.40, [])
    assert "30% of the population" in analyse(data, prevalence=0.3).cautions[0]


def test_cases_and_controls_are_resampled_apart(case):
    data, rng = case("case_control.csv"), np.random.Generator(np.random.SFC64(5))
    result, times = analyse(data, prevalence=0.006, bootstrap=1, seed=5), np.zeros(len(data), int)
    for value in (0, 1):
        times[data.y == value] = batch.draw_counts(rng, 1, (data.y == value).sum())[0]
    refit = analyse(data.loc[data.index.repeat(times)], prevalence=0.006)
    assert result.bootstrap_effects.item() == pytest.approx(refit.table.effect["m"], rel=1e-3)


def test_pooling_matches_mice(copies, r_row):
    results = [analyse(copy, bootstrap=100) for copy in copies]
    pooled = am.pool(iter(results))
    assert_allclose(pooled.table[WITH_DF].iloc[0], r_row("pooled"), rtol=1e-9)
    assert (pooled.n, pooled.imputations, pooled.doubts) == (60, 5, ())
    assert "bootstrap" not in pooled.intervals and "no bootstrap" in " ".join(pooled.notes)
    assert pooled.erasing_correlation is None and pooled.outcome_model is None
    totals = am.pool(analyse(copy, mediators="y", outcome="m") for copy in copies).table.iloc[0]
    assert_allclose(pooled.effects.loc["total"][:2], [totals.alpha, totals.alpha_se])
    fits = [(smf.ols("m ~ x", c).fit(), smf.ols("y ~ x + m", c).fit()) for c in copies]
    from_fits = am.pool({k: am.from_models(*pair) for k, pair in enumerate(fits)})
    assert_allclose(from_fits.table[WITH_DF].iloc[0], r_row("pooled"), rtol=1e-9)


def test_pooling_keeps_the_df_of_clusters_and_the_shared_cautions(reference):
    data, rng = reference("schools"), np.random.default_rng(0)
    copies = [data.assign(m=data.m + rng.normal(0, 0.05, 358)) for _ in range(4)]
    pooled = am.pool(analyse(copy, outcome="score", **CR2) for copy in copies)
    assert pooled.cr2 and 10 < pooled.table.alpha_df["m"] < 19
    ignored = am.pool(analyse(copy, outcome="score", robust=True) for copy in copies)
    assert [doubt.kind for doubt in ignored.doubts] == ["clusters"]
    assert "identical" in am.pool([analyse(data, outcome="score", **CR2)] * 2).cautions[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prevalence": 0}, "above 0 and below 1"),
        ({"prevalence": 6}, "0.6% is 0.006"),
        ({"prevalence": "1%"}, "prevalence must be a number"),
        ({"prevalence": 0.1}, "outcome has two values, but 'y'"),
        ({"prevalence": 0.1, "outcome": "sleep", "event": "high"}, "a survival time"),
        ({"robust": "CR2"}, "needs `cluster`"),
        ({"within": "particpant"}, "Did you mean 'participant'"),
        ({"within": "x"}, "as exposure and person"),
        ({"within": "row"}, "No value of 'row' has more than one"),
        ({"within": "participant", "exposure": "arm"}, "exposure 'arm' never varies within"),
        ({"within": "participant", "mediators": ["m", "arm"]}, "mediator 'arm' never varies"),
        ({"within": "participant", "outcome": "high"}, "conditional logistic"),
        ({"within": "participant", "outcome": "sleep", "event": "high"}, "stratified Cox"),
        ({"within": "participant", "cluster": "high"}, "more than one cluster"),
    ],
)
def test_a_design_that_cannot_be_is_refused(crossover, options, message):
    data = crossover.assign(
        row=crossover.index, arm=crossover.participant % 2, high=crossover.y > 0
    )
    with pytest.raises(am.InputError, match=message):
        analyse(data, **options)


def test_pool_refuses(copies):
    first, table = analyse(copies[0]), copies[1]
    for given, message in [
        ([], "at least two imputations"),
        ([first], "at least two imputations"),
        (first, "at least two imputations"),
        (copies, "takes results, not DataFrame"),
        (table, "takes results, not DataFrame"),
        ([first, analyse(table, mediators="y", outcome="m")], "different models.*mediators"),
        ([first, analyse(table.assign(y=table.y > 0))], "different models.*outcome model"),
        ([first, analyse(table, robust=True)], "standard errors"),
        ([first, analyse(table, positive={"x": 0})], "coding"),
        ([first, analyse(table.assign(m=table.m[5:]))], "number of rows.*numbered 0"),
        ([first, analyse(table, threshold=1)], "threshold"),
        ([first, am.pool([first, analyse(table)])], "pooled already"),
    ]:
        with pytest.raises(am.InputError, match=message):
            am.pool(given)
