"""R, SPSS, Stata and SAS files say what their columns are, and are believed."""

import builtins
import datetime
import gzip
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from pandas.testing import assert_frame_equal

from adjmed_lite.errors import InputError
from adjmed_lite.reading import read_table, sheet_names

DATA = Path(__file__).parents[1] / "data" / "reading"
# Texts that the reader of text files would merge, blank or take for numbers.
TEXTS = ["AA", "Aa", "aa", "NA", "n/a", ".", "*", "007", "1,5", "no.", "no", "a  b", "TRUE"]
LABELS = {1: "low", 2: "NA", 3: "Low"}


def random_frame(rng):
    rows, columns = rng.integers(2, 40), {}
    for copy in range(8):
        drawn = {
            "INT": rng.integers(-100, 100, rows) * 10 ** rng.integers(0, 7),
            "REAL": rng.normal(size=rows) * 10.0 ** rng.integers(-9, 9),
            "CODE": rng.integers(1, 4, rows),
            "TEXT": rng.choice(rng.choice(TEXTS, 4), rows).astype(object),
        }
        for kind, values in drawn.items():
            gaps = rng.random(rows) < rng.choice([0, 0.1, 0.9])
            gaps[rng.integers(rows)] = False
            columns[f"{kind}{copy}"] = pd.Series(values).mask(gaps)
    return pd.DataFrame(columns)


def write(frame, path):
    labels = dict.fromkeys(frame.filter(like="CODE"), LABELS)
    integers = frame.astype(dict.fromkeys(frame.filter(regex="INT|CODE"), "Int32"))
    blanks = dict.fromkeys(frame.filter(like="TEXT"), "")
    match path.suffix:
        case ".sav" | ".zsav":
            pyreadstat.write_sav(
                frame, path, compress=path.suffix == ".zsav", variable_value_labels=labels
            )
        case ".por":
            pyreadstat.write_por(frame.fillna(blanks), path)
        case ".xpt":
            pyreadstat.write_xport(frame, path)
        case ".dta":
            integers.fillna(blanks).to_stata(path, write_index=False, value_labels=labels)
        case ".rds":
            rdata.write_rds(path, integers.astype(dict.fromkeys(blanks, "string")))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ending", ["sav", "zsav", "por", "dta", "xpt", "rds"])
def test_types_values_and_gaps_survive_a_round_trip(tmp_path, ending, seed):
    frame = random_frame(np.random.default_rng([seed, *ending.encode()]))
    write(frame, path := tmp_path / f"a.{ending}")
    table = read_table(path)
    # A portable file holds its numbers in base 30.
    assert_frame_equal(table, frame, check_exact=False, rtol=1e-12 * (ending == "por"), atol=0)
    if ending in ("sav", "zsav", "dta"):
        assert table.attrs["value_labels"] == {
            name: {code: LABELS[code] for code in codes.dropna()}
            for name, codes in frame.filter(like="CODE").items()
        }


@pytest.mark.parametrize("seed", range(10))
def test_factors_survive_a_round_trip(read, tmp_path, seed):
    rng = np.random.default_rng(seed)
    levels = rng.permutation(TEXTS)[: rng.integers(1, 14)].tolist()
    codes = rng.permutation([*range(len(levels)), *rng.integers(-1, len(levels), 30)])
    frame = pd.DataFrame({"f": pd.Categorical.from_codes(codes, levels)})
    rdata.write_rds(path := tmp_path / "a.rds", frame)
    assert_frame_equal(read(path.read_bytes()), frame)


def test_integers_with_gaps_are_numbers():
    age = read_table(DATA / "integer_gaps.dta")["age"]
    assert age.equals(pd.read_stata(DATA / "integer_gaps.dta")["age"].astype(float))
    assert age.isna().sum() == 2


def test_declared_levels_stay_unless_the_caller_says_otherwise(read):
    data = (DATA / "factor_levels.rds").read_bytes()
    table = read(data)
    assert table["genotype"].cat.categories.tolist() == ["aa", "Aa", "AA"]
    assert table["region"].cat.categories.tolist() == ["AF", "AS", "EU", "NA"]
    assert "declares 'NA' to be a value" in table.attrs["text"]
    table = read(data, missing=["NA"], merge_spellings=True)
    assert [table[name].cat.categories.size for name in ("genotype", "region")] == [1, 3]


