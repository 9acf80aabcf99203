"""The names of mediators on the plane stay clear of each other, the dots and the dashed box."""

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

import adjmed_lite as am
from adjmed_lite import plots


def grenada():
    mediators, covariates = ["sports", "exercises", "sweat"], ["age", "numpeople", "car"]
    cov = am.datasets.grenada_covariance()
    return am.from_covariance(cov, 646, "female", mediators, "bmi", covariates)


def tcga():
    return am.from_estimates(**am.datasets.tcga_estimates(), n=593)


@pytest.mark.parametrize(
    ("study", "options", "inches", "threshold"),
    [
        *((grenada, {"reach": 5}, 2.5, limit) for limit in [3.93, 3, 2.1, 1.69]),
        *((tcga, {"reach": 6.5, "numbered": True}, 3.5, limit) for limit in [3.81, 3.7, 4]),
    ],
)
def test_no_label_touches_anything(study, options, inches, threshold):
    figure = Figure((inches, inches), layout="none")
    ax = plots.plane(
        study().retest(threshold=threshold), ax=figure.add_axes((0, 0, 1, 1)), **options
    )
    FigureCanvasAgg(figure).draw()
    pixels = ax.transData.transform
    corner = [threshold, threshold]
    taken = [Bbox(pixels([end, corner])) for end in ([0, threshold], [threshold, 0])]
    taken += [Bbox([dot - 3, dot + 3]) for dot in pixels(ax.lines[0].get_xydata())]
    for label in ax.texts:
        box = label.get_window_extent()
        assert not box.count_overlaps(taken) and box.x0 > 0, label
        taken.append(box)
