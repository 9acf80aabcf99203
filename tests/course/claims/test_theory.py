"""The figures that lessons 00 to 04 and the appendix quote."""

import re

import numpy as np
import pytest
from scipy.stats import kstest, norm

import adjmed_lite as am
from adjmed_lite.course import notebooks
from tests.course.lessons import LESSONS, PATHS

# The lesson, its step, and the caption. (low..high) stands for a number in that range.
STEPS = [
    ("00", "A strict level", ": none."),
    ("00", "A lenient level", ": AJS."),
    ("00", "A very lenient level", ": JS and AJS."),
    ("01", "Raise n to 10,000", "is 0.00 and the estimates average (0.15..0.18)"),
    ("01", "Cut U → M", "average 0.00"),
    ("01", "Hide a real effect", "is 0.15 and the estimates average (0..0.02)"),
    ("02", "A large α", "JS (4.9..5)%"),
    ("02", "Two weak paths", "JS (2..3)%"),
    ("03", "A strong α", "(4..6)% of the larger p-values, and (21..24)%"),
    ("03", "An α in between", "(0..3)% of the larger p-values, and (9..20)%"),
    ("03", "Two weak paths", "(33..39)% of the larger p-values, and (68..75)%"),
    ("04", "Lower α to 0.1", "AJS rejects (19..21)%"),
    ("04", "A fixed threshold", "AJS rejects (0..4)%"),
    ("04", "A threshold like √n", "AJS rejects (22..23)%"),
]


@pytest.mark.parametrize(("number", "step", "claim"), STEPS)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


@pytest.fixture(scope="module")
def jobs(lesson):
    """JOBS II's row of results, and its two statistics."""
    found = lesson("00").names["found"]
    return found, found.alpha / found.alpha_se, found.beta / found.beta_se


def printed(found, cell):
    return found.results[cell][1]


def test_00_is_a_gentle_page(lesson):
    start = lesson("00")
    before = start.prose.partition("## Exercises")[0]
    assert len(re.sub(r"\]\([^)]*\)", "", before).split()) < 1050
    assert len(start.explorers) == 1
    for cell in start.notebook.cells:
        outputs = cell.get("outputs", [])
        text = " ".join(out.get("text") or out.data["text/plain"] for out in outputs)
        assert len(text.split()) <= 90, cell.source


def test_00_reads_jobs_ii_as_it_is(lesson, jobs):
    start, (found, _, _) = lesson("00"), jobs
    bare = start.names["bare"]
    start.says(
        f"records of {len(start.names['jobs'])} people",
        f"by {found.alpha:.3f} points",
        f"Its {found.beta:.3f} means",
        f"{np.exp(found.beta) - 1:.0%} higher odds",
        f"({found.beta:.3f} / {found.beta_se:.3f})",
        f"with p = {found.p_beta:.3f}, and α is not, with p = {found.p_alpha:.3f}",
        f"between {found.p_ajs:.4f} and {found.p_js:.3f}",
        f"Squaring it gives {bare.p_ajs:.3f}",
    )
    larger = start.names["larger"]
    assert [larger, larger**2] == pytest.approx([found.p_js, found.p_ajs])
    assert bare.p_ajs < 0.05 < min(bare.p_alpha, bare.p_beta)


def test_00_maps_the_course_and_its_routes_add_up(lesson):
    headers = [notebooks.read(path).cells[0].source for path in LESSONS]
    minutes = [int(re.search(r"\*About (\d+) minutes", header)[1]) for header in headers]
    max_p, threshold = (int(re.search(r"or (\d+) without", headers[k])[1]) for k in (3, 4))
    core, practice = sum(minutes[:9]), sum(minutes[k] for k in (10, 12, 13))
    lesson("00").says(
        f"| {minutes[0]} + {max_p} + {threshold} + 5 = {minutes[0] + max_p + threshold + 5} |",
        " = 60 |",
        f"then 10, 12 and 13 | {core} + {practice} = {core + practice} |",
        f"| {sum(minutes)} for everything, or about {sum(minutes) / 60:.0f} hours |",
        *(f"]({path.name})" for path in PATHS[1:-1]),
    )


