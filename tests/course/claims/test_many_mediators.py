"""The figures that lesson 17 quotes."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control, ks_1samp, uniform

import adjmed_lite as am


def rate(cell):
    """The FDR that opens a cell of lesson 17's tables, in per cent."""
    return float(cell.split()[0])


def test_bh_on_ajs_misses_its_target(lesson):
    text = lesson("17")
    names = text.names
    p = np.random.default_rng(1).uniform(size=(20, 200)) ** 3
    assert (names["bh"](p) == (false_discovery_control(p, axis=-1) <= 0.05)).all()
    limit = names["long_run_fdr"]()[1]
    assert rate(names["by_signal"]["signal 3"]["BH on AJS"]) == pytest.approx(100 * limit, abs=2)
    text.says(f"It is {names['long_run_fdr'](0.01)[1]:.1%}")
    assert round(limit / 0.05) == 3
    text.shows("Remove the one-path nulls", "AJS keeps (20..60), with (0..3) false")
    text.shows("Make them common", "AJS keeps (50..99), with (20..50) false")
    text.shows("Raise n to 5,000", "AJS keeps (60..99), with (10..30) false")
    text.shows("Strengthen the signal", "JS keeps (95..102)")


def test_the_mixture_holds_it_but_for_small_or_correlated_crowds(lesson):
    text = lesson("17")
    table, hard = text.names["by_signal"], text.names["nothing_real"]
    assert all(rate(row["Mixture"]) < 6 for row in table.values())
    power = {name: int(cell.split()[-1]) for name, cell in table["signal 4"].items()}
    assert power["Mixture"] > power["BH on AJS"] > power["BH on JS"]
    assert table["signal 2"]["Mixture"].endswith("power 0")
    few, many, correlated = (rate(row["Mixture"]) for row in hard.values())
    assert many < 5.5 < few < 8 and correlated > 10
    assert rate(hard["5,000 mediators"]["BH on AJS"]) > 25
    assert all(rate(row["BH on JS"]) < 5 for row in hard.values())
    text.shows("Screen only 100", "zero in (5..9)%")
    text.shows("Correlate the mediators", "zero in (10..30)%")
    js, ajs, mixture = np.mean(text.names["bystanders"][0.3], axis=0)
    assert 0.2 < js < ajs < mixture

    alpha, beta = np.random.default_rng(1).uniform(size=(2, 100_000)) > 0.5
    untrimmed = 2 * alpha + 2 * beta - 8 * (alpha & beta)
    text.says(f"roughly ${untrimmed.std():.1f}/")


@pytest.mark.parametrize("d", [2, 10, 100, 5000])
@pytest.mark.parametrize("one_path", [0, 0.1, 1])
def test_the_estimated_shares_are_possible(lesson, d, one_path):
    names = lesson("17").names
    noise = np.random.default_rng(1).normal(size=(2, 200, d))
    a, b, _ = names["screen"](noise, signal=4, one_path=one_path, real=0)
    none, one = names["null_shares"](names["two_sided"](a), names["two_sided"](b))
    assert none.min() >= 0 and one.min() >= 0 and (none + one).max() <= 1 + 1e-12


@pytest.mark.parametrize(
    ("counts", "shares"),
    [
        ((20, 25, 25, 30), (0.8, 0.2)),
        ((20, 22, 22, 36), (0.8, 0.08)),
        ((20, 28, 28, 24), (0.68, 0.32)),
    ],
    ids=["all null", "some real", "an excess"],
)
def test_only_an_excess_comes_off_the_no_path_share(lesson, counts, shares):
    quarters = [(0.75, 0.75), (0.75, 0.25), (0.25, 0.75), (0.25, 0.25)]
    p_alpha, p_beta = np.repeat(quarters, counts, axis=0).T
    assert np.ravel(lesson("17").names["null_shares"](p_alpha, p_beta)) == pytest.approx(shares)


def test_a_preliminary_test_accounts_for_hdmts_rate_in_a_small_crowd(lesson):
    """The quoted rate was measured in R. Giving the mixture that one step of HDMT comes close."""
    text = lesson("17")
    names = text.names
    noise = np.random.default_rng(1).normal(size=(2, 2000, 100))
    p = names["two_sided"](np.array(names["screen"](noise, signal=4, real=0)[:2]))
    detected = (ks_1samp(p, uniform.cdf, alternative="greater", axis=-1).pvalue < 0.05).any(axis=0)
    squared = names["bh"](p.max(axis=0) ** 2).any(axis=-1)
    any_finding = np.where(detected, names["mixture"](*p).any(axis=-1), squared)
    assert detected.mean() < 0.5 and any_finding.mean() == pytest.approx(0.159, abs=0.03)
    own = rate(names["nothing_real"]["100 mediators"]["Mixture"])
    text.says("15.9 ± 1.2%", f"about {own:.0f}% for the mixture")


def test_one_at_a_time_gives_the_statistics_of_mediate(lesson):
    x, m, y, one_at_a_time = (lesson("17").names[name] for name in ["x", "m", "y", "one_at_a_time"])
    row = am.mediate(pd.DataFrame({"x": x, "m": m[:, 0], "y": y}), "x", ["m"], "y").table.iloc[0]
    statistics = np.array(one_at_a_time(x, m, y))[:, 0]
    assert statistics == pytest.approx([row.alpha / row.alpha_se, row.beta / row.beta_se])


@pytest.mark.parametrize("test", ["JT-comp", "DACT"])
def test_jt_comp_and_dact_need_a_crowd(lesson, test):
    few, many = (lesson("17").names["crowd"][test, d] for d in (10, 1000))
    assert few["size"] < 0.01 and abs(many["size"] - 0.05) < 0.01 and many["power"] > 0.8


def test_the_protein_screen(lesson):
    text = lesson("17")
    scan, people, together = (text.names[name] for name in ["scan", "people", "together"])
    text.says(
        f"{len(scan)} proteins in the spinal fluid of {len(people)} people",
        f"of whom {people.impaired.sum()} had",
        f"threshold of {am.default_threshold(len(people)):.2f}",
    )
    js, ajs, mixture = (set(scan.index[scan[name]]) for name in text.names["PROCEDURES"])
    assert js == mixture == {"Ab_42", "tau", "p_tau"} and len(ajs - js) == 3 and js < ajs
    sizes = np.sort(scan[["T_α", "T_β"]].abs().loc[["IL_7", *ajs - js]].to_numpy())
    assert (sizes[0] > sizes[1:]).all() and sizes[1:].max() < am.default_threshold(len(people))
    assert js | ajs <= set(text.names["top"].index)
    assert 0.2 < text.names["protein_one"] < 0.3
    assert together.beta["p_tau"] < 0 < scan["T_β"]["p_tau"]
