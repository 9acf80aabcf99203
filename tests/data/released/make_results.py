"""Pickle a release's results, as its users might have, into VERSION/results.pickle.gz.

Run it once for each release, with that release installed. Beside each pickle it keeps what the
release said of that result, in plain lists and text.
"""

import gzip
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

import adjmed_lite as am


def simulated(seed=0):
    """20 people, seen four times."""
    rng = np.random.default_rng(seed)
    person, visit = np.divmod(np.arange(80), 4)
    x, trait = visit % 2, rng.normal(size=20)[person]
    m = 0.9 * x + trait + rng.normal(size=80)
    y = 0.6 * m + trait + rng.normal(size=80)
    columns = {"person": person, "x": x, "m": m, "y": y, "age": rng.normal(40, 9, 80)}
    return pd.DataFrame(columns).assign(
        arm=np.array(["usual", "high", "low", "high"])[visit],
        ill=np.where(y + rng.logistic(size=80) > 0.5, "yes", "no"),
        months=rng.exponential(np.exp(-0.4 * m)),
        died=rng.integers(4, size=80).clip(max=1),
        w=rng.uniform(0.5, 2, 80),
    )


def results():
    data = simulated()
    rows = data.drop(columns="person")
    gaps = rows.assign(age=rows.age.mask(rows.index < 4))
    yield "linear", am.mediate(gaps, "x", "m", "y", "age")
    yield "logistic", am.mediate(rows, "x", "m", "ill")
    yield "cox", am.mediate(rows, "x", "m", "months", event="died")
    yield "bootstrap", am.mediate(rows, "x", ["m", "age"], "y", bootstrap=200, seed=1)
    yield "estimates", am.from_estimates(0.3, 0.1, 0.18, 0.11, n=400)
    yield "covariance", am.from_covariance(rows[["x", "m", "y"]].cov(), 80, "x", "m", "y")
    if am.__version__ == "0.1.0":
        return
    yield "cautioned", am.mediate(data.assign(y=data.y + 3 * data.m * data.x), "x", "m", "y")
    yield "clustered", am.mediate(data.assign(g=data.person % 6), "x", "m", "y", cluster="g")
    yield "arms", am.mediate(rows, "arm", "m", "y", contrast=("high", "usual"), weights="w")
    yield "ratio", am.from_estimates(0.3, 0.1, n=400, ratio=1.3, ratio_interval=(0.98, 1.6))
    fits = smf.ols("m ~ x", rows).fit(), smf.ols("y ~ m", rows).fit()
    yield "models", am.from_models(*fits)
    if am.__version__ == "0.2.0":
        return
    yield "CR2", am.mediate(data, "x", "m", "y", cluster="person", robust="CR2")
    yield "within", am.mediate(data, "x", "m", "y", within="person")
    yield "prevalence", am.mediate(rows, "x", "m", "ill", prevalence=0.05)
    copies = [rows.assign(m=rows.m.mask(rows.index < 9, simulated(k).m)) for k in (1, 2, 3)]
    yield "pooled", am.pool(am.mediate(copy, "x", "m", "y") for copy in copies)


def stored(result):
    """It has been shown first, as most have, so its table is in the pickle."""
    repr(result)
    pickled = pickle.dumps(result, protocol=4)
    said = {
        "table": result.table.to_dict("list"),
        "effects": result.effects.to_dict("list"),
        "retested": result.retest(sig_level=0.2, threshold=1).table.to_dict("list"),
        "notes": list(result.data_notes),
        "doubts": len(getattr(result, "doubts", ())),
    }
    return pickled, said


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        made = {name: stored(result) for name, result in results()}
    target = Path(__file__).parent / am.__version__ / "results.pickle.gz"
    target.write_bytes(gzip.compress(pickle.dumps(made, protocol=4), mtime=0))