def test_01_by_hand_and_by_the_package(lesson):
    found = lesson("01")
    alpha, beta, gamma, total, x, m, y, result = (
        found.names[name] for name in ("alpha", "beta", "gamma", "total", "x", "m", "y", "result")
    )
    assert total == pytest.approx(gamma + alpha * beta)
    assert list(result.effects.estimate) == pytest.approx([gamma, alpha * beta, total])
    erasing = np.corrcoef(m - alpha * x, y - total * x)[0, 1]
    assert result.erasing_correlation == pytest.approx(erasing)
    found.says(f"At ρ = {erasing:.2f} nothing is left")

    bias = 0.7 * 0.7 / (1 + 0.7**2)  # U's covariance of M and Y, over M's variance
    health, *own = np.random.default_rng(1).normal(size=(3, 400_000))
    found.says(f"ρ was 0.49 / 1.49 = {np.corrcoef(0.7 * health + own)[0, 1]:.2f}")
    assert np.mean(found.names["estimates"]) == pytest.approx(bias, abs=0.015)
    assert found.names["studies"].paths.beta.mean() == pytest.approx(bias, abs=0.005)
    assert found.names["exercise_3"].answer == pytest.approx(beta / 2, abs=0.03)


def test_every_lesson_puts_jobs_ii_in_the_same_place(lesson, jobs):
    found, a, b = jobs
    assert [lesson("02").names[f"jobs_{path}"] for path in ("alpha", "beta")] == pytest.approx(
        [a, b], abs=0.002
    )
    quoted = {
        "02": [f"'js', {a:.2f}, {b:.2f}", "(jobs_alpha, jobs_beta)}"],
        "03": [f'{found.p_alpha:.3f}, {found.p_beta:.3f}, "JOBS II"', f"({a:.2f}, {b:.2f})}}"],
        "04": [f"ajs({a:.3f}, {b:.3f}, n=899)", f'{a:.2f}, {b:.2f}, "JOBS II"'],
    }
    for number, phrases in quoted.items():
        code = "".join(cell.source for cell in lesson(number).notebook.cells)
        assert all(phrase in code for phrase in phrases), number


def test_02_the_cross(lesson, jobs):
    found, (_, a, b) = lesson("02"), jobs
    for name, study in found.names["nulls"].items():
        rate = study.rejections("js").mean()
        assert f"{name}: JS rejects in {rate:.2%}" in printed(found, "02-07")
        assert rate == pytest.approx(0.0025 if "both" in name else 0.05, rel=0.1)
    power = (norm.sf(1.96 - a) + norm.sf(1.96 + a)) * (norm.sf(1.96 - b) + norm.sf(1.96 + b))
    found.says(
        f"in only {power:.0%} of such studies, and miss it in the other {1 - power:.0%}",
        f"The cut-off is {norm.isf(0.05**0.5 / 2):.2f}",
        f"would be {am.rejection_probability('js', 50, 0, sig_level=0.05**0.5):.1%}",
        f"about {round(899 * (1.96 / a) ** 2, -2):,.0f} people",
    )


def test_03_the_square_is_uniform_only_when_both_paths_are_zero(lesson, jobs):
    found, (row, _, _) = lesson("03"), jobs
    larger, origin = found.names["larger"][:, 0], found.names["both_zero"]
    statistics = np.abs([origin.paths.t_alpha[:, 0], origin.paths.t_beta[:, 0]])
    assert np.allclose(larger, 2 * norm.sf(statistics).max(axis=0))
    assert np.allclose(larger**2, origin.p_values("ajs")[:, 0])
    assert kstest(larger**2, "uniform").pvalue > 0.01
    assert np.mean(found.names["studies"].p_values("js") < 0.224) == pytest.approx(0.22, abs=0.005)
    strict, usual = (
        am.rejection_probability("ajs", 50, 0, sig_level=level, threshold=np.inf) / level
        for level in (0.001, 0.05)
    )
    found.says(
        f"only {0.03 * 2000**0.5:.1f} standard errors",
        f"The factor is {strict:.1f}, against {usual:.1f}",
        f"from {row.p_js:.3f} into {row.p_ajs:.4f}",
    )


