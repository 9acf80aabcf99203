"""`what_if`: its start, its turns, its sliders and its words."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import adjmed_lite as am
from adjmed_lite import plots
from adjmed_lite.explorers import what_if
from adjmed_lite.explorers.what_if_widget import sliders
from adjmed_lite.results.what_if import Supposition, moments_of, sweep
from adjmed_lite.text import number, p_text

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")

ALWAYS = ["n", "sig_level", "threshold"]
MENUS = ["mediator", "bonferroni"]


@pytest.fixture(scope="module")
def schools(root):
    data = pd.read_csv(root / "tests" / "data" / "schools.csv")
    return data.assign(other=np.random.default_rng(0).normal(size=len(data)) + 0.2 * data.x)


def linear(data, mediators="m", **options):
    return am.mediate(data, "x", mediators, "score", "age", **options)


def matrix(data):
    cov = data[["x", "m", "score"]].cov()
    return am.from_covariance(cov, 40, "x", "m", "score", use_t=True)


def models(data):
    return am.from_models(smf.ols("m ~ x", data).fit(), smf.ols("score ~ m + x", data).fit())


# Each kind of result, its sliders beyond the first three, and why it has no others.
BOTH = ["rho", "reliability"]
RESULTS = {
    "plain": (linear, BOTH, ""),
    "odd level": (lambda d: linear(d, sig_level=0.05 / 3, threshold=np.e), BOTH, ""),
    "t": (lambda d: linear(d[::20], use_t=True, threshold=np.inf), BOTH, ""),
    "weights": (lambda d: linear(d, ["m", "other"], weights="w"), BOTH + MENUS, ""),
    "clusters": (lambda d: linear(d, cluster="school", threshold=0), BOTH, ""),
    "CR2": (lambda d: linear(d, ["m", "other"], cluster="school", robust="CR2"), BOTH + MENUS, ""),
    "within": (
        lambda d: am.mediate(d, "age", "m", "score", within="school"),
        ["rho"],
        "themselves",
    ),
    "pooled": (
        lambda d: am.pool(linear(d[k:330:3], ["m", "other"]) for k in range(3)),
        BOTH + MENUS,
        "",
    ),
    "tiny units": (lambda d: linear(d.assign(m=d.m * 1e9, score=d.score * 1e-9)), BOTH, ""),
    "binary mediator": (lambda d: linear(d, "success"), ["rho"], "misclassified"),
    "two doses": (lambda d: linear(d.assign(m=5 * d.success)), ["rho"], "misclassified"),
    "logistic": (lambda d: am.mediate(d, "x", "m", "success"), [], "not a logistic"),
    "matrix": (matrix, ["rho"], "needs the rows"),
    "models": (models, [], "by mediate"),
    "estimates": (lambda _: am.from_estimates(2e-9, 1e-9, -3e15, 2e15, n=5, df=2), [], "rows"),
    "genome": (lambda _: am.from_estimates(0, 1, 90, 1, n=10**8, sig_level=5e-12), [], "rows"),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_it_starts_at_the_results_own_numbers(schools, kind):
    make, more, reason = RESULTS[kind]
    result = make(schools)
    explorer = what_if(result, result.roles.mediators[-1])
    start, row = explorer.caption, result.table.iloc[-1]
    assert list(explorer.controls) == ALWAYS + more
    assert explorer.settings["n"] == (result.clusters or result.n)
    absent = [note for note in explorer.notes if note.startswith("There")]
    assert len(absent) == bool(reason) and reason in "".join(absent)

    effect, low, high = map(number, row[["effect", "profile_low", "profile_high"]])
    assert start.startswith(f"As analysed, αβ = {effect}, ") and f" {low} to {high}." in start
    for test in ("js", "ajs"):
        verdict = "finds" if result.significant(test, None).iloc[-1] else "does not find"
        subject = "JS" if "The same holds for AJS" in start else test.upper()
        assert f" {subject} {verdict} mediation (p = {p_text(row[f'p_{test}'])})" in start
    plane, intervals, _ = explorer.figure.axes
    scores = np.abs(result.scores)[:, -1].clip(max=30)
    np.testing.assert_allclose(plane.lines[-1].get_xydata()[0], scores, rtol=1e-12)
    ends = row[["profile_low", "profile_high"]].astype(float)
    np.testing.assert_allclose(intervals.lines[2].get_xdata(), ends, rtol=1e-12)

    for end in (0, -1):
        setting = {name: explorer.controls[name].options[end][1] for name in ALWAYS}
        assert not re.search(r"nan|inf\b", explorer.set(**setting).caption)
    assert explorer.reset().caption == start and len(explorer.controls["n"].options) <= 53


def test_another_n_level_and_threshold_are_those_of_a_new_result():
    explorer = what_if(am.from_estimates(0.21, 0.09, 0.16, 0.11, n=250))
    for setting, threshold in [({}, None), ({"threshold": 5.0}, 5)]:
        explorer.set(n=1000, sig_level=0.01, **setting)
        row = am.from_estimates(
            0.21, 0.045, 0.16, 0.055, n=1000, sig_level=0.01, threshold=threshold
        ).table.iloc[0]
        assert f"99% interval of {number(row.profile_low)} to" in explorer.caption
        assert set(re.findall(r"p = (\S+?)\)", explorer.caption)) == {
            p_text(row.p_js),
            p_text(row.p_ajs),
        }
    assert "no forecast of power" in explorer.caption


def test_the_turns_are_where_the_formulas_put_them():
    result = am.from_estimates(2.5, 1, 1.5, 1, n=500)
    study, row = Supposition(result, 0), result.table.iloc[0]
    found = {
        name: sweep(study, study.own, name, positions)
        for name, positions in sliders.positions(result).items()
    }
    z, c = am.inference.normal.critical_value(np.array([0.05, 0.05**0.5]))
    assert found["n"]["js"][2:] == (None, np.ceil(500 * (z / 1.5) ** 2))
    assert found["n"]["ajs"].below == np.floor(500 * (c / 1.5) ** 2)
    assert found["sig_level"]["js"].above == pytest.approx(row.p_js, rel=5e-4)
    assert found["sig_level"]["ajs"].below == pytest.approx(row.p_ajs, rel=5e-4)
    assert found["threshold"]["js"][2:] == (None, None)
    assert found["threshold"]["ajs"].below == pytest.approx(2.5, abs=1e-3)
    assert "turns at n = 854 or δ = 0.134." in what_if(result).caption


def test_the_narrow_gap_of_a_large_study_is_found():
    data = am.Scenario(n=400_000, alpha=0.3, beta=0.3, covariates=0).sample(1)
    result = am.mediate(data, "x", "m1", "y")
    study = Supposition(result, 0, moments_of(result, 0))
    turn = sweep(study, study.own, "rho", sliders.positions(result)["rho"])["js"].above
    assert 0 < result.erasing_correlation - turn < 2 / np.sqrt(result.n)


def test_the_reader_picks_a_mediator_and_its_name_stays_text(schools):
    name = r"$\frac$ <b>"
    result = linear(schools.rename(columns={"other": name}), ["m", name, "success"])
    explorer = what_if(result, bonferroni=True)
    assert "98.33% interval" in explorer.caption
    explorer.set(mediator=name).still()
    assert explorer.figure.axes[0].get_title("left") == name
    assert number(result.table.effect[name]) in explorer.caption
    assert "misclassified" in explorer.set(mediator="success", reliability=0.9).caption
    with pytest.raises(am.InputError, match="Did you mean 'm'"):
        what_if(result, "M")
    with pytest.raises(am.InputError, match="not a DataFrame"):
        what_if(result.table)


@pytest.mark.parametrize(
    ("design", "unit", "n"),
    [
        ({"within": "pupil"}, "people (pupil)", 60),
        ({"within": "pupil", "cluster": "school"}, "clusters (school)", 12),
        ({"cluster": "school", "robust": "CR2"}, "clusters (school)", 12),
    ],
)
def test_n_counts_what_the_result_counts(design, unit, n):
    data = am.Scenario(n=240).sample(1).assign(pupil=np.arange(240) // 4)
    result = am.mediate(data.assign(school=data.pupil // 5), "x", "m1", "y", **design)
    explorer, word = what_if(result), unit.split()[0]
    assert f"({n} {word})" in " ".join(result.notes)
    assert explorer.controls["n"].description == f"number of {word} n"
    assert explorer.settings["n"] == n and explorer.notes[0].startswith(f"n counts {unit}")


@pytest.mark.parametrize("n", [5, 900, 10**8])
def test_each_bar_has_a_scale_whose_labels_stand_clear(schools, n):
    result = linear(schools) if n == 900 else am.from_estimates(2, 1, 3, 1, n=n, df=30)
    explorer = what_if(result)
    explorer.figure.pixels()
    labels = [text for text in explorer.figure.axes[2].texts if text.get_va() == "top"]
    for row, positions in enumerate(sliders.positions(result).values()):
        scale = [text for text in labels if int(text.get_position()[1]) == row]
        assert len(scale) >= 3
        for text in scale:
            value = float(text.get_text().replace(",", "").replace("−", "-"))
            place = text.get_position()[0] * (len(positions) - 1)
            there = np.interp(place, range(len(positions)), positions)
            assert value == pytest.approx(there, rel=5e-3, abs=1e-9)
    boxes = [text.get_window_extent() for text in labels]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_the_notes_link_to_the_planner(root):
    html = what_if().widget.children[-1].outputs[0]["data"]["text/html"]
    assert (root / "notebooks" / re.search(r'href="(.*?)"', html)[1]).exists()


def test_under_students_t_the_plane_shows_the_point_that_was_tested():
    result = am.from_estimates(2.1, 1, 4, 1, n=8, df=5)
    ax = plots.plane(result, ax=am.explorers.what_if(result).figure.add_subplot())
    corner = ax.patches[1].get_x()
    assert not result.significant("js").item() and ax.lines[0].get_xdata()[0] < corner < 2.1


def test_what_lesson_13_says_of_its_trial(lesson):
    text = lesson("13")
    text.shows("A hidden confounder", "JS does not find mediation")
    text.shows("A hidden confounder", "The same holds for AJS")
    text.shows("Twelve schools", "JS does not find mediation")
    turn = re.search(r"ρ = (\d\.\d+)", text.explorers[0].reset().caption)[1]
    text.says(f"once ρ passes {float(turn):.2f}")


def test_what_lesson_13s_solutions_say(lesson):
    text = lesson("13")
    article, odds_ratio = text.names["_article"], text.names["exercise_3"].answer
    text.says(f"JS gives p = {article.p_js:.3f} and AJS gives {article.p_ajs:.3f}")
    text.says(f"however strong α is: p = {odds_ratio:.3f}")
