"""The reference notebook shows all of the paper's tables, and the course reads them rightly."""

import re

import numpy as np
import pytest

from adjmed_lite import paper

CELLS = paper.stored()


@pytest.mark.parametrize("table", paper.TABLES)
def test_every_cell_of_a_table_is_shown_under_its_heading(lesson, table):
    cells = lesson("reference").notebook.cells
    (place,) = [k for k, cell in enumerate(cells) if f"### Table {table}:" in cell.source]
    page = cells[place + 1].outputs[0].data["text/html"]
    shown = [float(number) for number in re.findall(r"\(([\d.]+)\)", page)]
    assert sorted(shown) == pytest.approx(sorted(paper.printed(table).printed), abs=0.00051)


@pytest.mark.parametrize("number", ["05", "06", "07"])
def test_a_lesson_keeps_one_picture_and_links_to_the_tables(lesson, number):
    cells = lesson(number).notebook.cells
    (cell,) = [cell for cell in cells if "plots.agreement(" in cell.source]
    assert sum("image/png" in output.get("data", {}) for output in cell.outputs) == 1
    assert not any("side_by_side" in cell.source for cell in cells)
    lesson(number).says("(reference.ipynb#")


def test_the_tables_of_size_and_power(lesson):
    single = CELLS.query("table in ['1', 'S1', 'S2']")
    nulls = single.query("alpha * beta == 0")
    assert ((nulls.alpha + nulls.beta == 0) | (nulls.alpha + nulls.beta >= 0.5)).all()
    sizes = nulls.query("method == 'ajs'")
    assert (sizes.verdict == "agrees").all()
    (high,) = sizes.query("ours > 0.065").itertuples()
    assert (high.table, high.n, high.beta, round(high.ours, 2)) == ("S1", 200, 0.65, 0.07)
    power = single.query("alpha * beta != 0")
    power = power.pivot(index=["table", "n", "alpha"], columns="method", values="ours")
    assert (power.max(axis=1) - power.ajs < 0.005).all()

    for (_, alpha, beta), study in lesson("reference").names["studies"].items():
        assert alpha * beta or abs(study.rejections("ajs").mean() - 0.05) < 0.02


def test_table_4_follows_from_another_variance(lesson):
    powers = lesson("reference").names["powers"]
    assert powers[0.5] > 0.89 and abs(powers[1] - 0.375) < 0.05


def test_the_tables_of_several_mediators():
    several = CELLS.query("table in ['2', 'S3', 'S4']")
    assert (several.query("method != 'bootstrap'").verdict == "agrees").all()
    fwer, power = (
        several[several.quantity == name].pivot(index=["table", "n", "d"], columns="method")
        for name in ("fwer", "power")
    )
    for run in "ours", "printed":
        assert (power[run].ajs > power[run].js).all() and fwer[run].ajs.max() < 0.07
        assert fwer[run].ajs["S3", 500].between(0.05, 0.07).all()
        assert fwer[run].jt_comp["2"].between(0.15, 0.3).all()
        assert power[run].dact["2"].mean() < 0.1


def test_the_tables_of_intervals():
    cells = CELLS.query("table in ['3', 'S5', 'S6'] and method != 'bootstrap'")
    assert (cells.verdict == "agrees").all()
    dip = cells.query("quantity == 'coverage'").nsmallest(2, "ours")
    assert len(dip.query("table == 'S5' and n == 200 and method == 'asobel' and alpha == 0")) == 2
    assert np.allclose(dip[["ours", "printed"]], 0.9, atol=0.02)


def test_where_we_differ(lesson):
    differing = CELLS.query("verdict == 'differs'")
    assert set(differing.query("table != '4'").method) == {"bootstrap"}
    assert ((differing.ours > differing.printed) == (differing.quantity != "length")).all()

    unsure = CELLS.query("verdict == 'inconclusive'")
    text = lesson("reference")
    text.says(f"The {len(unsure)} inconclusive", f"only {unsure.repetitions.min()} rep")
    cox = CELLS.query("method == 'bootstrap' and model == 'cox'")
    assert set(unsure.method) == {"bootstrap"} and set(unsure.drop(cox.index).table) == {"S3"}
