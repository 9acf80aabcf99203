import socket
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

import adjmed_lite as am

# Or nbval would run the released notebooks, which course/test_returning.py does already.
collect_ignore = ["data"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def lesson():
    """`lesson("04")` is that notebook, run once: see `lessons.Lesson`."""
    from tests.course import lessons

    return lessons.lesson


@pytest.fixture
def reference(root):
    return lambda name: pd.read_csv(root / "tests" / "data" / f"{name}.csv")


@pytest.fixture
def case(root):
    """A small simulated table that lies outside the paper's model in one way."""
    return lambda name: am.read_table(root / "tests" / "data" / "analyses" / name)


@pytest.fixture
def study(reference):
    """A simulated study: four mediators, a text covariate, three outcomes, tied times."""
    return reference("study")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    look_up = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        assert host in (None, "", "localhost", "127.0.0.1", "::1"), f"a test looked up {host}"
        return look_up(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
