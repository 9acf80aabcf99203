"""Printed intervals that do not bear out a verdict, and diagonals that are no variances."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def with_ratio(ratio, low, high, **options):
    return am.from_estimates(0.5, 0.1, n=500, ratio=ratio, ratio_interval=(low, high), **options)


def test_a_verdict_that_contradicts_the_printed_interval():
    with pytest.warns(am.MediationWarning, match=r"contradicts .* \(0.98, 1.60\).*p = 0.036"):
        result = with_ratio(1.30, 0.98, 1.60)
    assert kinds(result) == ["contradicts_interval"]
    assert kinds(with_ratio(0.77, 0.62, 1.02)) == ["contradicts_interval"]
    excludes_zero = {"beta": 0.42, "beta_interval": (0.02, 0.98)}  # and yet p = 0.086
    assert kinds(am.from_estimates(0.5, 0.1, n=500, **excludes_zero)) == ["contradicts_interval"]
    result = am.from_estimates(-0.52, None, 0.5, 0.1, n=500, alpha_interval=(-0.95, 0.03))
    assert "verdict on the alpha contradicts" in result.cautions[0]


def test_a_verdict_that_hangs_on_rounding():
    result = with_ratio(1.01, 1.00, 1.02)
    assert kinds(result) == ["rounded_interval"] and "(1.00, 1.02)" in result.cautions[0]
    assert kinds(with_ratio(0.87, 0.75, 1.00)) == ["rounded_interval"]
    assert kinds(with_ratio(1.5, 1.0, 2.2, df=20, confidence=0.9, sig_level=0.1)) == kinds(result)
    from_zero = am.from_estimates(0.11, None, 0.5, 0.1, n=500, alpha_interval=(0, 0.21))
    assert kinds(from_zero) == ["rounded_interval"]
    assert not with_ratio(1.011, 1.002, 1.020).doubts
    assert not with_ratio(1.03, 1.01, 1.05).doubts
    # With no sign of α, no rounding of β could change a verdict.
    assert not am.from_estimates(0.01, 0.1, n=500, ratio=1.01, ratio_interval=(1, 1.02)).doubts


def test_these_cautions_follow_the_level():
    result = with_ratio(1.30, 0.98, 1.60)
    strict = result.retest(sig_level=0.01)
    assert not strict.doubts and kinds(strict.retest(sig_level=0.05)) == kinds(result)
    clear = with_ratio(1.03, 1.01, 1.05)
    assert kinds(clear.retest(sig_level=0.01)) == ["rounded_interval"]
    assert not am.pool([clear, with_ratio(1.5, 1.2, 1.9)]).retest(sig_level=0.001).doubts


def test_each_mediator_is_judged_alone():
    intervals = [(1.2, 1.9), (0.98, 1.60)]
    result = am.from_estimates(
        [1, 1], [0.1, 0.1], n=500, ratio=[1.5, 1.3], ratio_interval=intervals, mediators=["a", "b"]
    )
    assert [doubt.facts["name"] for doubt in result.doubts] == ["b"]


def test_no_verdict_differs_silently_from_that_of_the_unrounded_fit():
    rng, changed = np.random.default_rng(0), 0
    for t, se in zip(rng.normal(2, 0.3, 150), 10 ** rng.uniform(-2, -1, 150), strict=True):
        figures = np.exp(se * (t + norm.isf(0.025) * np.array([0, -1, 1])))
        exact, rounded = with_ratio(*figures), with_ratio(*figures.round(2))
        assert not exact.doubts
        if exact.significant("js").item() != rounded.significant("js").item():
            changed += 1
            assert {"contradicts_interval", "rounded_interval"} & set(kinds(rounded))
    assert changed > 5


def matrix(diagonal, r=(0.35, 0.30, 0.30)):
    cells = [[diagonal[0], None, None], [r[0], diagonal[1], None], [r[1], r[2], diagonal[2]]]
    return pd.DataFrame(cells, list("xmy"), list("xmy"))


def analyse(table):
    return am.from_covariance(table, 150, "x", "m", "y")


def test_reliabilities_on_the_diagonal_are_questioned():
    with pytest.warns(am.MediationWarning, match=r"\(0.72, 0.75, 0.81\).*reliabilities"):
        analyse(matrix([0.72, 0.75, 0.81]))
    assert kinds(analyse(matrix([1, 0.882, 0.913]))) == ["reliabilities"]
    with pytest.raises(am.InputError, match="If the diagonal holds reliabilities"):
        analyse(matrix([0.72, 0.75, 0.81], r=(0.8, 0.3, 0.3)))
    mended = analyse(matrix([1, 1, 1]))
    assert not mended.doubts
    assert mended.paths.effect == pytest.approx(0.35 * (0.3 - 0.35 * 0.3) / (1 - 0.35**2))


def test_ordinary_variances_are_not_questioned():
    for diagonal in ([0.25, 0.75, 0.81], [0.72, 1.3, 0.81], [0.72314, 0.75, 0.81], [0.99] * 3):
        assert not analyse(matrix(diagonal, r=(0.2, 0.2, 0.2))).doubts
    wider = matrix([0.72, 0.75, 0.81]).reindex(index=list("xmyz"), columns=list("xmyz"))
    wider.loc["z"] = [0.1, 0.1, 0.1, 25]
    assert not analyse(wider).doubts
