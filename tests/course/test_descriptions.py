"""Every stored picture has a description of its own, for a screen reader."""

from collections import Counter

import pytest

from adjmed_lite.course import notebooks
from tests.course.lessons import PATHS


def pictures(cell):
    return [output for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]


def description(picture):
    return picture.metadata.get("image/png", {}).get("alt", "")


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_each_picture_is_described_in_sentences(path):
    for cell in notebooks.read(path).cells:
        stored = [description(picture) for picture in pictures(cell)]
        assert stored == cell.metadata.get("alt", []), f"Describe and refresh:\n{cell.source}"
        for picture, words in zip(pictures(cell), stored, strict=True):
            assert len(set(words.split())) >= 12 and words.endswith("."), words
            assert words != picture.data.get("text/plain"), "That is the caption."
            assert not set("$\\") & set(words), f"A screen reader would spell out LaTeX: {words}"


def test_no_two_pictures_share_a_description():
    cells = [cell for path in PATHS for cell in notebooks.read(path).cells]
    counts = Counter(description(picture) for cell in cells for picture in pictures(cell))
    assert [words for words, count in counts.items() if count > 1] == []
