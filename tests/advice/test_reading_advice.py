"""What `read_table` advises, in its refusals and its notes."""

import pandas as pd
import pyreadstat
import rdata

import adjmed_lite as am
from tests.advice.following import follows

PLAIN = {"a": [1, 3], "b": [2, 4]}
# For each message: a file, the options that bring it, the option that it leaves the user to fill
# in (or None, if it prints the value), and the table that the user meant.
GOES = {
    "was taken for row names": (b",b\n1,2\n3,4\n", {}, None, {"column_1": [1, 3], "b": [2, 4]}),
    "so the file may be cut off": (b"a,b\n1,2\n3,4\n5", {}, None, PLAIN),
    "as remarks or totals": (
        b"a,b\nx,2\nTotal,4\n",
        {},
        {"last_row": 3},
        {"a": ["x", "Total"], "b": [2, 4]},
    ),
    "or give the right delimiter=": (
        b"a;b\n1;2\n3,5;4,5\n",
        {"delimiter": ",", "header_row": 1},
        {"delimiter": ";"},
        {"a": [1, 3.5], "b": [2, 4.5]},
    ),
    "No separator was found": (b"a:b\n1:2\n3:4\n", {}, {"delimiter": ":"}, PLAIN),
    "Keep spellings apart": (b"a,b\nAb,2\nAB,4\n", {}, None, {"a": ["Ab", "AB"], "b": [2, 4]}),
    "If they mean the same": (
        b"a,b\n" + 4 * b"Yes,1\n" + 3 * b"yes,1\n",
        {},
        None,
        {"a": 7 * ["Yes"], "b": 7 * [1]},
    ),
    "name its code page": (
        "a,b\nřeč,2\nkůň,4\n".encode("cp1250"),
        {"encoding": "utf-8"},
        None,
        {"a": ["řeč", "kůň"], "b": [2, 4]},
    ),
    "would give": (
        "a,b\nKő,2\nFő,4\n".encode("cp1250"),
        {},
        None,
        {"a": ["Kő", "Fő"], "b": [2, 4]},
    ),
    "is empty or past the end": (
        b"1,2\n3,4\n",
        {"header_row": 9},
        {"header_row": 0},
        {"column_1": [1, 3], "column_2": [2, 4]},
    ),
    "must come after the column names": (
        b"a,b\n1,2\n3,4\n",
        {"header_row": 1, "first_row": 1},
        {"first_row": 2},
        PLAIN,
    ),
    "if that row is data": (
        b"x,1\n2,3\n4,5\n",
        {},
        None,
        {"column_1": ["x", "2", "4"], "column_2": [1, 3, 5]},
    ),
    "No row of column names": (
        b"7,8\n1,2\n3,4\n",
        {},
        {"header_row": 1},
        {"7": [1, 3], "8": [2, 4]},
    ),
    "The column names are made from rows": (
        b"first,second\na,b\n1,2\n3,4\n",
        {"header_row": (1, 2)},
        {"header_row": 2},
        PLAIN,
    ),
    "above the data, starting": (
        b"a,b\n1,2\n3,4\n",
        {"header_row": 1, "first_row": 3},
        {"first_row": 2},
        PLAIN,
    ),
    "or add the value to missing=": (
        b"a,b\n1,2\n3,4\n?,6\n",
        {},
        {"missing": "?"},
        {"a": [1, 3, None], "b": [2, 4, 6]},
    ),
    "as missing in": (b"a,b\nNA,2\nZA,4\n", {}, {"missing": []}, {"a": ["NA", "ZA"], "b": [2, 4]}),
    "as a thousands separator": (
        b"a;b\n1.234;2\n3.456;4\n",
        {"decimal": ","},
        {"decimal": "."},
        {"a": [1.234, 3.456], "b": [2, 4]},
    ),
    "Numbers were read with decimal=": (
        b"a;b\n1,5;2\n3,5;4\n",
        {"decimal": "."},
        {"decimal": ","},
        {"a": [1.5, 3.5], "b": [2, 4]},
    ),
}


def holds(table, columns):
    pd.testing.assert_frame_equal(table, pd.DataFrame(columns), check_dtype=False)


@follows(*GOES)
def test_an_option_gives_the_table_that_was_meant(advice):
    content, given, filled, meant = GOES[advice.key]
    advice.comes(am.read_table, content, **given)
    options = advice.fill(**filled) if filled else advice.options
    holds(advice.goes(am.read_table, content, **given | options), meant)


@follows("the file does not settle which")
def test_an_unclear_mark_is_read_either_way(advice):
    content = b"a\tb\n1,234\t2\n3,500\t4\n"
    advice.comes(am.read_table, content)
    for options, meant in zip(advice.choices, ([1.234, 3.5], [1234, 3500]), strict=True):
        holds(advice.goes(am.read_table, content, **options), {"a": meant, "b": [2, 4]})


EXAMPLES = {
    "is not a known text encoding": ("encoding", r"Try ('.*?')"),
    "delimiter must be one character": ("delimiter", r"such as ('.*?')"),
    "missing must be a list": ("missing", r"such as (\[.*?\])"),
}


@follows(*EXAMPLES)
def test_the_example_of_a_value_is_accepted(advice):
    (option, example), content = EXAMPLES[advice.key], b"a;b\n1;2\n3;4\n"
    advice.comes(am.read_table, content, **{option: {"no": "such value"}})
    holds(advice.goes(am.read_table, content, **{option: advice.read(example)}), PLAIN)


@follows("choose with sheet=")
def test_the_other_sheet(advice, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"c": range(9), "d": 0}).to_excel(book, sheet_name="pilot", index=False)
        pd.DataFrame(PLAIN).to_excel(book, sheet_name="main", index=False)
    advice.comes(am.read_table, path)
    other = advice.fill(sheet=advice.read(r"also holds ('.*?')"))
    holds(advice.changes(am.read_table, path, **other), PLAIN)


@follows("to be a value. If it means missing")
def test_a_declared_value_that_means_missing(advice, tmp_path):
    pd.DataFrame({"a": ["x", "NA"]}).to_stata(path := tmp_path / "d.dta", write_index=False)
    advice.comes(am.read_table, path)
    options = advice.fill(missing=advice.read(r"declares ('.*?')"))
    assert advice.goes(am.read_table, path, **options).a.isna().tolist() == [False, True]


@follows("if it is an old file, name its encoding")
def test_an_old_file_in_another_encoding(advice, tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"a": ["Gr??e"]}), path := tmp_path / "d.sav")
    content = path.read_bytes().replace(b"Gr??e", "Größe".encode("cp1252"))
    advice.comes(am.read_table, content)
    holds(advice.goes(am.read_table, content, **advice.options), {"a": ["Größe"]})


@follows("save the data frame alone with saveRDS()")
def test_an_r_file_without_a_data_frame(advice, tmp_path):
    rdata.write_rds(path := tmp_path / "d.rds", "no table")
    advice.comes(am.read_table, path)
    rdata.write_rds(path, pd.DataFrame(PLAIN, dtype=float))
    holds(advice.goes(am.read_table, path), PLAIN)
