"""Tables that are not plain pandas ones give the results of the same columns in pandas."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import adjmed_lite as am
from tests.calls import analyse, simulated

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
DATA = simulated(covariates=0).assign(school=np.arange(400) % 40)


class Columns:
    """Like a polars table where pyarrow is not installed."""

    def __init__(self, table):
        self.columns, self._table = list(table), table

    def __getitem__(self, name):
        return self._table[name].array

    def to_pandas(self):
        raise ModuleNotFoundError("No module named 'pyarrow'")


def big_endian(table):
    return table.astype({name: dtype.newbyteorder(">") for name, dtype in table.dtypes.items()})


FORMS = {
    "to_pandas": lambda table: SimpleNamespace(to_pandas=lambda: table),
    "named columns": Columns,
    "records": lambda table: table.to_records(index=False),
    "big-endian": big_endian,
    "big-endian records": lambda table: big_endian(table).to_records(index=False),
    "big-endian dict": lambda table: {k: v.to_numpy() for k, v in big_endian(table).items()},
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_table_serves_for_rows_and_for_a_matrix(form):
    for options in ({}, {"cluster": "school"}):
        found, expected = analyse(form(DATA), **options), analyse(DATA, **options)
        assert_frame_equal(found.table, expected.table)
        assert found.notes == expected.notes
    matrix = form(DATA[["x", "m", "y"]].cov().reset_index(drop=True))
    assert_frame_equal(am.from_covariance(matrix, 400, "x", "m", "y").table, analyse(DATA).table)


def test_the_r_functions_take_them_too():
    for mediators in (Columns(DATA[["m"]]), big_endian(DATA[["m"]]).to_numpy()):
        assert am.AJS(DATA.x, mediators, DATA.y)["P_AJS"] == analyse(DATA).table.p_ajs.iloc[0]


def test_the_users_table_keeps_its_byte_order_and_its_labels_are_read():
    data = big_endian(DATA.assign(x=1 + (DATA.x > 0)))
    data.attrs["value_labels"] = {"x": {1: "Yes", 2: "No"}}
    assert analyse(data).directions["x"] == "Yes vs No"
    assert not any(dtype.isnative for dtype in data.dtypes)


def test_masked_values_are_missing_and_categories_keep_their_order():
    records = np.ma.array(DATA.to_records(index=False))
    records["m"][:7] = np.ma.masked
    assert_frame_equal(analyse(records).table, analyse(DATA[7:]).table)
    dose = pd.Categorical(np.where(DATA.x > 0, "b", "z"), ["z", "b"])
    assert analyse(Columns(DATA.assign(x=dose))).positive["x"] == "b"


@pytest.mark.parametrize(
    "data", ["study.csv", DATA.to_numpy(), DATA.m, SimpleNamespace(columns="x")]
)
def test_what_has_no_named_columns_is_refused(data):
    with pytest.raises(am.InputError, match="must be a table with named columns"):
        analyse(data)
