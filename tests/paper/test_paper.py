import re

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from adjmed_lite import paper
from adjmed_lite.paper.reproduction import RESAMPLING, design_groups, run_cells, verdicts

SAMPLE = [("1", 500), ("2", 200), ("3", 1000), ("4", 500)] + [(f"S{k}", 200) for k in range(1, 7)]


def test_the_stored_run_is_complete_and_agrees_where_it_should():
    cells = paper.stored()
    pd.testing.assert_frame_equal(cells[paper.printed().columns], paper.printed())
    assert len(cells) == 957 and cells.ours.notna().all()
    plain = cells.query(f"method not in {RESAMPLING}")
    assert (plain.repetitions + plain.failed == 5000).all()
    known = (plain.table == "4") & (plain.alpha * plain.beta > 0)
    assert (plain.verdict[~known] == "agrees").all()
    assert set(cells.query(f"method in {RESAMPLING}").resamples) == {500, 1000}


@pytest.mark.parametrize(("table", "n"), SAMPLE)
@pytest.mark.slow
def test_cells_run_afresh_agree_with_the_paper(table, n):
    cells = paper.printed(table).query(f"n == {n} and method not in {RESAMPLING}")
    fresh = run_cells(design_groups(cells)[0], 2000, seed=2)
    assert (fresh.verdict == "agrees").all(), fresh


@pytest.mark.slow
def test_resampling_cells_run_afresh_are_close_to_the_paper():
    for table, method in [("4", "ab_js"), ("S1", "bootstrap")]:
        cells = paper.printed(table).query(f"method == '{method}' and alpha == 0.15")
        fresh = run_cells(cells[:1], 150, seed=2).iloc[0]
        assert abs(fresh.ours - fresh.printed) <= fresh.tolerance
        assert fresh.verdict == "inconclusive"


def test_a_short_run_can_differ_but_cannot_agree():
    cells = paper.stored()
    assert verdicts(cells).equals(cells.verdict)
    cell = cells.query("table == 'S2' and method == 'bootstrap' and 0.2 < printed < 0.6")[:1]
    for repetitions, gap, verdict in [
        (1666, 0, "inconclusive"),
        (1667, 0, "agrees"),
        (60, 0.35, "differs"),
    ]:
        changed = cell.assign(repetitions=repetitions, ours=cell.printed + gap)
        assert verdicts(changed).item() == verdict


def test_inconclusive_cells_are_marked_and_lose_a_digit():
    row = paper.side_by_side("S4", n=1000).loc[1000, 10, "power"]
    assert row["Bootstrap"] == "0.79 (0.802) ?"
    assert re.fullmatch(r"0\.\d{3} \(0\.\d{3}\)", row["AJS"])


@pytest.mark.slow
def test_the_stored_seed_remakes_the_stored_values():
    assert_allclose(paper.reproduce(3).ours, paper.stored("3").ours, rtol=1e-5)
    cell = paper.stored("4").query("method == 'ab_js'")[:1]
    again = run_cells(
        paper.printed().loc[cell.index], cell.repetitions.item(), seed=cell.seed.item()
    )
    assert again.ours.item() == pytest.approx(cell.ours.item())


def test_a_wrong_printed_value_is_caught():
    cells = design_groups(paper.printed("3").query("method == 'asobel'"))[0]
    assert (run_cells(cells.assign(printed=cells.printed * 0.85), 5000).verdict == "differs").all()


def test_the_docs_count_the_cells_that_differ(root):
    text = (root / "docs" / "reproduction.md").read_text("utf-8")
    agree, differ, unsure = re.findall(r"\d+(?= of|\.)", paper.tally(paper.stored()))
    assert f"**{agree} agree** with our run, {differ} differ and {unsure} are inconclusive" in text
    methods = paper.stored().query("verdict == 'differs'").method
    assert methods.value_counts().to_dict() == {"bootstrap": 34, "ajs": 5}
    assert "five AJS powers" in text
    assert "34 that differ are Bootstrap cells" in text
