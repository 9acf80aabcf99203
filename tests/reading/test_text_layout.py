import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from adjmed_lite.errors import InputError
from adjmed_lite.reading import read_table

DATA = Path(__file__).parents[1] / "data" / "reading"
CLEAN = "x,m,group\n1,2.572,Yes\n0,-0.5,None\n1,,Yes\n0,1234.5,No\n"
EXPECTED = pd.DataFrame(
    {"x": [1, 0, 1, 0], "m": [2.572, -0.5, np.nan, 1234.5], "group": ["Yes", "None", "Yes", "No"]}
)
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
BODY = "".join(ROWS)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
R_TABLE = '"x" "m" "group"\n"1" 1 2.572 "Yes"\n"2" 0 -0.5 "None"\n"5" 1 NA "Yes"\n"7" 0 1234.5 "No"'
SAME = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": "\n".join(f'"{r}"'.replace(";", '","') for r in EUROPEAN.split()),
    "sep line": "sep=;\n" + EUROPEAN,
    "titles with commas": "Trial, wave 1\nSmith, Lee\n\n" + EUROPEAN,
    "export details": "Study,Sleep\nN,4\n\n" + CLEAN,
    "group names": "Design,Measures,Measures\n" + CLEAN,
    "units": HEADER + "code,mg,text\n" + BODY,
    "question texts": HEADER + "Treated?,How much?,Agree?\nid 1,id 2,id 3\n" + BODY,
    "footer": CLEAN + "\nSource: our survey\n",
    "totals": CLEAN + "Total,1236.572,\n",
    "empty rows and columns": ",,,,\n" + "".join(f",{r},\n  \n" for r in CLEAN.split()),
    "separator after data only": HEADER + BODY.replace("\n", ",\n"),
    "spaces": CLEAN.replace(",", " \xa0, "),
    "spellings": CLEAN.replace(",,Yes", ",, YES"),
    "write.csv": '"",' + HEADER + "".join(f'"{i}",{r}' for i, r in enumerate(ROWS, 1)),
    "write.table": R_TABLE,
    "write.table with decimal commas": R_TABLE.replace(".", ","),
    "write.table with tabs": R_TABLE.replace(" ", "\t"),
    **{na: CLEAN.replace(",,", f", {na},") for na in ["NA", "n/a", ".", "#N/A"]},
}


@pytest.mark.parametrize("form", SAME)
def test_same_as_clean(read, form):
    assert_frame_equal(read(SAME[form]), EXPECTED, check_exact=True)


def test_says_what_it_did(read):
    table = read("Title\n\n" + EUROPEAN + "Total;1;\n")
    found = table.attrs["detected"]
    assert (found["delimiter"], found["decimal"]) == (";", ",")
    assert (found["header_row"], found["first_row"], found["last_row"]) == (3, 4, 7)
    assert "'Title'" in table.attrs["text"] and "'Total'" in table.attrs["text"]


def test_layout_overrides(read):
    assert read("2019,2020\n1,2\n", header_row=1).to_dict("list") == {"2019": [1], "2020": [2]}
    assert read(SAME["units"], first_row=2)["m"][0] == "mg"
    assert read(SAME["totals"], last_row=6)["x"][4] == "Total"
    assert read("a:b\n1:2\n", delimiter=":").to_dict("list") == {"a": [1], "b": [2]}
    assert read("Preface\n" * 300 + CLEAN, header_row=301).equals(EXPECTED)
    kept = read(R_TABLE, row_names=False)
    assert kept.pop("column_1").tolist() == [1, 2, 5, 7] and kept.equals(EXPECTED)


@pytest.mark.parametrize("title", ["", "My data\n"])
def test_headerless_file_keeps_its_first_row(read, title):
    table = read(title + BODY)
    assert_frame_equal(table, EXPECTED.set_axis(["column_1", "column_2", "column_3"], axis=1))
    assert "header_row=" in table.attrs["text"]


def test_names_in_two_rows(read):
    data = (DATA / "two_row_header.csv").read_bytes()
    table = read(data)
    assert len(table) == 30 and list(table) == [
        "Respondent ID",
        "Which group were you in?",
        "How much do you agree? - I feel able",
        "How much do you agree? - I sleep well",
    ]
    assert list(read(data, header_row=1))[-1] == "column_4"
    merged = read("ID,Pre,,Post,\n,a,b,a,b\n1,2,3,4,5\n2,3,4,5,6\n")
    assert list(merged) == ["ID", "Pre - a", "Pre - b", "Post - a", "Post - b"]
    words = read("ID,Agree?,,,\n,a,b,c,d\n1,No,No,No,Yes\n2,No,No,Yes,No\n")
    assert len(words) == 2 and list(words)[-1] == "Agree? - d"


def test_a_title_or_a_row_of_data_is_not_joined_to_the_names(read):
    assert list(read("Trial,,Spring,\n,x,m,y\n1,2,3,4\n2,3,4,5\n")) == ["x", "m", "y"]
    assert read("a,b,\nu,v,w\nx,y,z\n").shape == (2, 3)


@pytest.mark.parametrize("identifiers", [True, False])
def test_a_repeated_tag_is_still_a_name(read, identifiers):
    lines = (DATA / "repeated_tag.csv").read_text(encoding="utf-8").splitlines()
    table = read("\n".join(line for line in lines if identifiers or "ImportId" not in line))
    assert list(table) == ["ResponseId", "Q1", "Q2", "Q2_2"] and len(table) == 30


