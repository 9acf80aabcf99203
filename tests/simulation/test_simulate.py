import tracemalloc

import joblib
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import adjmed_lite as am
from adjmed_lite.fitting import MODELS, batch
from adjmed_lite.simulation import run
from adjmed_lite.simulation.scenario import draw, logistic_outcome, streams


@pytest.mark.parametrize("model", MODELS)
def test_a_large_sample_recovers_the_design(model):
    scenario = am.Scenario(
        model=model, n=20_000, alpha=[0.3, -0.2], beta=[0.1, 0.4], exposure="binary", intercept=-1
    )
    paths = am.simulate(scenario, 2, seed=0).paths
    assert (np.abs(paths.alpha - scenario.alpha) < 4 * paths.alpha_se).all()
    assert (np.abs(paths.beta - scenario.beta) < 4 * paths.beta_se).all()


def test_wishart_draws_have_the_distribution_of_fitted_rows():
    scenario = am.Scenario(
        n=14, alpha=[0.5, 0], beta=[0.3, 0.6], correlation=0.6, confounder=(0.8, -0.5),
        mediator_sd=0.5, outcome_sd=2,
    )  # fmt: skip
    exact = am.simulate(scenario, 20_000, seed=0).paths
    fitted = batch.fit_stack("linear", draw(scenario, streams(1, 0, 20_000)))
    assert stats.ks_2samp(np.array(exact), np.array(fitted), axis=1).pvalue.min() > 0.001


@pytest.mark.parametrize(
    ("errors", "law"),
    [("normal", stats.norm()), ("skewed", stats.expon(-1)), ("heavy", stats.t(4, scale=0.5**0.5))],
)
def test_error_shapes(errors, law):
    data = am.Scenario(n=20_000, covariates=0, direct=0, errors=errors, outcome_sd=3).sample(0)
    assert stats.kstest(data.m1, law.cdf).pvalue > 0.001
    assert stats.kstest(data.y / 3, law.cdf).pvalue > 0.001


@pytest.mark.parametrize("censoring", [0, 0.3, 0.9])
def test_censoring_rate(censoring):
    data = am.Scenario(model="cox", n=100_000, alpha=0.5, beta=1, censoring=censoring).sample(1)
    assert 1 - data.event.mean() == pytest.approx(censoring, abs=0.007)


def test_mediator_correlation_and_confounding():
    data = am.Scenario(n=50_000, alpha=[0] * 3, beta=[0] * 3, covariates=0, correlation=0.5).sample(
        0
    )
    assert_allclose(data.corr().loc["m1", ["m2", "m3"]], [0.5, 0.25], atol=0.015)
    confounded = am.simulate(am.Scenario(confounder=(1, 1)), 2000, seed=0)
    assert confounded.paths.beta.mean() == pytest.approx(0.5, abs=0.005)


def test_a_larger_n_adds_rows_to_the_same_data():
    small, large = (am.Scenario(model="cox", n=n).sample(4) for n in (50, 80))
    assert_allclose(small, large[:50])


def test_summaries_against_counts_by_hand():
    study = am.simulate(am.Scenario(n=200, alpha=[0.3, 0.2, 0], beta=[0.3, 0, 0]), 3000, seed=0)
    summary = study.summary(correction=None).set_index(["method", "quantity", "mediator"])
    rejected = study.p_values("ajs") < 0.05
    low, high = study.intervals("asobel")
    expected = {
        ("ajs", "power", "all"): rejected[:, 0],
        ("ajs", "size", "m2"): rejected[:, 1],
        ("ajs", "fwer", "all"): rejected[:, 1:].any(axis=1),
        ("ajs", "fdr", "all"): rejected[:, 1:].sum(1) / rejected.sum(1).clip(1),
        ("asobel", "coverage", "m1"): (low[:, 0] < 0.09) & (high[:, 0] > 0.09),
        ("asobel", "length", "m3"): (high - low)[:, 2],
    }
    for key, values in expected.items():
        assert_allclose(summary.loc[key, ["value", "mc_error"]], [values.mean(), stats.sem(values)])


