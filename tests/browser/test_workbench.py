import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import adjmed_lite as am
from adjmed_lite.report import tables
from scripts.browser import drag, run_notebook

NAMES = {"x": "Behandlung", "m1": "Größe", "m2": "$x^2$ <b>€</b>", "score": "Schätzung"}


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files(path)


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_a_european_file_to_a_report(lab, page, wire, study, tmp_path):
    clean = study.rename(columns=NAMES)
    saved = clean.assign(Behandlung=clean.Behandlung.map({0: "nein", 1: "ja"}))
    file, broken = tmp_path / "Studie.csv", tmp_path / "broken.xlsx"
    saved.to_csv(file, sep=";", decimal=",", index=False, lineterminator="\r\n", encoding="cp1252")
    broken.write_bytes(b"PK\x03\x04 not a workbook")
    mediators = [NAMES["m1"], NAMES["m2"]]
    expected = am.mediate(clean, "Behandlung", mediators, "Schätzung", ["age", "region"])

    run_notebook(page, lab, "13_your_own_data")
    upload(page, file)
    expect(page.get_by_text("Read 240 rows")).to_be_visible()
    wire.quiet()
    analyse, alert = page.get_by_role("button", name="Analyse"), page.locator("p[role=alert]")
    page.get_by_label("exposure X").select_option(label="region")
    page.get_by_label("outcome Y").select_option(label="Schätzung")
    page.get_by_label("mediators M").select_option(label=mediators)

    expect(analyse).to_be_disabled()
    page.get_by_label("Each row is a different person").check()

    # A bad choice, then a bad file: each is explained, and the other choices stay.
    wire.quiet()
    analyse.click()
    expect(alert).to_contain_text("The exposure 'region' has 3 different values")
    page.get_by_label("exposure X").select_option(label="Behandlung")
    page.get_by_label("covariates", exact=True).select_option(label=["age", "region"])
    wire.quiet()
    upload(page, broken)
    expect(alert).to_contain_text("broken.xlsx")
    expect(page.get_by_label("mediators M")).to_have_values(mediators)
    upload(page, file)
    expect(alert).to_have_count(0)
    wire.quiet()
    analyse.click()

    table = pd.read_csv(download(page, "Download the table", tmp_path), index_col=0)
    assert list(table.index) == mediators
    assert_allclose(table.astype(float), expected.table.astype(float), rtol=1e-10)
    expect(page.locator(".jupyter-widgets mjx-container")).to_have_count(0)
    expect(page.locator(".jupyter-widgets tbody th", has_text=NAMES["m2"])).to_have_count(3)

    # What-if stands under the result, and the lesson has another further down.
    explorer = page.locator(".adjmed-view", has=page.get_by_label("mediator", exact=True))
    explorer.get_by_label("mediator", exact=True).select_option(label=NAMES["m2"])
    expect(explorer.locator(".caption")).to_contain_text(f"{expected.table.effect.iloc[1]:.4f}")
    drag(page, explorer.get_by_label("sample size n"), 0.8)
    expect(explorer.locator(".caption")).to_contain_text("no forecast of power")

    page.goto(download(page, "Download the report", tmp_path).as_uri())
    for name, shown in [("paths", tables.paths), ("indirect", tables.indirect)]:
        rows = [row.split("\t") for row in page.locator(f"#{name} tbody tr").all_inner_texts()]
        assert rows == shown(expected).reset_index().values.tolist()


def test_a_file_over_jupyters_usual_limit_uploads(page, run_cells, tmp_path):
    am.Scenario(n=150_000).sample(0).to_csv(file := tmp_path / "large.csv", index=False)
    assert file.stat().st_size > 12_000_000
    run_cells("from adjmed_lite.explorers import Workbench\nWorkbench()")
    upload(page, file)
    expect(page.get_by_text("Read 150,000 rows")).to_be_visible()
