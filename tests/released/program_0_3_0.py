"""A program written against version 0.3.0, as a user might have. It must never be edited.

It writes the numbers that it finds to numbers.json, in the folder where it runs. It leaves out
those that 0.3.0 got wrong: the natural effects of a yes/no mediator, β in a case-control sample,
and the total effect's interval in any design but the plainest.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from lifelines import CoxPHFitter, WeibullAFTFitter

import adjmed_lite as am
from adjmed_lite import explorers, plots
from adjmed_lite.cli import main
from adjmed_lite.course.exercises import Exercise
from adjmed_lite.explorers import Step, Workbench, what_if
from adjmed_lite.explorers.drawing import fallback
from adjmed_lite.plots.style import ACCENT, GREY, INK, LOOKS, dot, guide, percent

DATA = Path(__file__).parents[1] / "data"
COLUMNS = [
    *("alpha", "alpha_se", "beta", "beta_se", "effect", "effect_se", "adjusted"),
    *("p_sobel", "p_js", "p_asobel", "p_ajs", "p_augmented_lr", "profile_low", "profile_high"),
    *("p_alpha", "p_beta"),
]
found = {}


def keep(name, *values):
    found[name] = [float(number) for value in values for number in np.ravel(value)]


def keep_result(name, result):
    assert isinstance(result, am.Result) and str(result) and result._repr_html_()
    assert all(isinstance(text, str) for text in [*result.cautions, *result.notes])
    degrees = result.table[["alpha_df", "beta_df"]]
    keep(name, result.table[COLUMNS], 1 / degrees, result.n, result.threshold)
    return result


def keep_sizes(name, sizes):
    assert list(sizes.index) == ["direct", "indirect", "total", "proportion"]
    assert list(sizes.columns) == ["estimate", "low", "high"]
    assert sizes.attrs["summary"] and all(isinstance(note, str) for note in sizes.attrs["notes"])
    keep(f"{name}: natural effects", sizes.estimate[:3])
    return sizes


# Small-sample errors for clusters, and the size of the effect
schools = am.read_table(DATA / "schools.csv")
outcomes = {
    "linear": {"outcome": "score"},
    "logistic": {"outcome": "success"},
    "probit": {"outcome": "success", "model": "probit"},
    "cox": {"outcome": "months", "event": "died"},
}
designs = {
    "plain": {},
    "weights": {"weights": "w"},
    "CR2": {"cluster": "school", "robust": "CR2"},
    "CR2 and weights": {"cluster": "school", "robust": "CR2", "weights": "w"},
}
results = {}
for model, outcome in outcomes.items():
    for design, options in designs.items():
        name = f"{model}, {design}"
        result = am.mediate(schools, "x", "m", covariates="age", **outcome, **options)
        results[name] = keep_result(name, result)
        if model != "cox":
            sizes = keep_sizes(name, result.natural_effects())
            if design == "plain":
                keep(f"{name}: intervals", sizes.loc[["direct", "indirect"], ["low", "high"]])

clustered = results["linear, CR2"]
keep("CR2's fits", clustered.outcome_model.bse["m"], clustered.mediator_models["m"].bse["x"])
keep("CR2's effects", clustered.effects.estimate, clustered.clusters)
by_age = am.mediate(schools, "age", ["m", "visits"], "success")
keep_sizes("quartiles", by_age.natural_effects())
keep_sizes("chosen values", by_age.natural_effects((12, 10), draws=500, seed=3))
keep_sizes("by keyword", by_age.natural_effects(between=(10, 12)))
arm = sorted(set(schools.arm) - {"usual"})[0]
arms = am.mediate(schools, "arm", "m", "score", contrast=(arm, "usual"))
keep_sizes("arms", arms.natural_effects())
matrix = am.from_covariance(schools[["x", "m", "score"]].cov(), len(schools), "x", "m", "score")
keep_sizes("matrix", matrix.natural_effects())
by_age.to_html("by_age.html", primary="js", between=(12, 10))
assert all(f'id="{name}"' in by_age.to_html() for name in ("paths", "indirect", "other-methods"))

# The same people twice, cases and controls, and imputed copies
crossover = am.read_table(DATA / "crossover.csv")
within = keep_result("within", am.mediate(crossover, "x", "m", "y", "sleep", within="participant"))
keep_sizes("within", within.natural_effects())
keep("within's fits", within.outcome_model.params["m"], within.rows_dropped)
wider = crossover.assign(clinic=crossover.participant % 15)
nested = am.mediate(wider, "x", "m", "y", within="participant", cluster="clinic")
keep_result("within clinics", nested)
resampled = am.mediate(crossover, "x", "m", "y", within="participant", bootstrap=200, seed=1)
keep("people resampled", resampled.table[["bootstrap_low", "bootstrap_high"]])

chosen = am.mediate(schools, "x", "m", "success", "age", prevalence=0.05)
keep("prevalence", chosen.table.alpha, chosen.significant("js"), chosen.n)
assert chosen.natural_effects().estimate["indirect"] > 0

stacked = am.read_table(DATA / "imputations.csv")
copies = stacked[stacked["Imputation_"] > 0].groupby("Imputation_")
pooled = keep_result("pooled", am.pool(am.mediate(copy, "x", "m", "y") for _, copy in copies))
keep("copies", [copy.table.beta for copy in pooled.copies], pooled.effects.estimate)
keep_sizes("pooled", pooled.natural_effects())
keep_result("pooled, retested", pooled.retest(sig_level=0.1, threshold=1))
typed = [am.from_estimates(0.3, 0.1, beta, 0.1, n=200) for beta in (0.18, 0.2, 0.25)]
keep_result("pooled estimates", am.pool(typed))

# Fitted models
first = smf.ols("m ~ x", schools).fit()
by_school = {"cov_type": "cluster", "cov_kwds": {"groups": pd.factorize(schools.school)[0]}}
times = schools[["months", "died", "m", "x"]]
counts = sm.families.NegativeBinomial(alpha=0.5)
seconds = {
    "weighted": smf.wls("score ~ m + x", schools, weights=schools.w).fit(),
    "resistant": smf.rlm("score ~ m + x", schools).fit(),
    "probit": smf.probit("success ~ m + x", schools).fit(disp=0),
    "counts": smf.glm("visits ~ m + x", schools, family=counts).fit(),
    "PHReg": smf.phreg("months ~ m + x", schools, status=schools.died, ties="efron").fit(),
    "Cox": CoxPHFitter().fit(times, "months", "died"),
}
for name, second in seconds.items():
    keep_result(f"fits, {name}", am.from_models(first, second))
weibull = am.from_models(first, WeibullAFTFitter().fit(times, "months", "died"))
keep("fits, Weibull", weibull.table[["beta", "beta_se"]].round(3), weibull.events is None)
robust = [smf.ols(formula, schools).fit(**by_school) for formula in ("m ~ x", "score ~ m + x")]
keep_result("fits, clustered", am.from_models(*robust))
mixed = [smf.mixedlm(f, schools, groups="school").fit() for f in ("m ~ x", "score ~ m + x")]
keep("fits, mixed", am.from_models(*mixed).table[["alpha", "beta", "beta_df"]].round(3))
both = [first, smf.ols("visits ~ x", schools).fit()]
keep_result("fits, two", am.from_models(both, smf.ols("score ~ m + visits + x", schools).fit()))

# Directions, and plans
worded = schools.assign(x=schools.x.map({0: "Never exposed", 1: "Smoker"}))
smoking = am.mediate(worded, "x", "m", "score")
assert smoking.positive["x"] == "Smoker" and smoking.directions
keep_result("reversed", am.mediate(worded, "x", "m", "score", positive={"x": "Never exposed"}))
power = am.power_at(am.Scenario(model="logistic", n=150, alpha=0.3, beta=0.4), "js", seed=1)
keep("simulated power", power, power.mc_error)

# What if
mine = what_if(results["linear, plain"])
assert all(isinstance(note, str) for note in mine.notes) and mine.caption and mine.figure.axes
keep("what if", *(mine.settings[name] for name in ("n", "sig_level", "rho", "reliability")))
step = Step("A confounder", "Notice this.", rho=0.3)
assert mine.guide(step).take(step).settings["rho"] == 0.3
assert mine.set(sig_level=0.01, threshold="λₙ", reliability=0.8).caption
several = explorers.what_if(by_age, mediator="visits", bonferroni=True)
assert several.settings["mediator"] == "visits" and several.settings["bonferroni"]
keep("what if, clusters", what_if(clustered).settings["n"], "rho" in what_if(typed[0]).settings)

# The workbench, from code
bench = Workbench()
bench.file.path.value = str(DATA / "schools.csv")
for role, value in {"exposure": "x", "mediators": ("m",), "outcome": "score"}.items():
    bench.columns.roles[role].value = value
bench.analyse()
keep_result("workbench, no answer", bench.result)
bench.columns.design.cluster.value = "school"
bench.analyse()
keep_result("workbench, clusters", bench.result)
exec(bench.code, repeated := {})
keep_result("workbench, its code", repeated["result"])
assert bench.what_if.settings["n"] == 30

# What the lessons draw with, their exercises, and the command
assert all([ACCENT, GREY, INK, LOOKS["js"].colour]) and all(map(callable, [dot, guide, percent]))
assert plots.forest(pooled) and plots.sensitivity(results["linear, plain"])
assert fallback.reason() is None or fallback.reason()
assert Exercise(0.0025, {0.05: "One accident."}).check("0.25%").kind == "right"
assert main(["lab", "course", "--restore", "19", "--copy-only"]) == 0
assert list(Path("course").glob("19_*.ipynb"))

lines = [f"{json.dumps(name)}: {json.dumps(numbers)}" for name, numbers in found.items()]
Path("numbers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