def test_workspace_with_a_fitted_model():
    table = read_table(DATA / "workspace_with_model.RData")
    assert table.shape == (60, 3) and table.attrs["detected"]["sheet"] == "d"
    assert_frame_equal(table, read_table(DATA / "trial.xpt"))


def test_r_classes_in_a_crowded_workspace(read):
    table = read((DATA / "types.RData").read_bytes())
    assert table.astype(object).where(table.notna(), None).to_dict("list") == {
        "sequence": [1, 2, 3],
        "day": ["2024-01-03", None, None],
        "at": ["2024-07-01 00:30:00", None, "2024-01-01 12:00:00"],
        "wait": [90, None, 2000],
        "clock": [30, None, 90_000],
        "id": [9007199254740993, None, -5],
        "digits": ["1", None, "3"],
        "sorted": [1, 2, 3],
        "scaled": [-1, 0, 1],
        "mood": [1, 2, None],
        "agree": [1, None, None],
        "sex": ["m", "f", None],
    }
    assert table.attrs["value_labels"] == {
        "mood": {1: "low", 2: "high"},
        "agree": {1: "yes"},
        "sex": {"m": "male", "f": "female"},
    }
    for words in ("number of minutes", "number of seconds", "Europe/Berlin", "Left out 'grid'"):
        assert words in table.attrs["text"]


def test_duration_is_a_number_with_its_unit():
    table = read_table(DATA / "duration.sav")
    assert table["wait"][:2].tolist() == [55_060, 25_011]
    assert "'wait' is a time or duration, read as a number of seconds" in table.attrs["notes"][1]


@pytest.mark.parametrize(
    ("writer", "origin", "formats", "units"),
    [
        ("write_sav", (1582, 10, 14), ["EDATE10", "DATETIME20", "DTIME11"], [1, 1, 1]),
        ("write_dta", (1960, 1, 1), ["%tdDD/NN/CCYY", "%tc", "%tcHH:MM"], [86_400, 1e-3, 1e-3]),
        ("write_xport", (1960, 1, 1), ["DDMMYY10.", "DATETIME20.", "TIME8."], [86_400, 1, 1]),
    ],
)
def test_an_impossible_date_costs_one_cell(tmp_path, writer, origin, formats, units):
    day = (datetime.datetime(2024, 1, 3) - datetime.datetime(*origin)).total_seconds()
    frame = pd.DataFrame({"day": [day, 1e18], "at": [day + 61, np.nan], "wait": [90_000, -30]})
    formats = dict(zip(frame, formats, strict=True))
    getattr(pyreadstat, writer)(frame / units, path := tmp_path / "a", variable_format=formats)
    table = read_table(path)
    assert table.fillna("").to_dict("list") == {
        "day": ["2024-01-03", ""],
        "at": ["2024-01-03 00:01:01", ""],
        "wait": [90_000, -30],
    }
    assert "Impossible dates in 'day', read as missing: 1." in table.attrs["notes"]


def test_sas_labels_come_from_the_catalogue_beside_the_file(tmp_path):
    labels = read_table(DATA / "study.sas7bdat").attrs["value_labels"]
    assert labels == {"x": {0: "control", 1: "therapy"}}
    (tmp_path / "formats.sas7bcat").write_bytes(b"damaged")
    table = read_table(shutil.copy(DATA / "study.sas7bdat", tmp_path))
    assert len(table) == 3 and "cannot be read" in table.attrs["notes"][1]
    with pytest.raises(InputError, match="SAS catalogue"):
        read_table(DATA / "study.sas7bcat")


def test_transport_file_with_two_data_sets(tmp_path):
    path = tmp_path / "a.xpt"
    parts = []
    for name, values in {"ONE": [1, 2], "TWO": [3, 4, 5]}.items():
        frame = pd.DataFrame({"v": values})
        pyreadstat.write_xport(frame, path, table_name=name, file_format_version=5)
        parts.append(path.read_bytes())
    data = parts[0] + parts[1][240:]  # one library header serves both
    assert sheet_names(data) == ["ONE", "TWO"]
    assert read_table(data)["v"].tolist() == [1, 2]
    assert read_table(data, sheet="TWO")["v"].tolist() == [3, 4, 5]


