"""A program written against version 0.2.0, as a user might have. It must never be edited.

It writes the numbers that it finds to numbers.json, in the folder where it runs.
"""

import json
from pathlib import Path

import ipywidgets as widgets
import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from lifelines import CoxPHFitter

import adjmed_lite as am
from adjmed_lite import explorers, plots
from adjmed_lite.cli import main
from adjmed_lite.course.exercises import Exercise
from adjmed_lite.explorers import Explorer, Step, Workbench, controls
from adjmed_lite.explorers.explorer import row
from adjmed_lite.reading import SUFFIXES, sheet_names

SCHOOLS = Path(__file__).parents[1] / "data" / "schools.csv"
COLUMNS = [
    *("alpha", "alpha_se", "beta", "beta_se", "effect", "effect_se", "adjusted"),
    *("p_sobel", "p_js", "p_asobel", "p_ajs", "p_augmented_lr"),
    *("profile_low", "profile_high", "sobel_low", "sobel_high", "asobel_low", "asobel_high"),
]
found = {}


def keep(name, *values):
    found[name] = [float(number) for value in values for number in np.ravel(value)]


def keep_result(name, result):
    assert isinstance(result, am.Result)
    keep(name, result.table[COLUMNS], result.n, result.threshold, result.df or ())
    return result


# Rows, with each way to declare a design
data = am.read_table(SCHOOLS)
assert ".sav" in SUFFIXES and sheet_names(SCHOOLS) == [] and data.attrs["notes"]
assert am.read_table(SCHOOLS, **data.attrs["detected"]).equals(data)
outcomes = {
    "linear": {"outcome": "score"},
    "logistic": {"outcome": "success"},
    "probit": {"outcome": "success", "model": "probit"},
    "cox": {"outcome": "months", "event": "died", "positive": {"died": 1}},
}
designs = {
    "plain": {},
    "robust": {"robust": True},
    "t": {"use_t": True},
    "weights": {"weights": "w"},
    "clusters": {"cluster": "school"},
    "clusters and weights, normal": {"cluster": "school", "weights": "w", "use_t": False},
}
for model, outcome in outcomes.items():
    for name, design in designs.items():
        result = am.mediate(data, "x", ["m"], covariates=["age"], **outcome, **design)
        assert result.model == model
        keep_result(f"{model}, {name}", result)
        errors = (
            result.outcome_model.standard_errors_ if model == "cox" else result.outcome_model.bse
        )
        keep(f"{model}, {name}: fits", errors["m"], result.mediator_models["m"].bse["x"])

arms = sorted(set(data.arm) - {"usual"})
keep_result("contrast", am.mediate(data, "arm", "m", "score", contrast=(arms[0], "usual")))
keep_result("factors", am.mediate(data, "x", "m", "score", ["died"], factors="died", threshold=9))

gaps = data.assign(age=data.age.mask(data.index < 5))
trial = am.mediate(
    gaps, "x", ["m", "visits"], "score", "age", cluster="school", bootstrap=200, seed=1
)
keep_result("two mediators", trial)
keep("bootstrap", trial.table[["bootstrap_low", "bootstrap_high"]], trial.seed)
keep("effects", trial.effects[["estimate", "se", "low", "high", "bootstrap_low", "bootstrap_high"]])
keep("rows", trial.rows_dropped, trial.missing["age"], trial.clusters, trial.robust)
keep("verdicts", *(trial.significant("js", way) for way in ("holm", "fdr_bh", None)))
keep("adjustment", trial.rests_on_adjustment(), trial.worst_case_size("ajs", "bonferroni"))
keep_result("retest", trial.retest(sig_level=0.1, threshold=5))
assert all(isinstance(text, str) for text in [*trial.cautions, *trial.notes])
Path("trial.html").write_text("An earlier report", "utf-8")
trial.to_html("trial.html", primary="ajs", overwrite=True)
trial.to_csv("table.csv")
keep("saved table", pd.read_csv("table.csv")[COLUMNS])
assert "<html" in Path("trial.html").read_text("utf-8")
try:
    am.mediate(data, "x", ["mm"], "score")
except am.InputError as error:
    keep("refusal", isinstance(error, ValueError), issubclass(am.MediationWarning, Warning))

