"""The figures that lessons 15 and 16 quote, and their shortcuts against simulated rows."""

import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am

STUDIES = 4000


@pytest.mark.parametrize(
    ("number", "step", "claim"),
    [
        (
            "15",
            "Raise n to 5,000",
            "(17..19)% of studies with classical standard errors, and in (4.5..5.5)%",
        ),
        ("15", "Make the arms equal", "(4.5..5.5)% of studies"),
        ("15", "Make the small arm quiet", "(0..1)% of studies"),
        ("15", "Make the variances equal", "and in (4.5..5.5)%"),
        ("15", "Try an ICC of 0.02", "(7..8)% of studies"),
        (
            "15",
            "…in clusters of 100",
            "(24..27)% of studies with classical standard errors, and in (4.5..6)%",
        ),
        ("15", "Take 200 clusters", "(33..36)% of studies"),
        ("15", "Take only 6 clusters", "and in (4.5..5.5)%"),
        ("15", "Raise n to 2,000", "bystander in (95..100)%"),
        ("15", "Unlink the mediators", "bystander with 0.00 and the direct path with (0.07..0.08)"),
        ("15", "Measure perfectly", "bystander in 5%"),
        ("16", "Belief 4.25", "effect is 0.27 (0.02 to"),
        ("16", "Belief 4.15", "effect is 0.24 (-0.03 to"),
        ("16", "The low end", "effect is -(0.05..0.15) "),
    ],
)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


def classical_t(y, *columns):
    """The last column's t statistic in each of many regressions, one to a row of y."""
    design = np.stack(np.broadcast_arrays(np.ones_like(y), *columns), axis=-1)
    inverse = np.linalg.inv(design.swapaxes(1, 2) @ design)
    slopes = inverse @ (design.swapaxes(1, 2) @ y[..., None])
    variance = ((y - (design @ slopes)[..., 0]) ** 2).sum(1) / (y.shape[1] - design.shape[2])
    return slopes[:, -1, 0] / np.sqrt(variance * inverse[:, -1, -1])


def passes(t):
    return abs(t) > 1.96


def test_the_shortcuts_give_the_sizes_that_rows_do(lesson):
    text, rng = lesson("15"), np.random.default_rng(15)
    x = np.repeat([1, 0], [40, 160])
    rows = classical_t(rng.normal(size=(STUDIES, 200)) * (1 + x), x)
    size = passes(text.names["unequal_variances"](2, 20, 200)[0]).mean()
    assert size == pytest.approx(passes(rows).mean(), abs=0.025)
    text.says(f"starts at about {size:.0%}")

    school = np.repeat(np.arange(30), 12)
    shared, own = rng.normal(size=(STUDIES, 30))[:, school], rng.normal(size=(STUDIES, 360))
    rows = classical_t(0.3**0.5 * shared + 0.7**0.5 * own, school % 2)
    size = passes(text.names["clustered_rows"](0.3, 12, 30)[0]).mean()
    assert size == pytest.approx(passes(rows).mean(), abs=0.03)
    assert size == pytest.approx(1 / 3, abs=0.02)
    text.says("about one study in three")


def test_the_errors_by_hand_are_the_packages(lesson):
    names = lesson("15").names
    for by_hand, fits in [
        (names["by_arm"], [names["plain"], names["robust"]]),
        (names["by_school"], names["fits"]),
    ]:
        assert by_hand == pytest.approx([fit.table.alpha_se["m"] for fit in fits])


def test_students_t_mends_ten_rows(lesson):
    names = lesson("15").names
    simulated = [names["with_normal"], names["with_t"]]
    assert simulated == pytest.approx([names["exact"][10], 0.05], abs=0.006)


def test_plain_clustered_errors_fail_where_cr2_holds(lesson):
    rates = lesson("15").names["false_rates"].values()
    plain, cr2 = np.array([[float(rate[:-1]) for rate in row[:2]] for row in rates]).T
    assert plain[0] < 6 and (plain[1:] > 10).all()
    assert (abs(cr2[[0, 1, 3]] - 5) < 0.7).all() and 5.5 < cr2[2] < 6.5


@pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
def test_errors_from_the_means_of_clusters_are_those_of_the_rows(lesson):
    names, rng = lesson("15").names, np.random.default_rng(15)
    for sizes, treated, covariates in names["designs"].values():
        school = np.repeat(np.arange(len(sizes)), sizes)
        m, y = rng.normal(size=(2, len(school)))
        given = {f"z{k}": values[school] for k, values in enumerate(covariates)}
        rows = pd.DataFrame({"school": school, "x": treated[school], "m": m, "y": y} | given)
        alpha, *tests = names["both_errors"](
            np.bincount(school, m) / sizes, sizes, treated, covariates
        )
        for by_hand, errors in zip(tests, [True, "CR2"], strict=True):
            fit = am.mediate(rows, "x", "m", "y", list(given), cluster="school", robust=errors)
            found = fit.table.loc["m", ["alpha", "alpha_se", "alpha_df"]].tolist()
            assert found == pytest.approx([alpha, *by_hand])


def test_the_bystander_is_convicted_as_often_as_the_formula_says(lesson):
    names, rng = lesson("15").names, np.random.default_rng(15)
    x, (own, other, error, noise) = np.arange(200) % 2, rng.normal(size=(4, STUDIES, 200))
    real, bystander = 0.5 * x + own, 0.5 * x + 0.6 * own + 0.8 * other
    measured, y = real + np.sqrt(1 / 0.7 - 1) * error, 0.5 * real + noise
    found = passes(classical_t(bystander, x)) & passes(classical_t(y, x, measured, bystander))
    assert names["with_error"](0.7, 0.6, 200)[1] == pytest.approx(found.mean(), abs=0.03)
    fooled = names["fooled"]
    assert 27 < fooled.paths.t_beta[1] < 35
    assert fooled.paths.beta == pytest.approx(names["settled"], abs=0.015)
    assert fooled.significant("js").all() and not fooled.cautions


def test_the_dutch_schools(lesson):
    text = lesson("15")
    pupils, compared = text.names["pupils"], text.names["compared"]
    text.says(
        f"{len(pupils):,} Dutch pupils in {pupils.school.nunique()} schools",
        f"from {compared.p_js['classical']:.2f} to {compared.p_js['CR2']:.2f}",
    )
    assert (compared.p_js < 0.05).tolist() == [True, True, False]
    ratio = compared.alpha_se / compared.alpha_se["classical"]
    assert ratio.tolist() == pytest.approx([1, 1, 1.77], abs=0.03)
    assert (pupils.groupby("school").mixed.nunique() > 1).sum() == 1
    assert "confirmed=['classNR']" in text.names["analyses"]["classical"].cautions[0]
    assert not text.names["analyses"]["CR2"].cautions
    assert "robust=True" in text.names["plain"].cautions[0]


def test_interactions_and_moderators(lesson):
    text = lesson("16")
    names = text.names
    quiet, protested, difference = (r.table.iloc[0] for r in names["natural"].values())
    index, classical = (r.table.iloc[0] for r in names["index"].values())
    text.says(
        f"about {-quiet.effect:.1f} points off",
        f"takes off about {-protested.effect:.1f}",
        f"adds about {index.effect:.2f}",
        f"from {index.profile_low:.2f} to {index.profile_high:.2f}",
        f"{1 - names['ratio']:.0%} fewer articles",
        f"from {1 - names['low']:.0%} fewer to {names['high'] - 1:.0%} more",
    )
    assert difference.p_js < 0.05 < protested.p_js and classical.p_js < index.p_js / 5
    assert [r.significant("js").iloc[0] for r in names["contrasts"].values()] == [True, True, False]
    assert (names["study"].anger == 1).mean() > 0.5 and (names["study"].belief < 4).sum() < 10
    assert "interaction" in names["one_slope"].cautions[0]
    assert am.p_value("js", names["counts"].paths.t_alpha, 99) == names["counts"].table.p_js.iloc[0]
