"""`mediate`, checks included, beside R's lm, glm and coxph. Needs Rscript, with survival."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import adjmed_lite as am

from .timing import one_core, seconds

ROWS, ROUNDS = 200_000, 5
MEDIATORS = [f"m{k + 1}" for k in range(10)]


def race(model: str, file: Path) -> str:
    """The two take turns on the same rows. Neither is timed while it loads them."""
    data = am.Scenario(model=model, n=ROWS, alpha=[0.1] * 10, beta=[0.1] * 10).sample(seed=1)
    data.to_numpy(float).tofile(file)
    event = "event" if model == "cox" else None

    def ours() -> pd.DataFrame:
        return am.mediate(data, "x", MEDIATORS, "y", ["z1", "z2"], event=event).table

    command = ["Rscript", str(Path(__file__).with_suffix(".R")), str(file), model, *data.columns]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8") as r:

        def theirs() -> list[float]:
            assert r.stdin and r.stdout
            print(file=r.stdin, flush=True)
            return [float(word) for word in r.stdout.readline().split()]

        np.testing.assert_allclose(ours().beta["m1"], theirs()[1], rtol=1e-5)  # also warms up
        times = np.array([(seconds(ours), theirs()[0]) for _ in range(ROUNDS)])
    (mine, other), ratios = np.median(times, axis=0), times[:, 1] / times[:, 0]
    spread = f"{np.median(ratios):.1f}× ({ratios.min():.1f}–{ratios.max():.1f})"
    return f"| {model} | {mine:.2f} s | {other:.2f} s | {spread} |"


if __name__ == "__main__":
    one_core()
    print("| Outcome | `mediate` | R | Ratio (range) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("linear", "logistic", "cox"):
            print(race(name, Path(folder) / "rows.bin"), flush=True)
