"""Rows that were chosen by their outcome, and saying that they were not."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.special import logit

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
QUESTION = "How were the rows sampled?"


@pytest.mark.parametrize("model", ["logistic", "probit", "linear"])
def test_a_cohort_can_say_so_and_is_not_asked_again(study, model):
    tables = [study.assign(m1=np.roll(study.m1, k)) for k in range(2)]
    asked, answered = (
        [am.mediate(table, "x", "m1", "success", model=model, prevalence=given) for table in tables]
        for given in (None, "sample")
    )
    assert QUESTION in repr(asked[0].cautions) and 'prevalence="sample"' in asked[0].cautions[-1]
    assert_frame_equal(answered[0].table, asked[0].table)
    for result in answered[0], answered[0].retest(sig_level=0.1), am.pool(answered):
        assert QUESTION not in repr(result.notes) and result.prevalence is None
    if model == "logistic":
        assert QUESTION not in answered[0].to_html()


def test_other_text_is_refused_with_the_word_that_is_meant(study):
    with pytest.raises(am.InputError, match='give prevalence="sample"'):
        am.mediate(study, "x", "m1", "success", prevalence="cohort")


@pytest.mark.parametrize("weights", [None, "w"])
def test_a_logistic_outcome_keeps_only_the_users_weights(reference, weights):
    data = reference("schools")
    call = data, "x", "m", "success", "age"
    options = {"weights": weights, "cluster": "school", "robust": "CR2", "bootstrap": 20, "seed": 1}
    result, plain = am.mediate(*call, prevalence=0.02, **options), am.mediate(*call, **options)
    beta = ["beta", "beta_se", "beta_df"]
    assert_allclose(result.table[beta], plain.table[beta])
    assert_allclose(result.bootstrap_direct, plain.bootstrap_direct, rtol=1e-3)

    given = data.w if weights else np.ones(len(data))
    share = np.average(data.success, weights=given)
    data["full"] = given * np.where(data.success, 0.02 / share, 0.98 / (1 - share))
    weighted, alpha = am.mediate(*call, **options | {"weights": "full"}), ["alpha", "alpha_se"]
    assert_allclose(result.table[alpha], weighted.table[alpha])
    moved = result.outcome_model.params - plain.outcome_model.params
    assert_allclose(moved, [logit(0.02) - logit(share), 0, 0, 0], atol=1e-6)

    probit = am.mediate(*call, model="probit", weights=weights, prevalence=0.02)
    assert_allclose(
        probit.table[beta], am.mediate(*call, model="probit", weights="full").table[beta]
    )
