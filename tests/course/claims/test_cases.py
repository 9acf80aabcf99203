"""The figures that the case studies quote: lessons 09, 10, 11 and 13, and the capstone."""

import base64
import re

import numpy as np
import pytest

import adjmed_lite as am
from adjmed_lite import paper

ESTIMATE = ["effect", "profile_low", "profile_high"]


def shown(value, digits=2):
    return f"{value:.{digits}f}".replace("-", "−")


def span(low, high, digits=2):
    return f"{shown(low, digits)} to {shown(high, digits)}"


@pytest.mark.parametrize(
    ("number", "step", "claim"),
    [
        ("09", "Lower it to 3", "AJS finds sports, exercises and sweat."),
        ("09", "Lower it to 2.1", "AJS finds sports and exercises."),
        ("09", "Lower it to 1.69", "AJS finds sports."),
        ("09", "Correct for three tests", "JS finds sports. AJS finds sports and exercises."),
        ("10", "Use the probit link", ": ASobel and AJS."),
        ("10", "Use four covariates", ": ASobel."),
        ("10", "Keep 200 rows", "separation by 'marital[widowed]'"),
        ("11", "Lower it to 3.7", "JS finds 1, 2, 4 and 6. AJS finds 1, 2, 4 and 6."),
        ("11", "Raise it to 4", "AJS finds 1, 2, 4, 5, 6 and 7."),
        ("11", "Correct for seven tests", "JS finds 2. AJS finds 1, 2, 4, 6 and 7."),
        ("18", "The most flattering", "JS finds mediation in 15 and AJS in 17."),
        ("18", "A finding for AJS alone", "JS's p is 0.17 and AJS's 0.029."),
        ("18", "Turn to emotion", "JS finds mediation in 21 "),
    ],
)
def test_steps(lesson, number, step, claim):
    lesson(number).shows(step, claim)


def test_grenada(lesson):
    text = lesson("09")
    table, effects = text.names["result"].table, text.names["result"].effects
    total, indirect = effects.loc["total"], effects.loc["indirect"]
    text.says(
        f"{total.estimate:.1f} units higher (95% interval {span(total.low, total.high, 1)})",
        f"account for {indirect.estimate:.2f} of that",
        f"about zero to {indirect.high:.2f}",
        f"{-100 * table.alpha['sports']:.0f} percentage points",
        f"αβ = {table.effect['sports']:.2f}",
        f"JS p = {table.p_js['sports']:.3f}",
        "AJS p = {:.3f} and {:.3f}; JS p = {:.2f} and {:.2f}".format(
            *table.p_ajs[1:], *table.p_js[1:]
        ),
        *map(span, table.profile_low, table.profile_high),
    )
    assert text.names["correlations"].where(np.tri(7, dtype=bool)).abs().max(axis=None) < 0.2


def matches_the_paper(result, dataset):
    printed = paper.printed_real_data(dataset)
    shared = [name for name in printed if name in result.table and "bootstrap" not in name]
    return np.allclose(result.table[shared], printed[shared], rtol=0, atol=2e-4)


def test_grenada_by_hand_and_with_a_spoiled_row(lesson):
    names = lesson("09").names
    table, p_values = names["result"].table, names["p_values"]
    assert np.allclose([table.alpha, table.beta], [names["alphas"], names["betas"]])
    assert matches_the_paper(names["result"], "I")
    exercises = table.loc["exercises"]
    assert min(exercises.p_alpha, exercises.p_beta) > 0.05 > 3 * exercises.p_ajs
    assert np.allclose(names["simulated"].cov(), names["cov"])
    assert min(p_values) < 0.005 and max(p_values) > 0.5


def test_jobs_by_hand_and_with_another_outcome(lesson):
    names = lesson("10").names
    assert np.allclose(np.ravel(names["logistic"].paths), names["by_hand"])
    assert matches_the_paper(names["probit"], "II")
    assert names["both"].significant("ajs", None).tolist() == [True, False]


