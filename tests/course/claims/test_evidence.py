"""The figures that lessons 05 to 08 quote, and the working that they show."""

import re

import numpy as np
import pytest
from scipy.stats import norm, t

import adjmed_lite as am
from adjmed_lite import paper

# The lesson, its step, and the caption. (low..high) stands for a number in that range.
STEPS = [
    ("05", "A modest α", "ASobel's in (78..82)%"),
    ("05", "Two weak paths", "in (85..94)% of studies, and ASobel's in (70..77)%"),
    ("06", "Set both paths to zero", "Bootstrap (0..1.5)%, AJS (3..7)% and AB-JS (3..7)%"),
    ("06", "Set only β to zero", "AJS (10..18)% and AB-JS (10..18)%"),
    ("07", "Nudge the null mediators", "(22..29)% of studies with AJS, and (0..5)% with JS"),
    ("07", "Push them further", "(0..5)% of studies with AJS"),
    ("07", "30 mediators", "AJS finds (0..60)%"),
    ("07", "Correlate the mediators", "AJS finds (0..30)%"),
    ("07", "Benjamini–Hochberg", "(6..20)% of studies with AJS"),
    ("08", "One step out", " AJS (9..10)%"),
    ("08", "Raise n to 3,000", " AJS (22..23)%"),
    ("08", "The augmented LR test", "up to (0..5) points"),
    ("08", "JS against Sobel", "up to (15..30) points"),
]


@pytest.mark.parametrize(("number", "step", "claim"), STEPS)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


def test_05_works_jobs_by_hand_as_the_package_does(lesson):
    names, fitted = lesson("05").names, lesson("08").names["row"]
    for path in ["alpha", "alpha_se", "beta", "beta_se"]:
        assert names[path] == round(fitted[path], 4)
    jobs, effect, products = names["row"], names["effect"], names["products"]
    assert [names["se"], names["p_sobel"]] == pytest.approx([jobs.effect_se, jobs.p_sobel])
    by_hand = [effect - 1.96 * names["half"], products.min(), products.max()]
    assert by_hand == pytest.approx(
        [jobs.asobel_low, jobs.profile_low, jobs.profile_high], abs=2e-6
    )
    top = [names[f"circle_{axis}"][products.argmax()] for axis in "xy"]
    assert max(jobs.sobel_low, jobs.profile_low) < 0 < jobs.asobel_low
    lesson("05").says(
        f"JS's {jobs.p_js:.3f}",
        "at about ({:.1f}, {:.1f})".format(*top),
        f"give only {jobs.effect / jobs.effect_se:.2f}",
        f"are {jobs.alpha / jobs.alpha_se:.2f} and {jobs.beta / jobs.beta_se:.2f}",
        f"the threshold is {am.default_threshold(899):.2f}",
        *(f"threshold is {am.default_threshold(n):.2f}" for n in (200, 1000)),
        "The ends are {:.3f} and {:.3f}".format(*names["exercise_2"].answer),
    )


def test_05_sobels_statistic_is_half_as_wide_at_the_origin(lesson):
    for study, sd in [("arm", 1), ("origin", 0.5)]:
        alpha, alpha_se, beta, beta_se = lesson("05").names[study].paths
        statistic = alpha * beta / np.hypot(beta * alpha_se, alpha * beta_se)
        assert statistic.std() == pytest.approx(sd, rel=0.04)
        assert np.allclose(
            2 * norm.sf(abs(statistic) / sd), lesson("05").names[study].p_values("asobel")
        )
    assert np.mean((beta * alpha_se) ** 2 + (alpha * beta_se) ** 2) == pytest.approx(
        2 * np.var(alpha * beta), rel=0.1
    )  # at the origin, his standard error is too large
    assert round(2 * norm.sf(2 * 1.96), 4) == 1 / 10_000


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
    )
    for covered in sobel, asobel:
        worst = means[list(np.unravel_index(covered.argmin(), covered.shape))]
        assert worst == pytest.approx([1.5, 1.5], abs=0.2)
    assert profile.min() > 0.9495
    lesson("08").says(
        f"| Profile | {profile.min():.0%} |",
        f"| Sobel | {sobel.min():.0%} |",
        f"| ASobel | {asobel.min():.0%} at n = 1,000 |",
    )


def test_06_reads_its_simulations(lesson):
    names = lesson("06").names
    summary = names["weak"].summary().query("quantity == 'power'").set_index("method")
    power = summary.value
    assert round(power["ajs"], 1) == 0.5 and 0.28 < power["js"] < 1 / 3
    assert round(1 / power["sobel"]) == 9
    by_hand = [names["power"], names["error"]]
    assert by_hand == pytest.approx([power["ajs"], summary.mc_error["ajs"]], abs=1e-5)
    for null in "origin", "arm":
        assert names[null].rejections("ajs").mean() == pytest.approx(0.05, abs=0.01)
    lesson("06").says(f"takes {names['exercise_1'].answer(0.05, 0.001):,.0f} repetitions")

    few = am.simulate(am.Scenario(n=30, alpha=3, beta=0), repetitions=50_000, seed=1)
    size = few.rejections("js").mean()
    assert size == pytest.approx(2 * t.sf(1.96, df=25), abs=0.004)
    lesson("06").says(f"with 30 people, even JS can reject about {size:.0%}")


