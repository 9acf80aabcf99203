"""A message that gives advice must have a test in this folder that follows it."""

from importlib import import_module
from pathlib import Path

import pytest

from tests.advice.following import FOLLOWED, Advice
from tests.advice.messages import advice_in, message, messages, names_code

# Cautions that only say how to read the result, send the user to other software, or are quoted.
NOTHING_TO_DO = {"as_released", "binary_mediator", "few_clusters", "few_df", "random_slopes"}
# Prose that holds a name from some code, but tells nobody to run it.
NO_ADVICE = [
    "Computed from `weight_behavior`",
    "`weight_behavior` in the R package mma (GPL",
    "`jobs` in the R package",
    "`load_gbsg2` in the Python package",
    "such as 00 08 lecture_slides",
]


def test_every_message_is_followed():
    for path in Path(__file__).parent.glob("test_*.py"):  # whichever worker runs their tests
        import_module(f"tests.advice.{path.stem}")
    settled = {message(key) for key in (*FOLLOWED, *NOTHING_TO_DO, *NO_ADVICE)}
    left = [f"{one.kind or ''}: {one.words}" for one in messages() if one not in settled]
    assert not left, "Give each a test, as following.py shows:\n" + "\n".join(left)


def test_the_cautions_with_nothing_to_do_name_no_code_and_ask_nothing():
    for kind in NOTHING_TO_DO:
        assert not names_code(message(kind).words) and not Advice(kind).is_question, kind


@pytest.mark.parametrize(
    "source",
    [
        'raise InputError(f"{name} is skewed, so set robust=True.")',
        'raise InputError("Too few rows. " + ("Use simulate." if few else "It is a pity."))',
        'notes.append("Say which column holds the `weights`.")',
        'ADVICE = "If it is a matrix, give it to from_covariance."',
        'def why(): return "To keep the old one, add --overwrite."',
        'raise InputError(f"seed must be a whole number, not {seed}.")',
    ],
)
def test_new_advice_is_found(source):
    assert list(advice_in(source)), source


def test_options_and_calls_are_read_as_they_are_printed():
    advice = Advice("clusters")
    advice.text = (
        "A school's rows: use cluster='a, b', robust=\"CR2\" (or contrast=(2, 1.5)), with "
        "prevalence=. If not, data['id'] = data['a'] + 1 ends it; so does df=7."
    )
    expected = [{"cluster": "a, b", "robust": "CR2"}, {"contrast": (2, 1.5)}, {"df": 7}]
    assert advice.choices == expected
    assert advice.run("data[", data={"a": 1}) == {"a": 1, "id": 2}
