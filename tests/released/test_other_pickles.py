"""What else a release pickled opens too. `tests/data/released/make_others.py` made these."""

import gzip
import pickle
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from adjmed_lite import released
from tests.data.released import make_others

STORED = {
    (path.parent.name, name): pair
    for path in sorted(Path(make_others.__file__).parent.glob("*/others.pickle.gz"))
    for name, pair in pickle.loads(gzip.decompress(path.read_bytes())).items()
}


def test_every_release_and_every_kind_is_here():
    assert {release for release, _ in STORED} == set(released.NEXT_FIELD)
    assert {name.split()[0] for _, name in STORED} == set(make_others.NUMBERS)


@pytest.mark.parametrize(("release", "name"), STORED)
def test_it_keeps_its_numbers_and_shows(release, name):
    pickled, said = STORED[release, name]
    opened = pickle.loads(pickled)
    assert_allclose(make_others.numbers(name, opened), said, rtol=1e-9)
    again = pickle.loads(pickle.dumps(opened))
    assert repr(again) == repr(opened)
    if hasattr(opened, "_repr_html_"):
        assert again._repr_html_() == opened._repr_html_()
