"""A learner's `draw`, written as they would write any plot."""

from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns

from adjmed_lite import plots
from adjmed_lite.explorers import Explorer, controls


def plain(figure, top):
    plt.plot([0, top])
    plt.xlabel("time")
    plt.show()


def own_figure(figure, top):
    own, (left, right) = plt.subplots(1, 2, figsize=(4, 3))
    left.plot([0, top])
    plt.colorbar(right.imshow(np.eye(2)))
    plt.tight_layout()
    plt.close()
    return own


def with_pandas(figure, top):
    return pd.DataFrame({"y": [0, top]}).plot()


def with_seaborn(figure, top):
    sns.lineplot(x=[0, 1], y=[0, top])


def with_our_panels(figure, top):
    return plots.panels().plot([0, top])


def explorer_of(draw):
    return Explorer(draw, {"top": controls.slider("top", 1, 0, 9, 1)}, height=2)


@pytest.mark.parametrize("draw", [plain, own_figure, with_pandas, with_seaborn, with_our_panels])
@pytest.mark.slow
def test_pyplot_draws_on_the_explorer_and_no_caption_is_needed(draw):
    plt.close("all")
    theirs = plt.figure()
    explorer = explorer_of(draw)
    before = explorer.picture()
    assert explorer.set(top=7).picture() != before
    assert [list(line.get_ydata()) for line in explorer.figure.axes[0].lines] == [[0, 7]]
    assert explorer.caption == "" and explorer._repr_mimebundle_()["image/png"]
    assert plt.get_fignums() == [theirs.number] and plt.gcf() is theirs and not theirs.axes
    plt.close(theirs)


def test_pandas_adds_to_its_own_plot():
    explorer = explorer_of(lambda figure, top: [pd.Series([0, y]).plot() for y in (1, top)])
    assert [len(ax.lines) for ax in explorer.figure.axes] == [2]


def test_labels_have_room():
    figure = explorer_of(plain).figure
    figure.pixels()
    assert figure.axes[0].xaxis.label.get_window_extent().y0 > 0


def test_a_cell_in_another_thread_keeps_its_pyplot():
    def draw(figure, top):
        with ThreadPoolExecutor() as cell:
            return str(cell.submit(plt.gcf).result() is figure)

    assert explorer_of(draw).caption == "False"
    plt.close("all")


def test_a_number_is_a_caption():
    assert repr(explorer_of(lambda figure, top: top / 4)) == "0.25"
