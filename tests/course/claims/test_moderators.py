"""What lesson 16 works out by hand is what the package gives."""

import numpy as np
import pytest


def column(results, name):
    return [result.table[name].iloc[0] for result in results.values()]


def test_a_contrasts_first_path_is_a_difference_of_means(lesson):
    names = lesson("16").names
    gaps = [names["means"][a] - names["means"][b] for a, b in names["pairs"]]
    assert column(names["contrasts"], "alpha") == pytest.approx(gaps)


def test_acting_out_the_natural_effects(lesson):
    names = lesson("16").names
    assert column(names["natural"], "effect")[:2] == pytest.approx(names["acted_out"])
    assert names["predicted"] == pytest.approx(names["ratio"])


def test_conditional_effects_and_their_index(lesson):
    names = lesson("16").names
    path_at, first, second = names["path_at"], names["first"], names["second"]
    for w in [4, 5, 6]:
        by_hand = [*path_at(first, "protest", w), *path_at(second, "approval", w)]
        assert np.allclose(np.ravel(names["conditional"][f"belief = {w}"].paths), by_hand)
    assert column(names["index"], "effect")[0] == pytest.approx(names["rise"])
