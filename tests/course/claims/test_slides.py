"""The figures that the slides quote, and what they must say without their notes."""

import re

import numpy as np
import pytest

import adjmed_lite as am


def on_screen(deck):
    """The words of each slide."""
    return [
        cell.outputs[0].data["text/markdown"] if cell.cell_type == "code" else cell.source
        for cell in deck.notebook.cells
        if cell.metadata.slideshow.slide_type == "slide"
    ]


@pytest.mark.parametrize(
    ("term", "definition"),
    [
        ("JS", "**joint significance test (JS)**"),
        ("AJS", "**adjusted joint significance test (AJS)**"),
        ("SE", "Standard error (SE)"),
        ("size", "**Size**"),
        ("power", "**Power:**"),
        ("accidents?", "**accidents**"),
        ("Sobel", "**Sobel's test**"),
        ("ASobel", "**ASobel**"),
        ("threshold", "**threshold λₙ = √n / ln n**"),
        ("FWER", "**FWER**"),
    ],
)
def test_the_first_slide_to_use_a_term_defines_it(lesson, term, definition):
    _, *slides = on_screen(lesson("lecture_slides"))  # after the title
    assert definition in next(text for text in slides if re.search(rf"(?i)\b{term}\b", text))


def test_the_slides_quote_what_they_compute(lesson):
    deck = lesson("lecture_slides")
    jobs, words = deck.names["jobs"], "\n".join(on_screen(deck))
    row, t_alpha, t_beta = jobs.table.iloc[0], deck.names["t_alpha"], deck.names["t_beta"]
    points = 100 * jobs.natural_effects().loc[["total", "indirect"]]
    for phrase in [
        f"{jobs.n} unemployed people",
        f"{row.alpha:.4f} | {row.alpha_se:.4f} | {t_alpha:.2f} | **{row.p_js:.3f}**",
        f"{row.beta:.3f} | {row.beta_se:.3f} | {t_beta:.2f} | {row.p_beta:.3f}",
        f"**{row.p_ajs:.4f}**",
        f"= {jobs.threshold:.2f}",
        f"size can be {am.rejection_probability('ajs', 3, 0, n=1000):.1%}",
        f"up to {am.worst_case_size('ajs', n=10**6):.0%} of the time",
        *("{:.1f} | {:.1f} to {:.1f}".format(*line).replace("-", "−") for line in points.values),
    ]:
        assert phrase in words
    mean = 0.15 * np.sqrt(200)
    js, ajs = (am.rejection_probability(test, mean, mean, n=200) for test in ["js", "ajs"])
    assert js < 1 / 3 and round(ajs, 1) == 0.5 and row.p_augmented_lr > 0.05


@pytest.mark.parametrize(
    ("title", "point"),
    [
        ("Nobody randomised", "true αβ is 0.00 and the estimates average 0.17"),
        ("JS rejects 0.25%", "JS 0.25%"),
        ("squaring is far too bold", r"and 2[12]\.\d+% of their squares"),
        ("uses the whole 5%", "AJS 5.0%"),
        ("The price", "AJS 20.5%"),
        ("Halving Sobel's interval", r"ASobel's in (78\.[5-9]|79\.[0-4])"),
        ("does not rescue AJS", r"2[2-8]\.\d% of studies with AJS"),
    ],
)
def test_a_still_shows_its_slides_point(lesson, title, point):
    cells = lesson("lecture_slides").notebook.cells
    (cell,) = [cell for cell in cells if cell.cell_type == "code" and title in cell.source]
    assert re.search(point, cell.outputs[-1].data["text/plain"])


def test_the_speakers_notes_quote_what_the_slides_compute(lesson):
    deck = lesson("lecture_slides")
    people, means = deck.names["people"], np.linspace(0, 6, 61)
    sobel, asobel = (
        am.coverage_probability(method, means[:, None], means, n=1000)
        for method in ["sobel", "asobel"]
    )
    deck.says(
        f"Only {people.comply.sum()} of the {people.treat.sum()}",
        f"{am.default_threshold(1000):.2f} at n = 1,000",
        f"lowest coverage is {asobel.min():.0%}",
        f"on the null it is {asobel[0].min():.0%}",
        f"Sobel's own falls to {sobel.min():.0%}",
    )
    deck.shows("X moves only the real three", "(0..5)% of studies with AJS")
