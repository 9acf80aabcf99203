"""The figures that lessons 00 to 04 and the appendix quote."""

import re

import numpy as np
import pytest
from scipy.stats import norm

import adjmed_lite as am
from adjmed_lite.course import notebooks
from tests.course.lessons import LESSONS, PATHS


def between(low, high, digits):
    return f"{low:.{digits}f} to {high:.{digits}f}".replace("-", "−")


# The lesson, its step, and the caption. (low..high) stands for a number in that range.
STEPS = [
    ("00", "A strict level", ": none."),
    ("00", "A lenient level", ": ASobel and AJS."),
    ("00", "A very lenient level", ": JS, "),
    ("00", "The gain", "JS (26..27)% and AJS (61..62)%"),
    ("00", "The price", "JS (4..5)% and AJS (20..21)%"),
    ("01", "Raise n to 10,000", "is 0.00 and the estimates average (0.15..0.18)"),
    ("01", "Cut U → M", "average 0.00"),
    ("01", "Hide a real effect", "is 0.15 and the estimates average (0..0.02)"),
    ("02", "A large α", "JS (4.9..5)%"),
    ("02", "Two weak paths", "JS (2..3)%"),
    ("03", "A strong α", "(4..6)% of the larger p-values, and (21..24)%"),
    ("03", "A modest α", "(0..3)% of the larger p-values, and (9..20)%"),
    ("03", "Two weak paths", "(33..39)% of the larger p-values, and (68..75)%"),
    ("04", "Lower α to 0.1", "AJS rejects (19..21)%"),
    ("04", "A fixed threshold", "AJS rejects (0..4)%"),
    ("04", "A threshold like √n", "AJS rejects (22..23)%"),
]


@pytest.mark.parametrize(("number", "step", "claim"), STEPS)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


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


def test_the_appendix_states_the_limits_that_it_computes(lesson):
    text = lesson("appendix")
    fwer, coverage = text.names["fwer"], text.names["coverage"]
    halfway = 1 / (2 * np.log(1e6))
    text.says(
        f"that is {sum(text.names['terms'](halfway, 1e6, 0.005)[1:]):.1%} in place of 0.5%",
        f"the FWER tends to {fwer(halfway, 1e6):.0%}",
        f"which is {coverage(halfway, 0, 1_000_000):.0%}",
        f"Coverage is {text.names['lowest']['asobel']:.0%} at n = 1,000",
    )
