"""The figures that lesson 19 quotes, and its shortcuts against longer ways round."""

import numpy as np
import pytest
from lifelines import CoxPHFitter

import adjmed_lite as am


def points(share):
    return f"{100 * share:.1f}".replace("-", "−")


def test_the_effects_on_employment(lesson):
    text = lesson("19")
    natural = text.names["natural"]
    total, indirect = (map(points, natural.loc[name]) for name in ["total", "indirect"])
    text.says(
        f"was {text.names['alpha'] * text.names['beta']:.3f} in log odds",
        "from {0:.1%} to {2:.1%}".format(*text.names["worlds"].mean()),
        "by {} percentage points ({} to {})".format(*total),
        "{} of them ({} to {})".format(*indirect),
        f"it would be {natural.estimate['indirect'] / natural.estimate['total']:.0%}",
        f"{natural.estimate['indirect']:.4f} out of {natural.estimate['total']:.3f}",
    )
    by_hand = text.names["direct"], text.names["indirect"]
    assert natural.estimate[:2].tolist() == pytest.approx(by_hand)
    assert round(1000 * natural.estimate["indirect"]) == 4
    assert natural.loc["proportion"].isna().all()


def test_the_shift_misses_a_yes_or_no_mediator(lesson):
    text = lesson("19")
    truth, shift, regression = (text.names[n] for n in ("truth", "by_shift", "by_regression"))
    text.says(f"finds {points(shift.estimate)} points where the truth is {points(truth)}")
    assert shift.high < regression.low < truth < regression.high
    assert regression.estimate == pytest.approx(text.names["by_hand"], rel=1e-4)
    assert text.names["trial"].natural_effects().attrs["method"] == "regression"


def test_the_effects_on_survival(lesson):
    text = lesson("19")
    large = text.names["curves"].loc[5].iloc[-1]
    lost = -text.names["five_years"]
    estimate, high, low = map(points, lost.loc["indirect"])
    text.says(
        f"is {points(lost.estimate['total'])} percentage points lower, at {large:.0%}",
        f"{estimate} ({low} to {high}) go by way",
        f"It is {points(text.names['_later']['indirect'] / 100)} points",
    )
    assert np.allclose(np.diff(text.names["curves"].loc[5]), -lost.estimate[:2])
    assert text.names["women"].size_cm.quantile([0.75, 0.25]).tolist() == [3.5, 2]


def five_year_effects(rows):
    """By Newton's method and Breslow's baseline. The rows run from late to early."""
    x, (years, event) = rows[:, :-2], rows[:, -2:].T  # x ends with size and nodes
    last_tied = np.searchsorted(-years, -years, side="right") - 1
    slopes = np.zeros(x.shape[1])
    for step in [0.5, 0.5, 1, 1, 1]:  # a whole step from zero can overshoot
        hazard = np.exp(x @ slopes)
        at_risk = hazard.cumsum()[last_tied]
        means = (hazard[:, None] * x).cumsum(axis=0)[last_tied] / at_risk[:, None]
        exposure = (event / at_risk)[::-1].cumsum()[::-1] * hazard
        information = (x.T * exposure) @ x - (means.T * event) @ means
        slopes += step * np.linalg.solve(information, event @ (x - means))
    baseline = np.sum(event * (years <= 5) / at_risk)
    alpha = np.linalg.lstsq(np.c_[np.ones(len(x)), x[:, :-1]], x[:, -1])[0][-1]
    size, nodes, rest = x[:, -2], x[:, -1], x[:, :-2] @ slopes[:-2]
    one, two, three = (
        np.exp(
            -baseline * np.exp(rest + slopes[-2] * a + slopes[-1] * (nodes + alpha * (b - size)))
        )
        for a, b in [(2, 2), (3.5, 2), (3.5, 3.5)]
    )
    return np.mean([two - one, three - two, three - one], axis=1)