def test_06_steps(lesson):
    def rates(label):
        pairs = re.findall(r"([\w-]+) ([\d.]+)%", lesson("06").caption(label))
        return {name: float(rate) for name, rate in pairs}

    binary = rates("A yes-or-no outcome")
    assert binary["Sobel"] < binary["JS"] < binary["ASobel"] < binary["AJS"] < 35
    small, middle, large = map(rates, ["Cut n to 50", "Raise n to 300", "Raise n to 1,000"])
    assert 2 < small["AJS"] - small["JS"] < 7 and small["AJS"] < 10
    assert middle["AJS"] - middle["JS"] > 15 and min(large.values()) > 98


def test_07_counts_false_findings_as_the_package_does(lesson):
    found = lesson("07")
    names = found.names
    assert names["fooled"] / 10_000 == pytest.approx(1 - 0.95**10, abs=0.015)
    overall = names["study"].summary("ajs").query("mediator == 'all'").set_index("quantity").value
    by_hand = [names["with_false"] / 5000, names["real_found"] / 15_000]
    assert by_hand == pytest.approx(list(overall[["fwer", "power"]]))
    assert 0.025 < overall["fwer"] < 0.05
    assert 0.22 < (names["nudged"].p_values("ajs")[:, 3:] < 0.005).any(axis=1).mean() < 0.28
    fdr = names["study"].summary("ajs", "fdr_bh").query("quantity == 'fdr'")
    assert fdr.value.item() < 0.05

    worst = am.worst_case_size("ajs", n=500, sig_level=0.005)
    assert round(worst / 0.005) == 9
    fwer = paper.stored().query("quantity == 'fwer' and method == 'ajs'")
    found.says(
        f"at most {fwer.ours.max():.1%} in our run, and {fwer.printed.max():.1%} in the paper's",
        f"it is about {1 - 0.95**10:.0%}",
        f"one in {1 / 0.005**2:,.0f}",
        f"its hump is {worst:.1%}",
        f"or {0.005**0.5:.1%}",
        f"give {1 - (1 - worst) ** 7:.0%}",
    )


def test_07_the_corrections_worked_by_hand(lesson):
    found = lesson("07")
    rows = [line.split("|")[1:-1] for line in found.prose.splitlines() if line.startswith("| 0.")]
    p = [float(row[0]) for row in rows]
    assert p == found.names["four_p_values"]
    counts = []
    for column, correction in enumerate(["bonferroni", "holm", "fdr_bh"], 1):
        ticks = ["✓" in row[column] for row in rows]
        assert ticks == list(am.adjust_p_values(p, correction) < 0.05)
        counts.append(sum(am.adjust_p_values([0.004, 0.012, 0.035, 0.038, 0.3], correction) < 0.05))
    assert tuple(counts) == found.names["exercise_1"].answer
    assert abs(found.names["jointly"]["m2"]) < 0.02 < 0.05 < found.names["singly"]["m2"]


def test_08_settles_jobs(lesson):
    price = lesson("08")
    row, sceptic = price.names["row"], price.names["sceptic"]
    price.says(
        f"two p-values, {row.p_js:.3f} and {row.p_ajs:.4f}",
        f"report p = {row.p_js:.3f}",
        f"{row.alpha:.3f} × {row.beta:.3f} = {row.effect:.3f}",
        f"about {np.expm1(row.effect):.0%} higher odds",
        f"profile interval from −{-row.profile_low:.3f} to {row.profile_high:.3f}",
        f"αβ = {row.effect:.3f} in log odds",
        f"It is about {price.names['exercise_2'].answer:.0%}",
    )
    assert round(price.names["exercise_2"].answer / row.p_ajs) == 6
    assert sceptic.paths.t_beta.mean() == pytest.approx(price.names["t_beta"], abs=0.03)
    assert 1 / 6 < sceptic.rejections("ajs").mean() < 1 / 5
    assert sceptic.rejections("js").mean() < 0.05
    assert row.p_augmented_lr == pytest.approx(row.p_js)


def test_08_writes_jobs_up_in_points(lesson):
    price = lesson("08")
    jobs, points = price.names["jobs"], price.names["points"]
    total, part = points.loc["total"], points.loc["indirect"]
    price.says(
        f"Of {len(jobs)} unemployed people, {jobs.treat.sum()} were offered",
        f"by {total.estimate:.1f} percentage points "
        f"(95% interval −{-total.low:.1f} to {total.high:.1f})",
        f"was {part.estimate:.1f} points (−{-part.low:.1f} to {part.high:.1f})",
    )
    assert round(10 * part.estimate) == 4  # "four in a thousand"
    assert (jobs.work1 == "psyemp").mean() == pytest.approx(1 / 3, abs=0.02)


def test_08_the_price(lesson):
    price = lesson("08")
    worst = [am.worst_case_size("ajs", n=n) for n in (200, 899, 5000, 100_000)]
    assert worst == sorted(worst) and price.names["sizes"].max() == pytest.approx(
        100 * worst[2], abs=0.01
    )
    assert am.worst_case_size("asobel", n=1000) > am.worst_case_size("ajs", n=1000)
    assert am.worst_case_size("augmented_lr") < 0.05 + 1e-6
    assert am.p_value("augmented_lr", 0.1, 0.101) < 0.05

    level = price.names["exercise_1"].answer
    price.says(f"cut to {level:.4f}", f"worst case is {worst[-1]:.1%}")
    tamed = am.rejection_probability("ajs", 2.5, 2.5, n=500, sig_level=level)
    assert tamed == pytest.approx(am.rejection_probability("js", 2.5, 2.5), abs=0.01)


def test_08_the_bootstraps_lowest_coverage_in_the_paper():
    cells = paper.stored().query("quantity == 'coverage' and method == 'bootstrap'")
    lowest = cells.groupby("table").printed.min()
    assert lowest["3"] > 0.935 and round(lowest["S5"], 2) == 0.9
