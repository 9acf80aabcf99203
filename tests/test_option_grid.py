"""The grid of options: a few cells in which every two options meet, and the page about it."""

from itertools import combinations, product

import pytest

import adjmed_lite as am
from benchmarks.option_grid import judging, summary
from benchmarks.option_grid.world import OPTIONS, Cell, World, truth

COVERING = judging.covering_cells()
STORED = summary.stored()


def test_every_two_options_meet_in_the_cells_that_are_rerun():
    met = set().union(*map(judging.pairs_of, COVERING))
    for one, other in combinations(OPTIONS, 2):
        for a, b in product(OPTIONS[one], OPTIONS[other]):
            assert ((one, a), (other, b)) in met


@pytest.mark.slow
@pytest.mark.parametrize("cell", COVERING, ids=lambda cell: " ".join(map(str, cell)))
def test_a_cell_gets_its_stored_verdicts(cell):
    stored = STORED.loc[tuple(cell), list(judging.PARTS)].to_dict()
    assert judging.verdicts(cell) == stored, "Run benchmarks.option_grid again."


@pytest.mark.slow
def test_a_count_mediator_within_people_gets_its_natural_effects_by_regression():
    cell = Cell("linear", "count", 1, "measured", "within", "complete")
    assert judging.verdicts(cell)["regression"] == "right"


def test_the_brute_force_truth_is_the_closed_form_where_there_is_one():
    found = truth(World(Cell("linear", "normal", 2, "measured", "plain", "complete")))
    assert found["alpha"] == pytest.approx(0.6, abs=0.005)
    assert found["direct"] == pytest.approx(1.5 * 0.3)
    assert found["indirect"] == pytest.approx(1.5 * (0.6 * 0.5 + 0.4 * 0.3))


@pytest.mark.slow
def test_an_analysis_that_forgets_the_weights_is_judged_wrong(monkeypatch):
    mediate = am.mediate
    monkeypatch.setattr(am, "mediate", lambda *given, weights, **rest: mediate(*given, **rest))
    found = judging.verdicts(Cell("linear", "normal", 1, "two arms", "weights", "complete"))
    assert found["default"] == "wrong"


def test_the_limits_page_shows_the_stored_results_of_every_cell(root):
    page = (root / "docs/limits.md").read_text("utf-8")
    assert STORED.index.tolist() == [tuple(cell) for cell in judging.CELLS]
    assert f"{len(STORED)} cells" in page
    for text in summary.tables():
        assert text in page