# Fitted models
first = smf.ols("m ~ x * age", data).fit()
second = smf.ols("score ~ m * x + m * age", data).fit()
paths = {"alpha": "x + 11*x:age", "beta": "m + m:x + 11*m:age"}
keep_result("moderated", am.from_models(first, second, **paths))
first = smf.ols("m ~ x", data).fit()
keep_result("counts", am.from_models(first, smf.poisson("visits ~ m + x", data).fit(disp=0)))
survival = CoxPHFitter().fit(data[["months", "died", "m", "x"]], "months", "died")
keep_result("lifelines", am.from_models(first, survival, alpha="x", beta="m", mediators="mood"))
grouped = [
    smf.gee("m ~ x", "school", data).fit(),
    smf.gee("success ~ m + x", "school", data, family=sm.families.Binomial()).fit(),
]
keep_result("gee", am.from_models(*grouped))
keep_result("gee, normal", am.from_models(*grouped, use_t=False, threshold=3))

# No rows
keep_result("ratio", am.from_estimates(0.3, 0.1, n=400, ratio=1.25, ratio_interval=(1.04, 1.5)))
intervals = {"alpha_interval": (0.1, 0.5), "beta_interval": (-0.05, 0.45), "confidence": 0.9}
keep_result("intervals", am.from_estimates(0.3, beta=0.2, n=80, **intervals))
keep_result("df", am.from_estimates([0.3, 0.1], [0.1, 0.1], [0.2, 0.4], [0.1, 0.2], 40, df=36))
matrix = data[["x", "m", "score", "age"]].corr()
triangle = matrix.where(np.tril(np.ones(matrix.shape, bool)))
standardised = am.from_covariance(triangle, len(data), "x", "m", "score", "age", use_t=True)
keep_result("correlations", standardised)
keep("erasing correlation", standardised.erasing_correlation)

# Formulas, plans and simulations
keep("p", am.p_value("ajs", [1.5, 1.5], [2, 5], n=500), am.adjust_p_values([0.01, 0.04], "holm"))
keep("interval", *(am.interval(way, 0.3, 0.1, 0.18, 0.11, n=400) for way in ("asobel", "profile")))
keep("size", am.rejection_probability("ajs", [0, 2.5], 0, n=500), am.worst_case_size("ajs", n=1000))
keep("coverage", am.coverage_probability("asobel", [0, 2.5], 0, n=500), am.default_threshold(500))
plan = am.sample_size(alpha=0.4, beta=0.2, method="js", power=0.8, exposure="binary")
keep("plan", plan, plan.power, am.power_at(am.Scenario(n=262, alpha=0.2, beta=0.2), "js"))
scenario = am.Scenario(model="cox", n=200, alpha=[0.2], beta=[0.2])
study = am.simulate(scenario, repetitions=200, seed=1, n_jobs=1)
keep("study", study.summary(["js", "ajs"])[["value", "mc_error"]], study.failed)
cox = am.ASobel(data.x, data[["m"]], data.months, "null", data.died, "Cox", tau=0.1)
keep("as in R", cox["CI_Asobel"])


# An explorer of one's own, with steps
def draw(figure, mean, spread, shade, seed):
    left, right = row(figure, (0.7, 4), (5.5, 3.8))
    left.plot([0, 1], [mean, mean + spread], label="line")
    left.legend(loc="upper left")
    plots.forest(trial, ax=right)
    return f"{mean} {spread} {shade} {seed}"


mine = Explorer(
    draw,
    {
        "mean": controls.slider("mean", 0, 0, 4, 0.1),
        "spread": widgets.IntSlider(1, 1, 5, description="spread"),
        "shade": widgets.Checkbox(description="shade"),
    },
    height=3,
    chance=True,
    main="spread",
)
step = Step("Move", "Notice this.", mean=2.8)
assert mine.guide(step).steps == [step] and mine.main == "spread"
assert mine.set(spread=3, shade=True).draw_again().caption == "0.0 3 True 2"
assert mine.take(step).caption == "2.8 1 False 1" and isinstance(mine.widget, widgets.Widget)
keep("own explorer", mine.figure.axes[0].lines[0].get_ydata())
mine.controls["mean"].value = 1.5
keep("moved by its control", mine.settings["mean"], mine.reset().run().settings["mean"])
mine.figure.savefig("mine.pdf")
assert mine.picture(scale=0.5)[1:4] == mine.still()[1:4] == b"PNG"


