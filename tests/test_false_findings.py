"""docs/limits.md against the stored counts, and the stored counts against today's package."""

import re

import pytest

from benchmarks.false_findings import results, sound
from benchmarks.false_findings.__main__ import FIRST_BATCH, main
from benchmarks.false_findings.studies import COUNTS, DESIGNS, ROWS, count

STORED = results.read()
TOTALS = results.totals(STORED)
RERUN = [
    "`cluster=` alone: 40, 5 treated linear",
    "The same: 30 people, 2 visits linear",
    "Before and after with `within=`; M drifts over time linear",
    "Ids that restart at each site, with `within=` linear",
    "Case-control, 100 of each, where β = 0 logistic",
    "15% of M lost, according to Y linear",
    "The same, in a slight curve linear",
    "48 states, 7 years, 1 covariate, no trait, CR2",
]


def prose(path):
    return " ".join(path.read_text("utf-8").split())


def test_the_pages_show_the_stored_counts_of_every_row():
    page = results.PAGE.read_text("utf-8")
    assert sorted(TOTALS.index) == sorted(ROWS)
    assert results.with_summary(page, STORED) == page
    assert results.full_tables(STORED) == results.FILE.with_suffix(".md").read_text("utf-8")


def test_the_page_and_the_readme_count_the_failures(root):
    failures = [line for line in results.full_tables(STORED).splitlines() if "**" in line]
    page = results.PAGE.read_text("utf-8")
    assert [line for line in page.splitlines() if line in failures] == failures
    assert f"Of the {len(DESIGNS)} designs, {len(failures)} fail" in page
    passes = len(DESIGNS) - len(failures)
    assert f"{passes} of {len(DESIGNS)} simulated" in prose(root / "README.md")


def test_sound_studies_seldom_draw_a_caution():
    for row in TOTALS.loc[list(sound.ANALYSES)].itertuples():
        assert not results.fails(row.cautioned, row.runs, limit=0.05), row.Index


@pytest.mark.parametrize("row", RERUN)
@pytest.mark.slow
def test_a_rows_first_studies_still_give_the_stored_counts(row):
    (stored,) = STORED.loc[(STORED.row == row) & (STORED.start == 0), COUNTS].to_numpy().tolist()
    assert count(row, 0, FIRST_BATCH) == stored, "Run benchmarks.false_findings with --again."


def test_a_run_can_be_continued_and_chosen_rows_run_again(tmp_path):
    file, page, row = tmp_path / "counts.csv", tmp_path / "page.md", "12 rows linear"
    page.write_text(results.PAGE.read_text("utf-8"), "utf-8")
    usual = ["--only", re.escape(row), "--file", str(file), "--page", str(page), "--jobs", "1"]
    for runs in ("5", "12"):
        main([*usual, "--runs", runs])
    continued = results.read(file)
    assert continued.runs.tolist() == [5, 7]
    results.write(continued.assign(rejects=99), file)
    main([*usual, "--runs", "1", "--again"])
    assert results.totals(results.read(file)).equals(results.totals(continued))
    tables = file.with_suffix(".md").read_text("utf-8")
    assert f"| 12 rows | {100 * continued.rejects.sum() / 12:.1f} |" in tables
    assert "at least 12 studies" in page.read_text("utf-8")
