import sys
import warnings

import pytest

import adjmed_lite as am

pytest.register_assert_rewrite("tests.advice.following", "tests.advice.studies")

from tests.advice.following import Advice  # noqa: E402


@pytest.fixture
def set_limit(monkeypatch):
    """Lowers one of the package's limits, wherever it lives, so that a small study meets it."""

    def lower(name, value):
        package = [module for path, module in sys.modules.items() if path.startswith("adjmed_lite")]
        holders = [module for module in package if name in vars(module)]
        assert holders, name
        for module in holders:
            monkeypatch.setattr(module, name, value)

    return lower


@pytest.fixture
def advice(request):
    found = Advice(request.param)
    with warnings.catch_warnings(action="ignore", category=am.MediationWarning):
        yield found
    assert found.has_gone, f"The test must follow {found.key!r} until it goes."
