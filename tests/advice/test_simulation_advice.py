"""What the simulations, the planner and the paper's reproduction advise."""

import numpy as np
import pytest
from scipy.stats import norm

import adjmed_lite as am
from adjmed_lite import paper
from adjmed_lite.paper.reproduction import design_groups, run_cells
from adjmed_lite.simulation.planning import mean_statistics
from tests.advice.following import follows

SURE = am.Scenario(n=60, alpha=1.5, beta=1, covariates=0)  # every test rejects


def power(study):
    return study.rejections("js", None).mean(axis=0)


@follows("simulate needs a Scenario", "power_at needs a Scenario")
def test_the_scenario_that_is_suggested(advice):
    call = getattr(am, advice.key.split()[0])
    advice.comes(call, 200)
    scenario = advice.run("Scenario(")
    found = advice.goes(call, scenario, seed=1)
    by_simulation = power(am.simulate(scenario, 5000, seed=2)).item()
    assert (power(found).item() if call is am.simulate else found) == pytest.approx(
        by_simulation, abs=0.03
    )


@follows("Power is planned for one mediator")
def test_power_for_several_mediators(advice):
    scenario = am.Scenario(n=200, alpha=(2, 0), beta=(1, 1))
    advice.comes(am.power_at, scenario)
    study = advice.goes(advice.named("simulate"), scenario, 4000, seed=1)
    assert power(study) == pytest.approx([1, 0.05], abs=0.012)


@follows("Only a linear outcome has a formula")
def test_the_mean_statistics_of_a_logistic_outcome(advice):
    scenario = am.Scenario(model="logistic", n=200, alpha=0, beta=0)
    advice.comes(mean_statistics, scenario)
    study = advice.goes(advice.named("simulate"), scenario, 200, seed=1)
    assert abs(study.paths.t_beta.mean()) < 3 / np.sqrt(200)


@follows("sample_size takes no argument")
def test_a_field_of_scenario_is_accepted(advice):
    advice.comes(am.sample_size, 0.1, 2, covariate=0)
    assert "covariates" in advice.named("Scenario").__dataclass_fields__
    n = advice.goes(am.sample_size, 0.1, 2, covariates=0)
    data = am.Scenario(n=100_000, covariates=0).sample(1)
    assert n == pytest.approx((norm.ppf([0.975, 0.8]).sum() / 0.1) ** 2 / data.x.var(), rel=0.02)


@follows("n_jobs must be a number of workers")
def test_a_number_of_workers(advice):
    advice.comes(am.simulate, SURE, 50, n_jobs=0)
    assert power(advice.goes(am.simulate, SURE, 50, seed=1, **advice.fill(n_jobs=1))) == 1


@follows("or raise memory_limit")
def test_fewer_repetitions_or_more_memory(advice):
    advice.comes(am.simulate, SURE, 2000, memory_limit=1e-4)
    for change in ({"repetitions": 50}, {"memory_limit": 1}):
        options = {"repetitions": 2000, "memory_limit": 1e-4} | advice.fill(**change)
        assert power(advice.goes(am.simulate, SURE, seed=1, **options)) > 0.99


@follows("confounder must be two numbers")
def test_a_confounder(advice):
    advice.comes(am.Scenario, confounder=0.5)
    design = {"n": 20_000, "alpha": 0, "beta": 0, "covariates": 0}
    data = advice.goes(am.Scenario, **design, confounder=(1, 0.5)).sample(1)
    assert data.m1.cov(data.y) == pytest.approx(0.5, abs=0.04)


@follows("This study has no resamples")
def test_a_study_with_resamples(advice):
    advice.comes(am.simulate(SURE, 3, seed=1).rejections, "bootstrap")
    study = advice.named("simulate")(SURE, 3, seed=1, **advice.options)
    assert advice.goes(study.rejections, "bootstrap").all()


@follows('Use rejections("bootstrap")')
def test_rejections_in_place_of_p_values(advice):
    study = am.simulate(SURE, 3, seed=1, bootstrap=100)
    advice.comes(study.p_values, "bootstrap")
    assert advice.goes(advice.run, "rejections(", rejections=study.rejections).all()


@follows("The bootstrap gives no p-value: use")
@pytest.mark.parametrize("of", ["study", "result"])
def test_a_correction_that_suits_the_bootstrap(advice, of):
    scenario = am.Scenario(n=100, alpha=(1.5, 0), beta=(1, 0))
    if of == "study":
        verdicts = am.simulate(scenario, 1, seed=1, bootstrap=200).rejections
    else:
        result = am.mediate(scenario.sample(1), "x", ["m1", "m2"], "y", bootstrap=200, seed=1)
        verdicts = result.significant
    advice.comes(verdicts, "bootstrap", "holm")
    for options in (advice.options, {"correction": advice.read(r"or (\w+)")}):
        assert np.ravel(advice.goes(verdicts, "bootstrap", **options)).tolist() == [1, 0]


@follows("Split them with design_groups")
def test_cells_of_several_designs(advice):
    cells = paper.printed("1").query("method == 'js'")
    advice.comes(run_cells, cells, 2000)
    found = advice.goes(run_cells, design_groups(cells)[0], 2000)
    assert found.ours.tolist() == pytest.approx(found.printed.tolist(), abs=0.01)