def test_a_gap_in_the_first_row_does_not_make_it_the_names(read):
    text = (DATA / "no_header_stars.dat").read_text(encoding="utf-8")
    for form in (text, text.replace("\t", "   ")):
        table = read(form)
        assert table.shape == (30, 3) and table.isna().sum().sum() == 5
    assert len(read(text.replace("*", "refused"))) == len(read(text.replace("*", "?", 1))) == 30
    assert read("p,mark\n0.01,*\n0.5,\n")["mark"][0] == "*"


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize("ragged", [True, False])
def test_lower_triangle(read, delimiter, ragged):
    lines = (DATA / "lower_triangle.csv").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.rstrip(",") if ragged else line for line in lines)
    table = read(text.replace(",", delimiter))
    assert list(table.index) == list(table) == ["x", "m", "z", "y"]
    assert table.loc["y"].tolist() == [0.22, 0.4, 0.1, 1]
    assert (table.notna() == np.tri(4, dtype=bool)).all(axis=None)


def test_words_between_spaces(read):
    table = read("arm adherent region\ncontrol yes north\ntreated  no south\n")
    assert table.to_dict("list") == {
        "arm": ["control", "treated"],
        "adherent": ["yes", "no"],
        "region": ["north", "south"],
    }
    assert list(read("the arm,home town\nusual care,New York\n")) == ["the arm", "home town"]


@pytest.mark.parametrize("text", ["full name\nAnn Lee\n", "a b c\nu v\nx y z\n", "a:b\nu:v\n"])
def test_one_column_that_may_be_several_draws_a_question(read, text):
    table = read(text)
    assert table.shape[1] == 1 and "give delimiter=" in table.attrs["text"]
    assert "separated by" not in table.attrs["text"]


def test_names_become_unique(read):
    assert list(read("a, a,,a_2,NA\n1,2,3,4,5\n")) == ["a", "a_3", "column_3", "a_2", "NA"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\n1,5\n2,25\n", {"x": [1.5, 2.25]}),
        ("city\nNew York\nSan Jose\n", {"city": ["New York", "San Jose"]}),
        ("a,b\nu,v\nw,z\n", {"a": ["u", "w"], "b": ["v", "z"]}),
        ("id,1,2\n7,8,9\n6,5,4\n", {"id": [7, 6], "1": [8, 5], "2": [9, 4]}),
        ("a,b\n1,u;v\n2,w;z\n", {"a": [1, 2], "b": ["u;v", "w;z"]}),
        ("a,b\nTotal,1\nPart,2\nTotal,3\n", {"a": ["Total", "Part", "Total"], "b": [1, 2, 3]}),
        (",b\n0.5,1\n0.7,2\n", {"column_1": [0.5, 0.7], "b": [1, 2]}),
        ('a,b\n1,"u\nv"\n2,5" nail\n', {"a": [1, 2], "b": ["u v", '5" nail']}),
    ],
)
def test_lookalikes_are_left_alone(read, text, expected):
    assert read(text).to_dict("list") == expected


@pytest.mark.parametrize("title", ["", "Trial, wave 1\nSmith, Lee\n"])
@pytest.mark.parametrize("rows", [2, 300])
def test_one_decimal_comma_a_line_is_no_delimiter(read, title, rows):
    table = read(title + "sex;group;dose\n" + "male;a;14,5\n" * rows)
    assert table.to_dict("records") == [{"sex": "male", "group": "a", "dose": 14.5}] * rows


def test_years_can_be_names(read):
    assert list(read("country,1999,2000\nPeru,5,6\nChad,7,8\n")) == ["country", "1999", "2000"]
    assert len(read("Peru,1999,2000\nChad,2001,2003\n")) == 2


def test_short_row_is_padded_and_named(read):
    table = read("a,b,c\n1,2,3\n4,5\n6,7,8\n")
    assert table["c"].fillna(-1).tolist() == [3, -1, 8]
    assert "Row 3 has fewer" in table.attrs["text"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,4,5\n6,7\n", "Row 3 has 3 values"),
        ("a,b\n1,2,5\n1,3,5\n", "Row 2 has 3 values"),
        ("a,b,c\n1,2,3\n4,5,6\n7,8", "cut off.*last_row=3"),
        ('a,b\n1,2\n3,"four\n5,6\n', "Row 3 opens a quotation mark"),
        ("a b c\n1 2 3\n4 5\n6 7 8\n", "Row 3 has too few"),
        ("a,b\n", "no rows"),
        ("\n ,, \n", "no rows"),
    ],
)
def test_broken_tables_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_table(text.encode())


def test_long_file_matches_pandas_exactly():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"a": rng.normal(size=12_345), "b": np.arange(12_345), "c": "u"})
    frame.loc[12_000, "a"] = np.nan
    source = io.BytesIO(frame.to_csv(index=False).encode())
    assert_frame_equal(read_table(source), frame, check_exact=True)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*',,;\t\n\n\r" .-aé10\0\u200b', "NA", "1,234", "sep="])))
def test_any_text_is_read_or_refused(pieces):
    try:
        table = read_table("".join(pieces).encode())
    except InputError:
        return
    assert table.columns.is_unique and len(table) > 0
