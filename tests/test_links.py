"""Links into and out of the manual reach a file, and a heading in it."""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ["docs", "benchmarks", "tests/data"]
PAGES = [ROOT / "README.md", *(p for name in FOLDERS for p in sorted((ROOT / name).glob("*.md")))]


def prose(path):
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, 4).cells
        return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.DOTALL)


def anchors(path):
    """Jupyter keeps a heading's case and punctuation, and GitHub drops them."""
    headings = re.findall(r"^#+ (.+)", prose(path), flags=re.MULTILINE)
    if path.suffix != ".ipynb":
        headings = [re.sub(r"[^\w -]", "", heading.lower()) for heading in headings]
    return {heading.replace(" ", "-") for heading in headings}


def reaches(link, folder, page=None):
    name, _, anchor = unquote(link).partition("#")
    target = folder / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_links_arrive(page):
    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))
    assert [link for link in links if not reaches(link, page.parent, page)] == []


def test_the_pages_that_lessons_and_code_name_exist():
    sources = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("adjmed_lite/**/*.py")]
    named = {
        link
        for source in sources
        for link in re.findall(r"\bdocs/[\w-]+\.md(?:#[\w-]+)?", source.read_text("utf-8"))
    }
    assert "docs/limits.md" in named
    assert [link for link in named if not reaches(link, ROOT)] == []


def test_a_missing_file_or_heading_is_noticed():
    assert reaches("docs/install.md#upgrading", ROOT)
    assert not reaches("docs/install.md#downgrading", ROOT)
    assert not reaches("docs/installing.md", ROOT)
