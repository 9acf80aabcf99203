"""Formulas name a numbered column as Q(3)."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import adjmed_lite as am


def test_an_exposure_that_is_named_by_a_number_is_found_in_the_outcomes_model():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 3)).cumsum(axis=1))
    first = smf.ols("Q(1) ~ Q(0)", data).fit()
    whole, without = (smf.ols(f"Q(2) ~ Q(1){more}", data).fit() for more in (" + Q(0)", ""))
    result = am.from_models(first, whole, alpha="Q(0)", beta="Q(1)")
    assert not result.doubts
    np.testing.assert_allclose(result.table.p_js, am.mediate(data, 0, 1, 2).table.p_js)
    with pytest.warns(am.MediationWarning, match="no term for the exposure"):
        result = am.from_models(first, without, alpha="Q(0)", beta="Q(1)")
    assert "no_exposure" in {doubt.kind for doubt in result.doubts}
