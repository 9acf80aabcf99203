"""A released lesson accepts the answers that today's workbench shows."""

import re
from pathlib import Path

import pytest

from adjmed_lite.explorers import Workbench
from tests.course.lessons import Lesson

RELEASED = Path(__file__).parents[1] / "data" / "released"


@pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_lesson_13_accepts_the_error_shown_after_clustering(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = Lesson(RELEASED / release / "13_your_own_data.ipynb").names
    names["practice"].to_csv("mine.csv", index=False)
    bench = Workbench()
    bench.file.path.value = "mine.csv"
    for role, value in {
        "exposure": "arm",
        "mediators": ("motivation",),
        "outcome": "score",
    }.items():
        bench.columns.roles[role].value = value
    design = bench.columns.design
    design.arm.value, design.reference.value = "tutor", "usual"

    def verdict():
        (shown,) = re.findall(r"(?m)^motivation +[\d.]+ \(([\d.]+)\)", repr(bench.result))[:1]
        return names["exercise_1"].check(float(shown))

    bench.analyse()
    assert verdict().kind == "mistake"
    (remedy,) = [b for b in bench.remedies.children if "Cluster by school" in b.description]
    remedy.click()
    assert bench.result.cr2 and verdict().kind == "right"
    assert names["exercise_1"].check(names["exercise_1"].answer).kind == "right"
    design.arm.value = "online"
    bench.analyse()
    assert "online course" in verdict().text