def test_04_ajs_by_hand(lesson):
    points = np.random.default_rng(1).uniform(-6, 6, (200, 2))
    by_hand = [lesson("04").names["ajs"](a, b, 500) for a, b in points]
    assert np.allclose(by_hand, am.p_value("ajs", *points.T, n=500))
    rates = re.findall(r"([\d.]+)%", printed(lesson("04"), "four-truths"))
    js, ajs = np.array(rates, float).reshape(4, 2).T
    assert np.allclose(ajs[:3], 5, atol=0.6) and 1.8 < ajs[3] / js[3] < 2


def test_04_the_threshold(lesson, jobs):
    before, after = am.p_value("ajs", [3.5, 3.7], 1.5, n=500)
    small, middle, large = map(am.default_threshold, [100, 899, 10_000])
    lesson("04").says(
        f"{small:.2f} for 100 people, {middle:.2f} for the 899 of JOBS II, and {large:.2f} for",
        f"mediation in {am.rejection_probability('ajs', 0, jobs[2], n=899):.0%} of such studies",
        f"The threshold, {am.default_threshold(500):.2f},",
        f"from {before:.3f} to {after:.3f}",
        f"α = 0.25 is {0.25 * 899**0.5:.1f} standard errors",
        f"miss them in {1 - am.rejection_probability('js', *jobs[1:]):.0%} of studies",
        f"is {np.exp(4):.0f} people",
        f"about {round(np.exp(10), -3):,.0f},",
        f"about {np.exp(20) / 1e6:.0f} million",
        f"It is {am.rejection_probability('ajs', 0, 0, n=50):.1%}",
        f"which is only {am.default_threshold(50):.2f} here",
        f"The threshold is {am.default_threshold(1000):.2f} here",
    )
    assert round(norm.cdf(am.default_threshold(1000) - 0.1 * 1000**0.5), 1) == 0.9
    at, past = am.rejection_probability("ajs", 0, middle + np.array([0, 2]), n=899)
    assert at > 0.13 and past < 0.055  # a strong path clears the threshold by two or more
    early, late = (am.rejection_probability("ajs", 0.25 * n**0.5, 0, n=n) for n in (350, 700))
    assert late < 0.0525 < 0.06 < early
    assert am.rejection_probability("ajs", 0.1 * 50_000**0.5, 0, n=50_000) > 0.055
    in_the_end = am.rejection_probability("ajs", 0.1 * 100_000**0.5, 0, n=100_000)
    assert in_the_end == pytest.approx(0.05, abs=0.002)


def test_the_refreshers_p_values(lesson):
    one, three = 2 * norm.sf([1, 3])
    lesson("appendix").says(f"a p-value of {one:.2f},", f"at 3 it is {three:.3f}")


def test_the_appendix_agrees_with_the_package(lesson):
    text = lesson("appendix")
    names = text.names
    for cell in text.notebook.cells:
        if cell.source.startswith("follow("):
            table, _ = text.results[cell.id]
            assert np.allclose(table["size"], table["by the package"], atol=1.1e-4)
    assert table["size"].iloc[-1] == round(0.05**0.5, 4)
    assert names["simulated"] == pytest.approx(names["fwer"](0.1, 1000), abs=0.03)
    assert kstest(2 * names["error"](0, 0), "norm").pvalue > 0.01
    assert kstest(names["error"](300, 200), "norm").pvalue > 0.01
    for n in (200, 1000, 10_000, 1_000_000):
        for paths in [(0, 0), (0.2, 0.2), (1 / (2 * np.log(n)), 0)]:
            exact = am.coverage_probability("asobel", *np.multiply(paths, n**0.5), n=n)
            assert names["coverage"](*paths, n) == pytest.approx(exact, abs=0.005)
    assert [round(rate, 2) for rate in names["lowest"].values()] == [0.90, 0.66]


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
