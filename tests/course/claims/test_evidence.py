"""The figures that lessons 05 to 08 quote."""

import re

import numpy as np
import pytest
from scipy.stats import norm

import adjmed_lite as am
from adjmed_lite import paper


def between(low, high, digits):
    return f"{low:.{digits}f} to {high:.{digits}f}".replace("-", "−")


# The lesson, its step, and the caption. (low..high) stands for a number in that range.
STEPS = [
    ("05", "A modest α", "ASobel's in (78..82)%"),
    ("05", "Two weak paths", "in (85..94)% of studies, and ASobel's in (70..77)%"),
    ("07", "Nudge the null mediators", "(22..29)% of studies with AJS, and (0..5)% with JS"),
    ("07", "Push them further", "(0..5)% of studies with AJS"),
    ("07", "30 mediators", "AJS finds (0..60)%"),
    ("07", "Near-twins", "AJS finds (0..30)%"),
    ("07", "Benjamini–Hochberg", "(6..20)% of studies with AJS"),
    ("08", "One step out", " AJS (9..10)%"),
    ("08", "Raise n to 3,000", " AJS (22..23)%"),
    ("08", "The augmented LR test", "up to (0..5) points"),
    ("08", "JS against Sobel", "up to (15..30) points"),
]


@pytest.mark.parametrize(("number", "step", "claim"), STEPS)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


def test_05_and_08_the_lowest_coverage(lesson):
    means = np.linspace(0, 6, 61)
    sobel, asobel, profile = (
        am.coverage_probability(method, means[:, None], means, n=1000)
        for method in ("sobel", "asobel", "profile")
    )
    lesson("05").says(
        f"dips to {asobel[0].min():.0%}",
        f"covers **{asobel.min():.0%}** of the time, and Sobel's own only **{sobel.min():.0%}**",
        f"It is {lesson('05').names['at_200'].min():.0%}",
        f"The bar is {norm.isf(0.025) / 2**0.5:.2f}",
    )
    for covered in sobel, asobel:
        worst = means[list(np.unravel_index(covered.argmin(), covered.shape))]
        assert worst == pytest.approx([1.5, 1.5], abs=0.2)
    assert profile.min() > 0.9495
    lesson("08").says(
        f"only about {am.coverage_probability('asobel', 0.09 * 1000**0.5, 0, n=1000):.0%}",
        f"| Profile | {profile.min():.0%} |",
        f"| Sobel | {sobel.min():.0%} |",
        f"| ASobel | {asobel.min():.0%} at n = 1,000 |",
    )


def test_05_and_08_the_papers_intervals():
    cells = paper.stored().query("quantity == 'coverage'")
    dip = cells.query("table == 'S5' and n == 200 and method == 'asobel' and alpha == 0 < beta")
    assert len(dip) == 2 and np.allclose(dip[["ours", "printed"]], 0.9, atol=0.02)
    lowest = cells.query("method == 'bootstrap'").groupby("table").printed.min()
    assert lowest["3"] > 0.935 and round(lowest["S5"], 2) == 0.9


def test_07_the_papers_tables(lesson):
    cells = paper.stored()
    fwer = cells.query("quantity == 'fwer'")
    assert fwer.query("table == '2' and method == 'jt_comp'").ours.between(0.15, 0.3).all()
    over = fwer.query("table == 'S3' and n == 500 and method == 'ajs'")
    assert len(over) == 3 and np.allclose(over[["ours", "printed"]], 0.06, atol=0.01)
    power = cells.query("table in ['S3', 'S4'] and n == 500 and quantity == 'power'")
    for run in "ours", "printed":
        assert set(power.method[power.groupby(["table", "d"])[run].idxmax()]) == {"ajs"}

    fdr = lesson("07").names["study"].summary("ajs", "fdr_bh").query("quantity == 'fdr'")
    assert fdr.value.item() < 0.05

    worst = am.worst_case_size("ajs", n=500, sig_level=0.005)
    lesson("07").says(
        f"is about {1 - 0.95**10:.0%}",
        f"can reach {worst:.1%}",
        f"give {1 - (1 - worst) ** 7:.0%}",
    )


def test_08_the_price(lesson):
    price = lesson("08")
    study, exercises = price.names["study"], [price.names[f"exercise_{k}"] for k in (1, 2)]
    assert study.rejections("asobel").mean() == pytest.approx(1 / 4, abs=0.02)
    price.says(f"cut to {exercises[0].answer:.4f}")
    assert round(1 / exercises[1].answer) == 8
    assert price.names["ajs_size"](0.05 * 1000, 1_000_000) > 0.2
    assert am.worst_case_size("asobel", n=1000) > am.worst_case_size("ajs", n=1000)
    price.says(f"worst case is {am.worst_case_size('ajs', n=100_000):.1%}")

    few = am.simulate(am.Scenario(n=30, alpha=2, beta=0), repetitions=50_000, seed=1)
    price.says(f"With 30 rows JS's size can reach about {few.rejections('js').mean():.0%}")


def test_06_reads_its_simulations(lesson):
    found = lesson("06")
    power = found.names["summary"].value
    assert round(power["ajs"], 1) == 0.5 and 0.28 < power["js"] < 1 / 3
    assert round(1 / power["sobel"]) == 9 and found.names["summary"].mc_error.max() < 0.01
    size = found.names["sizes"].loc["Student's t"]
    found.says(f"rejects {size[30]:.1%} of true nulls, and with 20 rows {size[20]:.1%}")
    assert round(size[am.inference.SMALL_N], 3) == 0.055


def test_06_steps(lesson):
    found = lesson("06")

    def rates(label):
        pairs = re.findall(r"([\w-]+) ([\d.]+)%", found.caption(label))
        return {name: float(rate) for name, rate in pairs}

    binary = rates("Make the outcome binary")
    assert binary["Sobel"] < binary["JS"] < binary["ASobel"] < binary["AJS"] < 35
    small, middle, large = map(rates, ["Cut n to 50", "Raise n to 300", "Raise n to 1,000"])
    assert 2 < small["AJS"] - small["JS"] < 7 and small["AJS"] < 10
    assert middle["AJS"] - middle["JS"] > 15 and min(large.values()) > 98
    origin = "Bootstrap (0..1.5)%, AJS (3..7)% and AB-JS (3..7)%"
    found.shows("Set both paths to zero", origin)
    found.shows("Set only β to zero", "AJS (10..18)% and AB-JS (10..18)%")


def test_06_reads_the_papers_tables(lesson):
    cells = paper.stored()
    unsure = cells.query("verdict == 'inconclusive'")
    lesson("06").says(f"The {len(unsure)} inconclusive", f"only {unsure.repetitions.min()} rep")
    cox = cells.query("method == 'bootstrap' and model == 'cox'")
    assert set(unsure.method) == {"bootstrap"} and set(unsure.drop(cox.index).table) == {"S3"}
    single = cells.query("table in ['1', 'S1', 'S2']")
    sizes = single.query("method == 'ajs' and alpha * beta == 0")
    assert (sizes.verdict == "agrees").all()
    (high,) = sizes.query("ours > 0.065").itertuples()
    assert (high.table, high.n, high.beta, round(high.ours, 2)) == ("S1", 200, 0.65, 0.07)
    power = single.query("alpha * beta != 0")
    power = power.pivot(index=["table", "n", "alpha"], columns="method", values="ours")
    assert (power.max(axis=1) - power.ajs < 0.005).all()