def test_transport_file_cut_between_its_records():
    with pytest.raises(InputError, match="cut off"):
        read_table((DATA / "trial.xpt").read_bytes()[:-80])


def test_a_file_that_crashes_the_library_is_refused():
    with pytest.raises(InputError, match="damaged"):
        read_table(DATA / "damaged.sav")


def test_spss_codes_and_labels(read, tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"mood": [1, 5, 9, -99], "age": [30, 999, 40, 50], "g": list("abXa")}),
        path := tmp_path / "a.sav",
        missing_ranges={"mood": [9, {"lo": -100, "hi": -1}], "g": ["X"]},
        variable_value_labels={"mood": {1: "low", 5: "high", 9: "refused"}},
    )
    table = read(path.read_bytes())
    assert table.fillna(0).to_dict("list") == {
        "mood": [1, 5, 0, 0],
        "age": [30, 999, 40, 50],
        "g": ["a", "b", 0, "a"],
    }
    assert table.attrs["value_labels"] == {"mood": {1: "low", 5: "high"}}
    assert "'mood' have labels" in table.attrs["text"] and sheet_names(path) == []


def test_stata_extended_missing(read, tmp_path):
    frame = pd.DataFrame({"v": [1.5, "a", 2.0]})
    pyreadstat.write_dta(frame, path := tmp_path / "a.dta", missing_user_values={"v": ["a"]})
    assert read(path.read_bytes())["v"].fillna(0).tolist() == [1.5, 0, 2]


def test_r_factors_and_choice_of_object(read, tmp_path):
    frame = pd.DataFrame(
        {
            "dose": pd.Categorical(["high", None, "low"], ["low", "unused", "high"]),
            "code": pd.Categorical(["2", "", "1"]),
            "count": pd.array([1, None, 3], dtype="Int32"),
            "done": pd.array([True, None, False], dtype="boolean"),
        }
    )
    rdata.write_rda(
        path := tmp_path / "a.RData", {"n": 3, "first": frame[["count"]], "second": frame}
    )
    assert sheet_names(path) == ["first", "second"]
    table = read(path.read_bytes(), sheet="second")
    assert table["dose"].cat.categories.tolist() == ["low", "high"]
    assert table.iloc[0].tolist() == ["high", "2", 1, "TRUE"]
    assert table.iloc[1].isna().all() and "blank level" in table.attrs["text"]


def test_r_columns_that_share_a_name_both_survive(read, tmp_path):
    rdata.write_rds(path := tmp_path / "a.rds", pd.DataFrame({"aaa": [1.0], "bbb": [2.0]}))
    data = gzip.decompress(path.read_bytes()).replace(b"bbb", b"aaa")
    assert read(data).to_dict("list") == {"aaa": [1], "aaa_2": [2]}


def test_r_file_without_a_data_frame(tmp_path):
    rdata.write_rds(path := tmp_path / "a.rds", np.arange(3.0))
    with pytest.raises(InputError, match="no data frame"):
        read_table(path)


def test_r_tables_open_when_the_private_names_of_rdata_move(monkeypatch):
    """rdata still reaches its own parser, and this package no longer does."""
    usual, expected = builtins.__import__, read_table(DATA / "factor_levels.rds")

    def public_only(name, globals=None, locals=None, fromlist=(), level=0):
        parts = [*name.split("."), *(fromlist or ())]
        ours = (globals or {}).get("__name__", "").startswith("adjmed_lite")
        if ours and parts[0] == "rdata" and any(part.startswith("_") for part in parts):
            raise ModuleNotFoundError(name)
        return usual(name, globals, locals, fromlist, level)

    monkeypatch.setattr(builtins, "__import__", public_only)
    monkeypatch.delitem(sys.modules, "adjmed_lite.reading.r_objects")
    monkeypatch.delattr("adjmed_lite.reading.r_objects")
    assert_frame_equal(read_table(DATA / "factor_levels.rds"), expected)
    assert read_table(DATA / "short_forms.RData").to_dict("list") == {
        "sequence": [1, 2, 3],
        "again": [4, 5, 6],
        "digits": ["7", "8", "9"],
        "sorted": [1, 2, 3],
    }
    with pytest.raises(InputError, match="save the data frame alone"):
        read_table(DATA / "workspace_with_model.RData")