def count(figure, n, progress):
    progress(0.5)
    return f"{n}"


patient = Explorer(count, {"n": controls.steps("n", 10, [10, 20])}, slow=True)
patient.controls["n"].value = 20
keep("slow explorer", int(patient.caption), int(patient.run().caption))

for name in [
    *("bootstraps", "composite_null", "confounding", "first_analysis", "grenada", "intervals"),
    *("jobs", "max_p", "planner", "planner_by_simulation", "power_map", "several_mediators"),
    *("size_and_power", "tcga", "threshold"),
]:
    assert callable(getattr(explorers, name))
walk = explorers.null_walk().set(mean=0, n=500)
keep("null walk", [walk.settings[name] for name in ("mean", "n", "sig_level")])

plane = explorers.plane("js", n=200, sig_level=0.1, mean_beta=1, methods=["sobel", "js", "ajs"])
step = Step("A strong α", "The cloud has left.", mean_alpha=3, method="ajs")
keep("plane", list(plane.rates.values()), list(plane.guide(step).take(step).rates.values()))
assert plane.set(n=500).settings["n"] == 500 and plane.caption and plane.figure.axes

# The workbench, from code
bench = Workbench()
bench.source.value, bench.example.value = "example", "JOBS II trial"
bench.analyse()
keep_result("workbench, example", bench.result)

bench = Workbench()
bench.file.path.value = str(SCHOOLS)
for role, value in {"exposure": "x", "mediators": ("m",), "outcome": "score"}.items():
    bench.columns.roles[role].value = value
bench.columns.design.weights.value = "w"
bench.level.value = 0.1
bench.button.click()
keep_result("workbench, file", bench.result)
exec(bench.code, repeated := {})
keep_result("workbench, its code", repeated["result"])
bench.columns.design.cluster.value = "school"
bench.analyse()
keep("workbench, clusters", bench.result.clusters, bench.result.table[["alpha", "beta"]])

bench.source.value = "estimates"
typed = {"alpha": "0.21", "alpha_se": "0.09", "beta": "0.16", "beta_se": "0.11", "n": "250"}
for field, text in typed.items():
    bench.estimates.fields[field].value = text
bench.analyse()
keep_result("workbench, estimates", bench.result)

# Exercises
size = Exercise(0.0025, {0.05: "One accident."}, hint="Again.", praise="Yes.", rel=0.02, near=0)
verdicts = [size.check(answer) for answer in ("0.25%", 0.05, 7)]
assert [verdict.kind for verdict in verdicts] == ["right", "mistake", "wrong"]
assert [verdict.text for verdict in verdicts] == ["Yes.", "One accident.", "Again."]
assert size.check(...) is None and Exercise(("js", True), {}).check(["JS", "yes"]).kind == "right"
larger = Exercise(max, {min: "The other one."}, cases=[(1, 2), (4, 3)])
assert [larger.check(answer).kind for answer in (np.maximum, min)] == ["right", "mistake"]

# The command
assert main(["lab", "course", "--copy-only"]) == 0
assert main(["lab", "course", "--update", "--restore", "03", "--copy-only"]) == 0
assert Path("course/03_max_p.ipynb").exists()
assert main(["reproduce", "4", "--stored", "--output", "cells.csv"]) == 0
assert main(["reproduce", "4", "--stored", "--output", "cells.csv"]) == 2
again = ["--repetitions", "20", "--resampling", "0", "--seed", "1", "--jobs", "1"]
assert main(["reproduce", "4", *again, "--output", "cells.csv", "--overwrite"]) == 0
keep("reproduced", pd.read_csv("cells.csv")[["printed", "ours"]].sum())
assert main(["export", "site", "--only", "appendix", "--student", "--figures", "--overwrite"]) == 0
assert Path("site/index.html").exists() and Path("site/appendix.html").exists()

lines = [f"{json.dumps(name)}: {json.dumps(numbers)}" for name, numbers in found.items()]
Path("numbers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
