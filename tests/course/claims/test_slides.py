"""The figures that the slides quote."""

import numpy as np

import adjmed_lite as am


def test_the_speakers_notes_quote_what_the_slides_compute(lesson):
    text = lesson("lecture_slides")
    row, people = text.names["jobs"].table.loc["job_seek"], am.datasets.jobs()
    means = np.linspace(0, 6, 61)
    sobel, asobel = (
        am.coverage_probability(method, means[:, None], means, n=1000)
        for method in ["sobel", "asobel"]
    )
    text.says(
        f"{len(people)} unemployed people",
        f"only {people.comply.sum()} of the {people.treat.sum()}",
        f"JS, gives {row.p_js:.3f}",
        f"AJS, gives {row.p_ajs:.4f}",
        f"{am.default_threshold(1000):.2f} at n = 1,000",
        f"lowest coverage is {asobel.min():.0%}",
        f"on the null it is {asobel[0].min():.0%}",
        f"Sobel's own falls to {sobel.min():.0%}",
        f"up to {am.worst_case_size('ajs', n=10**6):.0%} of the time",
    )
    points = text.names["points"]
    assert points.loc["indirect", ["low", "high"]].round().tolist() == [0, 1]
    assert -1 < points.low["total"] < 0
    text.shows("Let X move the null mediators", "(22..28)% of studies with AJS")
