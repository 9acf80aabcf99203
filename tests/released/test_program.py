"""What was released keeps working.

`expected.txt` is what version 0.1.0 printed, and each `expected_*.json` what its version found.
"""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def test_a_program_written_against_the_first_release(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(HERE / "program.py"))
    expected = (HERE / "expected.txt").read_text("utf-8").splitlines()
    assert capsys.readouterr().out.splitlines()[: len(expected)] == expected


@pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
@pytest.mark.parametrize("release", ["0_2_0", "0_3_0"])
def test_a_program_written_against_a_later_release(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(HERE / f"program_{release}.py"))
    found = json.loads((tmp_path / "numbers.json").read_bytes())
    expected = json.loads((HERE / f"expected_{release}.json").read_bytes())
    assert list(found) == list(expected)
    for name, numbers in expected.items():
        # Fits by iteration stop near their maximum, and not at it.
        assert found[name] == pytest.approx(numbers, rel=1e-5, abs=1e-8), name