@pytest.mark.filterwarnings("error")
def test_failed_fits_are_counted():
    scenario = am.Scenario(model="logistic", n=14, alpha=[0.5, 0], beta=[1.5, 0])
    study = am.simulate(scenario, 60, seed=0, bootstrap=20)
    assert 0 < study.failed < 60 and study.failed_resamples > 20 * study.failed
    assert f"Failed fits: {study.failed}" in repr(study)
    for correction in ("bonferroni", "holm", "fdr_bh"):
        summary = study.summary(["ajs", "sobel", "jt_comp"], correction)
        assert (summary.failed == study.failed).all()
        assert (summary.repetitions == 60 - study.failed).all()
    assert np.isnan(study.p_values("augmented_lr")).all(axis=1).sum() == study.failed


def test_ab_js_is_calibrated_at_the_origin_where_the_percentile_bootstrap_is_not():
    summary = am.simulate(am.Scenario(n=300), 600, seed=0, bootstrap=200).summary()
    size = summary[summary.quantity == "size"].set_index("method").value
    assert size["ab_js"] == pytest.approx(0.05, abs=4 * 0.009) and size["bootstrap"] < 0.015


JOBS = [
    (am.Scenario(alpha=0.1, beta=0.1), 30_000, 0),
    (am.Scenario(model="cox", n=100, alpha=0.3, beta=0.3), 90, 500),
]


@pytest.mark.parametrize(("scenario", "repetitions", "bootstrap"), JOBS)
@pytest.mark.slow
def test_workers_do_not_change_the_result(scenario, repetitions, bootstrap):
    one, two = (
        am.simulate(scenario, repetitions, seed=5, bootstrap=bootstrap, n_jobs=n) for n in (1, 2)
    )
    assert_array_equal(one.paths, two.paths)
    assert one.summary().equals(two.summary())


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed", reason="the `dask` extra is not installed")
    scenario = am.Scenario(model="logistic", n=1000, alpha=0.1, beta=0.1)
    cluster = {"host": "127.0.0.1", "n_workers": 2, "threads_per_worker": 1}
    with distributed.Client(**cluster, dashboard_address="127.0.0.1:0") as client:
        with joblib.parallel_config(backend="dask"), distributed.get_task_stream(client) as stream:
            remote = am.simulate(scenario, 4500, seed=5, n_jobs=-1)
        assert stream.data
    assert_array_equal(remote.paths, am.simulate(scenario, 4500, seed=5).paths)


@pytest.mark.slow
def test_memory_does_not_grow_beyond_the_results():
    def peak(repetitions):
        tracemalloc.start()
        am.simulate(am.Scenario(exposure="binary"), repetitions, seed=0)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(12_000) - peak(4000) < 3 * 8000 * 4 * 8


def test_an_interrupt_stops_the_run(monkeypatch):
    calls = []

    def interrupted(*arguments):
        calls.append(arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "_run_chunk", interrupted)
    with pytest.raises(KeyboardInterrupt):
        am.simulate(am.Scenario(model="cox"), 100_000)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: am.simulate(am.Scenario(), 10**10), "limit is 2 GB"),
        (lambda: am.simulate(am.Scenario(model="cox", n=10**9), 1), "limit is 2 GB"),
        (lambda: am.Scenario(alpha=[1, 2], beta=1), "alpha has 2 values"),
        (lambda: am.Scenario(n=4), "n must be a whole number of at least 7"),
        (lambda: am.Scenario(censoring=1), "censoring"),
        (lambda: am.simulate(am.Scenario(), 5).p_values("ab_js"), "no resamples"),
        (lambda: am.sample_size(0, 0.3), "no effect to find"),
        (lambda: am.sample_size(1e-4, 0.3, model="cox"), "more than 100,000 rows"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(am.InputError, match=message):
        attempt()


def test_a_long_run_shows_a_bar_and_a_short_one_does_not(monkeypatch, capsys):
    am.simulate(am.Scenario(), 10)
    assert not capsys.readouterr().err
    monkeypatch.setattr("adjmed_lite.progress.PATIENCE", 0)
    am.simulate(am.Scenario(), 30_000)
    assert "/30000" in capsys.readouterr().err


def test_the_shortcuts_in_drawing_change_nothing():
    z, eta = np.random.default_rng(0).normal(0, [[2], [4]], size=(2, 500_000))
    exact = stats.norm.logcdf(z) - stats.norm.logsf(z) < eta
    assert_array_equal(logistic_outcome(z, eta), exact)
    for seed in (0, 7, 2**40 + 3):
        assert streams(seed, 3, 4)[0].random() == np.random.default_rng([3, seed]).random()
