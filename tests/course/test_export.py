import html
import re
from urllib.parse import unquote

import pytest
from markupsafe import Markup
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_output
from PIL import Image

import adjmed_lite as am
from adjmed_lite.cli import main
from adjmed_lite.course import handout, notebooks, pages, recording
from adjmed_lite.explorers import Explorer, Step, controls
from tests.course import small_course


@pytest.fixture
def small(tmp_path_factory, monkeypatch):
    paths = small_course.write(tmp_path_factory.mktemp("course"))
    monkeypatch.setattr(notebooks, "paths", lambda: paths)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_link_on_the_site_leads_to_a_page_and_a_heading():
    course = {path.stem: notebooks.read(path) for path in notebooks.paths()}
    site = pages.site(course)
    assert set(site) == {f"{name}.html" for name in ["index", "search", "handout", *course]}
    for name, text in site.items():
        assert "$$" not in text and "opening it shows the answers" not in text
        assert len(text.encode()) < 1_000_000
        assert name == "index.html" or f'="{name}"' in site["index.html"]
        for link in re.findall(r'<a href="(?!https?:)([^"]*)"', text):
            page, _, anchor = unquote(html.unescape(link)).partition("#")
            ids = map(
                html.unescape, re.findall(r' id="([^"]*)"', site[page.removeprefix("./") or name])
            )
            assert anchor in ["", *ids], f"{name} links to {link}"
    assert 'href="appendix.html#Bibliography"' in site["01_mediation.html"]
    assert "<summary>Solution" in site["01_mediation.html"]
    assert site["index.html"].count("<h2>Electives") == 1


def test_no_formula_is_left_as_latex():
    site = pages.site({path.stem: notebooks.read(path) for path in notebooks.paths()})
    for name, text in site.items():
        prose = re.sub(r"(?s)<(script|style|pre|code)\b.*?</\1>|<[^>]*>", "", text)
        assert not re.findall(r".{0,20}(?:\\[a-z]{2,}|\$[A-Za-z(]).{0,20}", prose), name


def test_a_picture_carries_its_stored_description(small):
    lesson = notebooks.read(notebooks.find("01"))
    still = lesson.cells[2].outputs[0]
    still.metadata["image/png"] = {"alt": 'A "flat" <line>.'}
    plain = new_output(
        "display_data", {"image/png": "AAAA"}, metadata={"image/png": {"alt": "Dot."}}
    )
    lesson.cells[3].outputs = [plain]
    page = pages.site({"01_lines": lesson})["01_lines.html"]
    described = map(html.unescape, re.findall(r'<img [^>]*alt="([^"]*)"', page))
    assert list(described) == ['A "flat" <line>.', "Dot.", "A still.", "A still."]


def test_the_handouts_guide_is_lesson_08s_own():
    lesson = notebooks.read(notebooks.find("08"))
    (cell,) = [cell for cell in lesson.cells if "## Which test, when?" in cell.source]
    cell.source = cell.source.replace("when?", "when?\n\nA new first line.", 1)
    page = pages.site({handout.LESSON: lesson})["handout.html"]
    assert "A new first line." in page and page.count("<table>") == 4
    assert not re.search("Exercises|Remember|Check yourself", page)


def test_the_handouts_figures_are_the_packages():
    page = pages.site({handout.LESSON: notebooks.read(notebooks.find("08"))})["handout.html"]
    text = Markup(page.partition("<main>")[2]).striptags()
    for name in ["js", "ajs", "sobel", "asobel", "augmented_lr"]:
        origin = am.rejection_probability(name, 0, 0, n=1000)
        digits = 2 if origin < 0.01 else 1
        sizes = f"{round(100 * origin, digits):g}% {am.worst_case_size(name, n=1000):.0%}"
        assert sizes in text, name
    jobs = am.mediate(am.datasets.jobs(), "treat", "job_seek", "work1", am.datasets.JOBS_COVARIATES)
    row = jobs.table.iloc[0]
    for phrase in [
        f"n = 1,000, where the threshold is {am.default_threshold(1000):.2f}",
        f">{am.inference.augmented_lr.ratio_bound(0.05):.4f}",
        f"{row.alpha:.4f} (SE {row.alpha_se:.4f})",
        f"{row.beta:.3f} (SE {row.beta_se:.3f})",
        f"{jobs.paths.t_alpha[0]:.2f} and {jobs.paths.t_beta[0]:.2f}",
        f"{row.p_alpha:.3f} and {row.p_beta:.3f}",
        f"threshold of {jobs.threshold:.2f}, so AJS gives {row.p_ajs:.4f}",
        f"from −{-row.profile_low:.3f} to {row.profile_high:.3f}",
    ]:
        assert phrase in text


