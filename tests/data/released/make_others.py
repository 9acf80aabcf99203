"""Pickle what else a release hands its users, into VERSION/others.pickle.gz.

Run it once for each release, with that release installed. Beside each pickle it keeps the numbers
that the release read from that object.
"""

import gzip
import pickle
import warnings
from pathlib import Path

import numpy as np

import adjmed_lite as am

NUMBERS = {
    "scenario": lambda scenario: scenario.sample(seed=1).iloc[:5],
    "study": lambda study: study.summary(["js", "ajs"]).value,
    "power": float,
    "size": int,
    "natural": lambda table: table,
    "fitted": lambda result: result.outcome_model.summary["se(coef)"],
}


def numbers(name, made):
    return np.asarray(NUMBERS[name.split()[0]](made), float).tolist()


def others():
    plain = am.Scenario(n=60, alpha=0.4, beta=0.4)
    cox = am.Scenario(model="cox", n=60, alpha=[0.4, 0], beta=[0.4, 0.2])
    yield "scenario", plain
    yield "scenario cox", cox
    yield "study", am.simulate(plain, 20, seed=1, n_jobs=1, bootstrap=100)
    yield "study cox", am.simulate(cox, 20, seed=1, n_jobs=1)
    yield "power", am.power_at(plain)
    logistic = am.Scenario(model="logistic", n=200, alpha=0.4, beta=0.4)
    yield "power logistic", am.power_at(logistic, repetitions=100)
    yield "size", am.sample_size(0.4, 0.4)
    rows = cox.sample(seed=1)
    yield "fitted", am.mediate(rows, "x", "m1", "y", event="event")
    if hasattr(am.Result, "natural_effects"):
        yield "natural", am.mediate(plain.sample(seed=1), "x", "m1", "y").natural_effects()


def stored(name, made):
    """It has been used and shown first, so whatever it caches is in the pickle."""
    said = numbers(name, made)
    repr(made)
    return pickle.dumps(made, protocol=4), said


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        pickles = {name: stored(name, made) for name, made in others()}
    target = Path(__file__).parent / am.__version__ / "others.pickle.gz"
    target.write_bytes(gzip.compress(pickle.dumps(pickles, protocol=4), mtime=0))
