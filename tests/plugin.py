"""What applies beyond this folder, to the docstrings' and docs' examples and the notebooks."""

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def examples_leave_no_figure_or_style(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.addfinalizer(lambda: plt.close("all"))
        with matplotlib.rc_context():
            yield
    else:
        yield
