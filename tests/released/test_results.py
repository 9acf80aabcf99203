"""Results that a release pickled open whole. `tests/data/released/make_results.py` made them."""

import gzip
import json
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import adjmed_lite as am
from adjmed_lite import released
from adjmed_lite.explorers import what_if
from adjmed_lite.report.caution_texts import SENTENCES
from tests.data.released import make_results

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
STORED = {
    (path.parent.name, name): pair
    for path in sorted(Path(make_results.__file__).parent.glob("*/results.pickle.gz"))
    for name, pair in pickle.loads(gzip.decompress(path.read_bytes())).items()
}


def opened(release, name):
    return pickle.loads(STORED[release, name][0])


def assert_holds(table, columns):
    assert_allclose(table[list(columns)].astype(float), pd.DataFrame(columns, dtype=float), 1e-6)


def test_every_release_has_its_results():
    assert {release for release, _ in STORED} == set(released.NEXT_FIELD) and len(STORED) == 32


@pytest.mark.parametrize(("release", "name"), STORED)
def test_a_stored_result_keeps_its_numbers_and_shows_retests_and_saves(release, name, tmp_path):
    result, said = opened(release, name), STORED[release, name][1]
    assert_holds(result.table, said["table"])
    assert_holds(result.effects, said["effects"])
    retested = result.retest(sig_level=0.2, threshold=1)
    assert_holds(retested.table, said["retested"])
    assert list(result.table) == list(retested.table)
    assert set(said["notes"]) < set(result.notes) and len(result.doubts) == said["doubts"]

    again = pickle.loads(pickle.dumps(result))
    assert repr(again) == repr(result) and again._repr_html_() == result._repr_html_()
    assert repr(result).count(f"Version {release} stored this result") == 1
    result.to_csv(tmp_path / "table.csv")
    assert_holds(pd.read_csv(tmp_path / "table.csv"), said["table"])
    if result.source in ("rows", "models") and not result.copies:
        exposure = "arm[high]" if result.contrast else "x"
        fits = am.from_models(result.mediator_models, result.outcome_model, exposure)
        assert_allclose(fits.paths, result.paths, rtol=1e-4)


@pytest.mark.parametrize(
    ("release", "name"),
    [
        *(("0.1.0", name) for name in ("logistic", "bootstrap", "covariance")),
        *(("0.2.0", name) for name in ("cox", "clustered", "arms", "models")),
        *(("0.3.0", name) for name in ("ratio", "within", "prevalence", "pooled")),
    ],
)
def test_its_report_is_written(release, name, tmp_path):
    opened(release, name).to_html(tmp_path / "report.html")
    assert f"Version {release} stored" in (tmp_path / "report.html").read_text("utf-8")
    plt.close("all")


@pytest.fixture(scope="module")
def today():
    return dict(make_results.results())


@pytest.mark.parametrize(("release", "name"), STORED)
def test_its_natural_effects_are_todays_or_it_says_why_not(release, name, today):
    result = opened(release, name)
    if result.model == "cox" or result.source in ("estimates", "models"):
        with pytest.raises(am.InputError, match="Cox|use mediate"):
            result.natural_effects()
    elif release != "0.3.0":
        with pytest.raises(am.InputError, match="stored by an earlier version"):
            result.natural_effects()
    elif name == "prevalence":  # 0.3.0 weighed the outcome's model too, and its β stands
        sizes = result.natural_effects(draws=100).estimate
        assert 0 < sizes["indirect"] < 0.05 and np.isfinite(sizes["direct"])
    else:
        found, expected = (each.natural_effects(draws=100) for each in (result, today[name]))
        assert_allclose(found.estimate[:3], expected.estimate[:3], rtol=1e-6)


@pytest.mark.parametrize(
    ("release", "name"), [("0.1.0", "linear"), ("0.2.0", "clustered"), ("0.3.0", "pooled")]
)
def test_what_if_offers_the_biases_only_where_the_rows_were_kept(release, name):
    explorer = what_if(opened(release, name))
    assert explorer.set(sig_level=0.01).caption
    assert ("reliability" in explorer.settings) == (release == "0.3.0")


@pytest.mark.parametrize("release", released.NEXT_FIELD)
def test_its_first_line_says_which_way_it_points(release):
    assert "yes" in repr(opened(release, "logistic")).splitlines()[0]
    assert "(event: 1 in died)" in repr(opened(release, "cox")).splitlines()[0]


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_a_caution_whose_sentence_has_gone_keeps_its_releases_words(release, monkeypatch):
    monkeypatch.delitem(SENTENCES, "no_exposure")
    (caution,) = opened(release, "models").cautions
    sentence = json.loads(released.CAUTIONS.read_bytes())[release]["no_exposure"]
    assert caution.startswith(sentence.format(name="x")) and release in caution


def test_a_column_that_the_user_added_to_the_table_stays():
    state = vars(opened("0.2.0", "linear")).copy()
    state["table"] = state["table"].drop(columns="p_beta").assign(mine="seen")
    del state["basis"]
    result = object.__new__(am.Result)
    result.__setstate__(state)
    assert list(result.table)[-4:] == ["p_beta", "alpha_df", "beta_df", "mine"]


def test_todays_results_are_pickled_unchanged(today):
    data = make_results.simulated()
    fits = smf.ols("m ~ x", data).fit(), smf.logit("died ~ m + x", data).fit(disp=False)
    for result in [*today.values(), am.from_models(*fits, prevalence="sample")]:
        again = pickle.loads(pickle.dumps(result))
        assert repr(again) == repr(result) and "stored this result" not in repr(again)
        assert_frame_equal(again.table, result.table)
