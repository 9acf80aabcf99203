"""The figures that the prose of lessons 00 to 05, 07 and 08 quotes."""

import re

import numpy as np
import pytest
from scipy.stats import norm

import adjmed_lite as am
from adjmed_lite import paper
from adjmed_lite.course import notebooks
from tests.course.lessons import LESSONS, PATHS


def between(low, high, digits):
    return f"{low:.{digits}f} to {high:.{digits}f}".replace("-", "−")


def test_00_reads_jobs_ii_as_it_is(lesson):
    start = lesson("00")
    jobs, row, bare = (start.names[name] for name in ("jobs", "row", "bare"))
    start.says(
        f"only {jobs.comply.sum()} of the {jobs.treat.sum()} who",
        f"were {row.alpha:.2f} points more",
        between(*norm.interval(0.95, row.alpha, row.alpha_se), 2),
        f"{row.beta:.2f} higher log odds",
        between(*norm.interval(0.95, row.beta, row.beta_se), 2),
        f"The product is {row.effect:.3f}",
        between(row.profile_low, row.profile_high, 4),
        f"AJS at {row.p_ajs:.4f} and JS at {row.p_js:.3f}",
        f"JS gives {bare.p_js:.2f} and AJS {bare.p_ajs:.3f}",
        f"threshold of {am.default_threshold(400):.2f}",
    )
    _, through, total, _ = 100 * start.names["result"].natural_effects().estimate
    start.says(f"by {total:.1f} percentage points, {through:.1f} of them through confidence")
    (caution,) = start.names["result"].cautions
    assert "common" in caution
    assert round(row.profile_high / row.effect) == 3 and abs(bare.beta / bare.beta_se) < 1.96


def test_00_maps_the_course_and_its_routes_add_up(lesson, root):
    minutes = [
        int(re.search(r"\*About (\d+) minutes", notebooks.read(path).cells[0].source)[1])
        for path in LESSONS
    ]
    morning, afternoon = sum(minutes[:6]), sum(minutes[k] for k in (6, 8, 10, 12, 13, 15))
    routes = [
        f"| {minutes[0]} + {minutes[2]} + 15 = 60 |",
        "00 to 05 in the morning; 06, 08, 10, 12, 13 and 15 in the afternoon | "
        f"{morning} + {afternoon} = {morning + afternoon} |",
        f"| {sum(minutes)}, or about {sum(minutes) / 60:.0f} hours |",
    ]
    lesson("00").says(*routes, *(f"]({path.name})" for path in PATHS[1:-1]))
    guide = (root / "docs" / "teaching.md").read_text("utf-8")
    assert minutes[0] + minutes[2] + 15 == 60 and all(route in guide for route in routes)


def test_02_and_03_the_corner(lesson):
    lesson("02").says(
        f"The bar is {norm.isf(0.05**0.5 / 2):.2f}",
        f"would be {am.rejection_probability('js', 50, 0, sig_level=0.05**0.5):.1%}",
        f"It must be {lesson('02').names['exercise_3'].answer:.1f}",
    )
    assert am.rejection_probability("js", 1, 1) < 0.03
    strict, usual = (
        am.rejection_probability("ajs", 50, 0, sig_level=level, threshold=np.inf) / level
        for level in (0.001, 0.05)
    )
    lesson("03").says(f"The factor is {strict:.1f}, against {usual:.1f}")


def test_04_the_threshold(lesson):
    before, after = am.p_value("ajs", [3.5, 3.7], 1.5, n=500)
    lesson("04").says(
        f"The threshold, {am.default_threshold(500):.2f},",
        f"from {before:.3f} to {after:.3f}",
        f"is {np.exp(4):.0f} rows",
        f"about {round(np.exp(10), -3):,.0f},",
        f"about {np.exp(20) / 1e6:.0f} million",
        f"It is {am.rejection_probability('ajs', 0, 0, n=50):.1%}",
        f"The threshold is {am.default_threshold(1000):.2f} here",
    )
    assert round(norm.cdf(am.default_threshold(1000) - 0.1 * 1000**0.5), 1) == 0.9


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
