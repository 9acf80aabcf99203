"""The figures in the worked solutions of the case studies, lesson 12 and the electives."""

import re

import pytest

from tests.course.lessons import run, tagged


def solved(found, number):
    """A solution's words, and the variables after its code."""
    source, names = tagged(found.notebook, "solution")[number - 1].source, dict(found.names)
    before, code, after = re.split(r"```(?:python)?", source)
    run(code, names)
    return (before + after).replace("−", "-"), names


@pytest.mark.parametrize(
    ("start", "number", "phrase"),
    [
        ("09", 2, "It is {p_corrected:.3f}"),
        ("09", 3, "A correlation of {correlation:.2f}"),
        ("10", 1, "adds {new_chance(0.3, 0.018) - 0.3:.3f}"),
        ("10", 2, "from n = {smallest} on"),
        ("10", 3, "It is {p_js:.3f}"),
        ("11", 1, "give the {indirect_ratio(0.2033, 1.64):.2f}"),
        ("11", 2, "It is {p_ajs:.6f}"),
        ("11", 3, "It is {beta:.3f}"),
        ("12", 2, "about {rows_for(1, 0.8):.1f} divided"),
        ("12", 3, "asks for {people} people"),
        ("12", 3, "simulated power is {power:.0%}"),
        ("16", 2, "It is {round(se, 2)},"),
        ("16", 3, "It is {coefficient:.2f}, where it was {first.params.protest:.2f}"),
        ("18", 1, "About {power:.0%}"),
        ("18", 3, "a correlation of {agreement.p_harm:.2f}"),
        ("18", 3, "{(study.immigr == 4).sum()} of the {len(study.dropna())} gave"),
        ("21", 1, "p-value is {p_chain:.3f}"),
        ("21", 2, "in {worst_size:.0%} of studies"),
    ],
)
def test_a_solution_quotes_what_its_code_gives(lesson, start, number, phrase):
    words, names = solved(lesson(start), number)
    assert eval(f"f{phrase!r}", names) in words


def test_what_the_solutions_say_in_words(lesson):
    jobs = lesson("10").names["jobs"]
    ages = jobs[jobs.treat == 1].groupby("comply").age.mean()
    assert round(ages[1] - ages[0]) == 4

    _, names = solved(lesson("11"), 3)
    assert (names["short"].table.beta_se > names["result"].table.beta_se).all()
    assert names["short"].significant("js")["log_nodes"]

    _, names = solved(lesson("16"), 1)
    assert names["held_at_one"](2, -0.5, 1) == -names["held_at_one"](2, -0.5, 0)

    _, names = solved(lesson("18"), 4)
    assert not names["result"].table.adjusted.any()
