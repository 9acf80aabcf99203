"""Rows that were chosen by their outcome, and saying that they were not."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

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
