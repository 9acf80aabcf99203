import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm, t

import adjmed_lite as am
from adjmed_lite.inference import INTERVALS, SMALL_N, TESTS

MEANS = [(0, 0), (2.5, 0), (0, -4), (1.5, 2), (-3, 3.5), (40, 1)]


@pytest.mark.parametrize("level", [0.001, 0.05, 0.2])
@pytest.mark.parametrize("n", [20, 200, 3000, 10**6])
def test_js_and_ajs_match_their_closed_forms(n, level):
    a, b = np.array([[0], [1], [3], [72], [500]]), np.array([0, 2, -4.5])

    def both_within(low, high):
        def within(mean):
            return (
                norm.cdf(high - mean)
                - norm.cdf(low - mean)
                + norm.cdf(-low - mean)
                - norm.cdf(-high - mean)
            )

        return within(a) * within(b) * (high > low)

    z, c, limit = norm.isf(level / 2), norm.isf(level**0.5 / 2), np.sqrt(n) / np.log(n)
    js = both_within(z, np.inf)
    ajs = js + both_within(c, limit) - both_within(z, limit)
    for method, expected in [("js", js), ("ajs", ajs)]:
        found = am.rejection_probability(method, a, b, n=n, sig_level=level)
        assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize(("a", "b"), MEANS)
@pytest.mark.slow
def test_integrals_match_normal_draws(a, b):
    t_alpha, t_beta = np.random.default_rng(0).normal([[a], [b]], size=(2, 400_000))
    allowed = 4 * 0.5 / np.sqrt(400_000)
    for method in TESTS:
        seen = (am.p_value(method, t_alpha, t_beta, n=500) < 0.05).mean()
        assert am.rejection_probability(method, a, b, n=500) == pytest.approx(seen, abs=allowed)
    for method in INTERVALS:
        low, high = am.interval(method, t_alpha, 1, t_beta, 1, n=500)
        seen = ((low <= a * b) & (a * b <= high)).mean()
        assert am.coverage_probability(method, a, b, n=500) == pytest.approx(seen, abs=allowed)


@pytest.mark.parametrize("method", INTERVALS)
def test_under_the_null_coverage_and_size_add_to_one(method):
    means = np.array([0, 0.7, 2, 4, 9])
    size = am.rejection_probability(method, means, 0, n=300)
    assert_allclose(am.coverage_probability(method, means, 0, n=300), 1 - size, atol=1e-5)
    assert_allclose(am.coverage_probability(method, 0, means, n=300), 1 - size, atol=1e-5)


def test_worst_cases():
    sizes = [am.worst_case_size("ajs", n=n) for n in (100, 200, 500, 1000, 3000, 10**9)]
    assert_allclose(sizes, [0.0923, 0.1302, 0.1776, 0.2053, 0.2226, 0.05**0.5], atol=5e-5)
    # At an unusual level the augmented LR test's bound is interpolated.
    for level, allowed in [(0.01, 1e-6), (0.05, 1e-6), (0.1, 1e-6), (0.033, 1e-5)]:
        for method in ("sobel", "js", "augmented_lr"):
            assert am.worst_case_size(method, sig_level=level) == pytest.approx(level, abs=allowed)
    assert am.rejection_probability("augmented_lr", 0, 0) == pytest.approx(0.0444, abs=5e-5)


def test_lowest_coverages_over_the_plane():
    means = np.r_[np.arange(0, 6, 0.05), 8, 20]

    def lowest(method, n=None):
        return 100 * am.coverage_probability(method, means[:, None], means, n=n).min()

    found = [lowest("asobel", n) for n in (200, 500, 1000)] + [lowest("sobel")]
    assert_allclose(found, [70.9, 67.0, 66.3, 90.3], atol=0.05)
    assert lowest("profile") == pytest.approx(95, abs=1e-5)


@pytest.mark.parametrize("method", INTERVALS)
def test_coverage_is_nominal_far_from_the_origin(method):
    found = am.coverage_probability(method, [[0], [3], [-1e300]], [1e4, 1e300], n=500)
    assert_allclose(found, np.full((3, 2), 0.95), atol=1e-6)


@pytest.mark.parametrize(("n", "size"), [(20, 0.069), (30, 0.061), (SMALL_N, 0.055)])
def test_with_few_rows_the_real_size_is_that_of_students_t(n, size):
    assert 2 * t.sf(norm.isf(0.025), n - 5) == pytest.approx(size, abs=5e-4)
    study = am.simulate(am.Scenario(n=n, alpha=3, beta=0), 200_000, seed=1)
    assert study.rejections("js").mean() == pytest.approx(size, abs=0.002)
