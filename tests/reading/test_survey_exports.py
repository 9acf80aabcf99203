"""Survey tools put rows under the names which are no respondents."""

import csv
import io
from pathlib import Path

import pytest

from adjmed_lite.errors import InputError
from adjmed_lite.reading import read_table

DATA = Path(__file__).parents[1] / "data" / "reading"
NAMES = ["ResponseId", "Progress", "Q1", "Q2"]
QUESTIONS = ["Response ID", "Progress", "Do you cycle?", "What is your age?"]
IDS = {
    "json": [f'{{"ImportId":"QID{k}","timeZone":"Z"}}' for k in range(4)],
    "older": [f"{{'ImportId': 'QID{k}'}}" for k in range(4)],
}


def text(*rows, delimiter=","):
    csv.writer(buffer := io.StringIO(), delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


def answers(count):
    return [[f"R_{k}x", 100, ["Yes", "No"][k % 2], 20 + k] for k in range(count)]


def test_the_two_sample_exports(read):
    table = read((DATA / "response_row.csv").read_bytes())
    assert table.shape == (30, 4) and table.iloc[0].tolist() == [9100, "Yes", "Yes", "South"]
    assert "Skipped row 2" in table.attrs["text"]
    table = read((DATA / "import_ids.csv").read_bytes())
    assert list(table) == ["ResponseID", "Finished", "Q1", "Q1_2", "Q2"]
    assert len(table) == 20 and table.iloc[0].tolist() == ["R_0x", 1, 1, 1, 20]


@pytest.mark.parametrize("count", [1, 2, 3, 30])
@pytest.mark.parametrize("title", [[], [["My survey"], []]])
@pytest.mark.parametrize("delimiter", [",", "\t"])
@pytest.mark.parametrize(
    "headings", [[QUESTIONS, IDS["json"]], [QUESTIONS, IDS["older"]], [IDS["json"]], [QUESTIONS]]
)
def test_qualtrics(read, count, title, delimiter, headings):
    table = read(text(*title, NAMES, *headings, *answers(count), delimiter=delimiter))
    assert list(table) == NAMES and table.to_numpy().tolist() == answers(count)


def test_qualtrics_with_no_numbers_no_responses_or_the_questions_as_names(read):
    head = [NAMES, QUESTIONS, IDS["json"]]
    assert read(text(*head, words := ["R_1", "all", "Yes", "old"])).to_numpy().tolist() == [words]
    table = read(text(*head, *answers(2)), header_row=2)
    assert list(table) == QUESTIONS and len(table) == 2
    with pytest.raises(InputError, match="no rows"):
        read_table(text(*head).encode())


@pytest.mark.parametrize("count", [1, 2, 30])
@pytest.mark.parametrize(
    "heading", [["", "", "Response", "Open-Ended Response"], ["", "", "Response", ""]]
)
def test_surveymonkey(read, count, heading):
    table = read(text(QUESTIONS, heading, *answers(count)))
    assert list(table) == QUESTIONS and table.to_numpy().tolist() == answers(count)


@pytest.mark.parametrize(
    "heading", [["", "Antwort"], ["Response", "Response"], ["Who are you?", "Do you cycle?"]]
)
def test_a_heading_over_columns_of_words(read, heading):
    rows = [[["staff", "student"][k % 2], ["Yes", "No", "No"][k % 3]] for k in range(12)]
    assert read(text(["Q1", "Q2"], heading, *rows)).to_numpy().tolist() == rows


def test_items_are_joined_to_their_question_where_no_column_holds_numbers(read):
    rows = [[f"p{k}", "Yes", ["No", "Yes"][k % 2], "No"] for k in range(12)]
    table = read(text(["ID", "Cycle?", "Agree?", ""], ["", "Response", "a", "b"], *rows))
    assert list(table) == ["ID", "Cycle?", "Agree? - a", "Agree? - b"] and len(table) == 12


@pytest.mark.parametrize(
    "first",
    [
        ["p0", "drug", "Response", 61],
        ["p0", "drug", "Response", ""],
        ["", "drug", "Response", ""],
        ["p0", "sham", "Response", 61],
        ["p0", "", "", ""],
        ["p0", "drug", "Stable", "refused"],
    ],
)
def test_a_first_patient_who_stands_out_is_kept(read, first):
    rows = [[f"p{k}", ["drug", "placebo"][k % 2], "Stable", 50 + k] for k in range(1, 20)]
    assert len(read(text(["id", "arm", "Response", "age"], first, *rows))) == 20
    assert len(read("dose,age\nrefused,\n1,50\nrefused,60\n2,70\n3,80\n")) == 5