def test_jobs_is_read_by_assignment_and_with_intervals(lesson):
    text = lesson("10")
    jobs, result = text.names["jobs"], text.names["logistic"]
    through, gap = text.names["points"].to_numpy()
    effect, low, high = result.table[ESTIMATE].iloc[0]
    text.says(
        f"Of the {jobs.treat.sum()} who were offered the workshop, {jobs.comply.sum()} took part",
        f"{effect:.3f} on the log-odds scale (95% profile interval {span(low, high, 3)}",
        f"{through[0]:.1f} percentage points of employment ({span(*through[1:], 1)})",
        "is {:.0f} in a thousand, but its interval runs from {:.0f} fewer to {:.0f} more".format(
            *abs(10 * gap)
        ),
        f"up to {result.worst_case_size():.0%} of the time",
        "for illustration",
    )
    _, indirect, total, _ = 1000 * result.natural_effects().estimate
    text.says(f"Its total is {total:.0f},")
    assert round(indirect) == 4
    assert np.round(10 * through).tolist() == [4, -1, 12] and round(gap[0] / through[0]) == 15


def test_survival(lesson):
    text = lesson("11")
    names = text.names
    site = names["ratios"].loc["cg08108679"]
    nodes = names["through_nodes"] - 1
    assert names["verdicts"].js["cg08108679"]
    assert (names["estimates"].loc["cg08108679", ["alpha", "beta"]] < 0).all()
    text.says(
        f"ratio is {site.iloc[0]:.2f} for each unit",
        f"from {span(*site[1:])}",
        "about {:.0%} more hazard by way of the nodes ({:.0%} to {:.0%})".format(*nodes),
        f"{names['women'].cens.sum()} of the {len(names['women'])} women",
        f"the {shown(names['result'].table.beta['log_receptors'])} of the whole follow-up",
    )
    assert names["women"].pnodes.min() == 1


def test_the_verdicts_on_survival(lesson):
    names = lesson("11").names
    verdicts, result, drift = names["verdicts"], names["result"], names["drift"]
    assert names["t_low"] < names["tcga"].threshold < names["t_printed"] < names["t_high"]
    assert verdicts.sum().tolist() == [1, 5]
    harmful = names["ratios"]["hazard ratio"][verdicts.ajs] > 1
    assert harmful.tolist() == [False, True, True, False, True]
    assert result.significant("js").tolist() == [True, False] and not result.table.adjusted.any()
    assert set(drift.index[drift.p < 0.05]) == {"age", "log_receptors"}


def test_selecting_on_the_mediator_flattens_alpha_and_spares_beta(lesson):
    everyone, enrolled = (row for _, row in lesson("11").names["selection"].iterrows())
    assert abs(everyone.alpha - 0.5) < 0.04 and enrolled.alpha < 0.2
    assert abs(enrolled.beta - 0.5) < 2 * enrolled.beta_se


def capstone(text, outcome, **options):
    covariates = ["age", "educ", "gender", "income"]
    study = text.names["study"]
    return am.mediate(study, "treat", ["emo", "p_harm"], outcome, covariates, **options)


def test_the_capstones_own_paragraph(lesson):
    text = lesson("18")
    result = capstone(text, "immigr", robust=True)
    emotion, harm = (row for _, row in result.table.iterrows())
    total = result.effects.loc["total"]
    text.says(
        f"Of {result.n} readers, {text.names['study'].treat.sum()} were assigned",
        f"by {total.estimate:.2f} points on a four-point scale (95% interval "
        + span(total.low, total.high),
        f"emotion was {emotion.effect:.2f} (uncorrected 95% profile interval "
        f"{span(emotion.profile_low, emotion.profile_high)}; corrected p = {2 * emotion.p_js:.3f})",
        f"harm {harm.effect:.2f} ({span(harm.profile_low, harm.profile_high)}; "
        f"p = {2 * harm.p_js:.2f})",
    )
    assert harm.profile_low < 0 and harm.profile_high > emotion.effect and not result.cautions


def test_how_large_and_how_fragile_the_capstones_finding_is(lesson):
    text = lesson("18")
    result = capstone(text, "immigr", robust=True)
    share, low, high = result.natural_effects().loc["proportion"]
    text.says(f"It is {low:.2f}. The estimate is {share:.2f}, and the interval reaches {high:.2f}")
    caption = am.explorers.what_if(result, "emo", bonferroni=True).caption
    rho = float(re.search(r"ρ = (0\.\d+)", caption)[1])
    text.says(f"a correlation of about {rho:.2f}", f"residual correlation of {rho:.2f}")