def test_a_site_of_one_lesson_links_to_no_other():
    site = pages.site({"01_mediation": notebooks.read(notebooks.find("1"))})
    assert set(re.findall(r'(?:href|action)="(\w+\.html)', "".join(site.values()))) == set(site)


def test_a_student_export_with_figures_can_be_repeated(small, tmp_path):
    command = ["export", str(tmp_path), "--student", "--figures", "--only", "01"]
    assert main(command) == 0
    cells = notebooks.read(tmp_path / "01_lines.ipynb").cells
    tags = [tag for cell in cells for tag in cell.metadata.get("tags", [])]
    assert tags == ["checks", *["exercise"] * 4, "question"]
    page = (tmp_path / "01_lines.html").read_text("utf-8")
    assert "mine" in page and "0.1018" not in page and "Solution" not in page
    for number in (1, 2, 4):  # an explorer, a plain figure and the plane
        figure = tmp_path / "figures" / f"01_lines_{number}"
        assert figure.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert Image.open(figure.with_suffix(".png")).width > 1200
    first = contents(tmp_path)
    assert main(command) == 0 and contents(tmp_path) == first


@pytest.mark.parametrize("mine", ["index.html", "live/01_lines.js", "live", "index.html/mine"])
def test_a_file_in_the_way_is_found_before_any_notebook_runs(
    small, tmp_path, monkeypatch, capsys, mine
):
    monkeypatch.setattr(notebooks, "execute", lambda _: pytest.fail("a notebook ran"))
    (tmp_path / mine).parent.mkdir(exist_ok=True)
    (tmp_path / mine).write_text("mine")
    assert main(["export", str(tmp_path), "--only", "01"]) == 2
    assert "Choose another" in capsys.readouterr().err
    assert contents(tmp_path) == {tmp_path / mine: b"mine"}


def test_overwrite_replaces_pages_and_leaves_other_files(small, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "recorded_cells", lambda _: [])
    for name in ("index.html", "notes.txt"):
        (tmp_path / name).write_text("mine")
    assert main(["export", str(tmp_path), "--overwrite"]) == 0
    assert "01 · Lines" in (tmp_path / "index.html").read_text("utf-8")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_notebook_that_fails_is_named_and_nothing_is_written(
    small, tmp_path, monkeypatch, capsys
):
    def fail(notebook):
        raise CellExecutionError("a long traceback", "ZeroDivisionError", "division by zero")

    monkeypatch.setattr(notebooks, "execute", fail)
    assert main(["export", str(tmp_path), "--only", "01"]) == 2
    assert "01_lines.ipynb stops at ZeroDivisionError" in capsys.readouterr().err
    assert not contents(tmp_path)


def test_an_unknown_lesson_is_named(tmp_path, capsys):
    assert main(["export", str(tmp_path), "--only", "apendix"]) == 2
    assert "Did you mean 'appendix'?" in capsys.readouterr().err


@pytest.mark.parametrize("slow", [False, True])
def test_a_long_slider_is_thinned_but_keeps_its_start_and_its_steps(slow):
    slider = {"x": controls.slider("x", 0.33, -1, 1, 0.01)}
    explorer = Explorer(lambda figure, x, **_: f"{x:g}", slider, height=0.2, slow=slow)
    film = recording.record(explorer.guide(Step("Go", "", x=0.777)))
    track = [float(film["frames"][index]["caption"]) for index in film["track"]]
    assert track == sorted(set(track)) and {0.33, 0.777} <= set(track)
    if slow:
        assert len(track) <= recording.SLOW_POSITIONS + 2
    else:
        assert (track[0], track[-1]) == (-1, 1) and len(track) <= recording.POSITIONS + 2
    assert explorer.caption == "0.33"