def test_the_survival_intervals_agree_with_a_bootstrap_that_refits_everything(lesson):
    names = lesson("19").names
    women = names["women"].sort_values("years", ascending=False)
    women = women.assign(pre=women.menostat == "Pre", treated=women.horTh == "yes")
    rows = women[["age", "pre", "treated", "size_cm", "log_nodes", "years", "cens"]].to_numpy(float)
    assert five_year_effects(rows) == pytest.approx(names["five_years"].estimate.values, abs=2e-4)
    chosen = np.sort(np.random.default_rng(1).integers(len(rows), size=(1000, len(rows))))
    ends = np.quantile([five_year_effects(rows[some]) for some in chosen], [0.025, 0.975], axis=0)
    assert ends == pytest.approx(names["five_years"][["low", "high"]].values.T, abs=0.006)


def test_the_survival_function_takes_another_study(lesson):
    survival_effects = lesson("19").names["survival_effects"]
    scenario = am.Scenario(model="cox", n=400, alpha=[0.5, 0.3], beta=[0.4, -0.2], covariates=0)
    data = scenario.sample(seed=1)
    alphas = am.mediate(data, "x", ["m1", "m2"], "y", event="event").table.alpha
    at, cox = data.y.median(), CoxPHFitter().fit(data, "y", "event")

    def survival(a, b):
        moved = {name: data[name] + alpha * (b - data.x) for name, alpha in alphas.items()}
        return cox.predict_survival_function(data.assign(x=a, **moved), times=[at]).values.mean()

    renamed = data.rename(columns={"x": "the dose"})
    found = survival_effects(renamed, "the dose", ["m1", "m2"], [], "y", "event", (1, 0), at)
    assert found.estimate["indirect"] == pytest.approx(survival(1, 1) - survival(1, 0))
    assert found.estimate["total"] == pytest.approx(survival(1, 1) - survival(0, 0))
    assert (found.low < found.estimate).all() and (found.estimate < found.high).all()
    with pytest.raises(ValueError, match="within the follow-up"):
        survival_effects(data, "x", ["m1"], [], "y", "event", (1, 0), 2 * data.y.max())
    with pytest.raises(ValueError, match="Code the event as 1"):
        survival_effects(
            data.assign(event=data.event + 1), "x", ["m1"], [], "y", "event", (1, 0), at
        )


def test_standardising_is_the_analysis_of_a_rescaled_outcome(lesson):
    text = lesson("19")
    jobs, (effect, low, high) = text.names["jobs"], text.names["standardised"]
    text.says(f"by {-effect:.2f} SD", f"as much as {-low:.2f}")
    jobs = jobs.assign(depress2=jobs.depress2 / jobs.depress2.std())
    table = am.mediate(jobs, "treat", ["job_seek"], "depress2", am.datasets.JOBS_COVARIATES).table
    assert np.allclose(table[["effect", "profile_low", "profile_high"]], [effect, low, high])
    assert np.allclose(table.p_js, text.names["depression"].table.p_js)
    assert high > 0


def test_the_simulated_trials_behave_as_rows_of_data(lesson):
    n, x = 200, np.tile([-0.5, 0.5], 100)
    errors = np.random.default_rng(2).normal(size=(2, 4000, n))
    m = 0.5 * x + errors[0]
    y = 0.15 * x + 0.3 * m + errors[1]
    alpha, total = m @ x / (x @ x), y @ x / (x @ x)
    residuals = m - m.mean(axis=1, keepdims=True) - np.outer(alpha, x)
    indirect = alpha * np.vecdot(residuals, y) / np.vecdot(residuals, residuals)
    shortcut, shortcut_total = lesson("19").names["trials"](n, 0.15)
    quartiles = [0.25, 0.5, 0.75]
    assert shortcut.std() == pytest.approx(indirect.std(), rel=0.05)
    assert np.quantile(shortcut / shortcut_total, quartiles) == pytest.approx(
        np.quantile(indirect / total, quartiles), abs=0.03
    )
    assert am.rejection_probability("js", 0.5 * n**0.5 / 2, 0.3 * n**0.5) > 0.9


def test_the_risks_of_the_first_exercise(lesson):
    text = lesson("19")
    text.says(f"{text.names['_two']:.1f}% in world 2 and {text.names['_three']:.1f}% in world 3")
    text.says(f"The gap is {text.names['_three'] - text.names['_two']:.1f} points")
