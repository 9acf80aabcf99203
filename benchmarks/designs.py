"""What clusters cost on a million rows."""

import warnings
from functools import partial

import numpy as np

import adjmed_lite as am

from .timing import one_core, seconds

ROWS, CLUSTERS = 1_000_000, 10_000


def speed(model: str, d: int) -> str:
    data = am.Scenario(model=model, n=ROWS, alpha=[0.1] * d, beta=[0.1] * d).sample(seed=1)
    roles = "x", [f"m{k + 1}" for k in range(d)], "y", ["z1", "z2"]
    event = "event" if model == "cox" else None
    grouped = data.assign(site=np.random.default_rng(1).integers(CLUSTERS, size=ROWS))
    plain = partial(am.mediate, data, *roles, event=event)
    cr2 = partial(am.mediate, grouped, *roles, event=event, cluster="site", robust="CR2")
    plain()  # the first run also claims memory
    without, with_cr2 = np.median([(seconds(plain), seconds(cr2)) for _ in range(3)], axis=0)
    return f"| {model} | {d} | {without:.2f} s | {with_cr2:.2f} s | {with_cr2 / without:.1f}× |"


if __name__ == "__main__":
    one_core()
    warnings.simplefilter("ignore", am.MediationWarning)
    print("| Outcome | Mediators | Plain | CR2 | Ratio |\n|---|---|---|---|---|")
    for name in ("linear", "logistic", "cox"):
        for mediators in (1, 10):
            print(speed(name, mediators), flush=True)
