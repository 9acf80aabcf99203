"""Nothing in a report is cut off: on a phone, on a laptop, or on paper."""

import pytest

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
A4_TEXT_WIDTH = round((210 - 2 * 16) / 25.4 * 96)  # pixels, within the report's margins
CUT_OFF = """() => [...document.querySelectorAll("main, main *")]
    .filter(e => e.getBoundingClientRect().right > innerWidth || e.scrollWidth > e.clientWidth + 1)
    .map(e => e.outerHTML.slice(0, 80))"""
BROKEN_NUMBERS = """() => [...document.querySelectorAll("td")].flatMap(cell => {
    const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), broken = [];
    while (walker.nextNode()) for (const word of walker.currentNode.data.matchAll(/\\S+/g)) {
        const range = new Range();
        range.setStart(walker.currentNode, word.index);
        range.setEnd(walker.currentNode, word.index + word[0].length);
        if (range.getClientRects().length > 1) broken.push(word[0]);
    }
    return broken;
})"""


def test_the_widest_report_fits_every_page(page, reference):
    """Long names, numbers with exponents, df beside the p-values, and a bootstrap."""
    names = {
        "x": "randomised_allocation_to_the_intervention_or_to_usual_care",
        "m": "perceived_self_efficacy_in_job_search_at_six_weeks_total_score",
        "age": "How often did you feel that things were going your way? (wave 2)",
    }
    data = reference("schools").rename(columns=names).assign(score=lambda d: -1e-5 * d.score)
    exposure, *mediators = names.values()
    options = {"cluster": "school", "robust": "CR2", "bootstrap": 50, "seed": 1}
    page.set_content(am.mediate(data, exposure, mediators, "score", **options).to_html())
    assert page.locator("table").count() == 7
    for media, width in [
        ("screen", 360),
        ("screen", 600),
        ("screen", 1000),
        ("print", A4_TEXT_WIDTH),
    ]:
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(CUT_OFF) == [], (media, width)
        assert page.evaluate(BROKEN_NUMBERS) == [], (media, width)