def test_the_flawed_write_up_has_the_right_numbers(lesson):
    text = lesson("18")
    with pytest.warns(am.MediationWarning, match="only 29 rows"):
        result = capstone(text, "anti_info", prevalence="sample")
    emotion, harm = (row for _, row in result.table.iterrows())
    direct = result.effects.loc["direct"]
    text.says(
        f"(p = {harm.p_ajs:.3f}) by the AJS test",
        f"effect was {harm.effect:.2f}",
        f"between {harm.asobel_low:.2f} and {harm.asobel_high:.2f}",
        f"{emotion.effect:.2f} on the log-odds scale (JS p = {emotion.p_js:.3f}",
        f"({shown(direct.estimate)}, p = {result.outcome_model.pvalues['treat']:.2f})",
        f"up to {result.worst_case_size():.1%} of the time. JS gives p = {harm.p_js:.2f}",
    )
    points = 100 * result.natural_effects().estimate
    text.says(
        f"{points.indirect:.1f} points up through the mediators, and {-points.direct:.1f} down"
    )
    assert len(result.cautions) == 2 and "natural_effects()" in result.cautions[1]
    assert harm.profile_low < 0 and 2 * harm.p_ajs > 0.05
    assert round(direct.estimate / result.table.effect.sum()) == -2
    assert text.names["study"].groupby("treat").anti_info.mean().is_monotonic_decreasing
    means = np.linspace(0, 4, 41)
    assert abs(am.coverage_probability("asobel", means[:, None], means, n=265).min() - 0.7) < 0.015
    same = text.names["multiverse"].loc["p_harm"].query("exposure == 'treat' & adjust & together")
    assert same.outcome[same.p_ajs < 0.05].tolist() == ["anti_info"]


def test_a_selection_is_judged_in_any_order_and_one_slip_at_a_time(lesson):
    referee = lesson("18").names["exercise_7"]
    assert referee.check([7, 6, 4, 3, 2]).kind == referee.check({2, 3, 4, 6, 7}).kind == "right"
    assert referee.check([2, 7, 8]).text.startswith("Sentence 3")
    assert referee.check([2, 3, 4, 6, 7, 9]).kind == referee.check("all").kind == "wrong"


def test_the_dry_run_in_the_workbench(lesson):
    text, bench = lesson("13"), am.explorers.Workbench()
    link = text.results[next(c.id for c in text.notebook.cells if "base64" in c.source)][0].data
    bench.file.load(base64.b64decode(re.search(r'base64,(.*?)"', link)[1]), "practice.csv")
    roles = {"exposure": "arm", "mediators": ("motivation",), "outcome": "score"}
    for role, value in roles.items():
        bench.columns.roles[role].value = value
    bench.columns.design.arm.value, bench.columns.design.reference.value = "tutor", "usual"
    bench.analyse()
    before, remedy = bench.result.table.iloc[0], bench.remedies.children[1]
    remedy.click()
    after = bench.result.table.iloc[0]
    text.says(
        f"Press **{remedy.description}**",
        f"from {before.alpha_se:.2f} to {after.alpha_se:.2f}",
        f"stays at {after.effect:.1f}",
        *(f"({row.profile_low:.1f}, {row.profile_high:.1f})" for row in (before, after)),
    )
    assert text.names["exercise_1"].check(round(after.alpha_se, 4)).kind == "right"


def test_what_matters_in_the_multiverse(lesson):
    text = lesson("18")
    harm = text.names["multiverse"].loc["p_harm"]
    found = harm[harm.p_js < 0.05]
    exposures, outcomes = found.exposure.value_counts(), found.outcome.value_counts()
    planned = harm.query("exposure == 'treat' and outcome == 'immigr' and adjust and together")
    text.says(
        f"{exposures['tone']} findings in 12 with `tone`, and {exposures['treat']} with `treat`",
        f"gives {outcomes['anti_info']} findings in 8, and each of the others {outcomes['immigr']}",
        f"where p is {planned.p_js.item():.3f}",
    )
    assert outcomes["immigr"] == outcomes["cong_mesg"]
    assert not found[found.exposure == "treat"].adjust.any()
    assert "Right" in str(text.names["exercise_4"].check((0.0033, 0.16)))
