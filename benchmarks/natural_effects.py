"""How often the natural effects' 95% intervals cover the truth at n = 200, and their speed."""

import warnings

import numpy as np
from scipy.special import expit, ndtr

import adjmed_lite as am

from .timing import one_core, seconds

RUNS, N, DIRECT, INTERCEPT = 1000, 200, 0.4, -0.5
LINKS = {"linear": lambda eta: eta, "logistic": expit, "probit": ndtr}
PATHS = [(0, 0), (0.15, 0.15), (0.3, 0.2), (0, 0.5), (0.5, 0.5)]


def truth(model: str, alpha: float, beta: float) -> list[float]:
    """The direct, indirect and total effects, by quadrature over the mediator's normal error."""
    error, weights = np.polynomial.hermite_e.hermegauss(60)

    def mean(a: int, b: int) -> float:
        eta = INTERCEPT + DIRECT * a + beta * (alpha * b + error)
        return float(np.average(LINKS[model](eta), weights=weights))

    return [mean(1, 0) - mean(0, 0), mean(1, 1) - mean(1, 0), mean(1, 1) - mean(0, 0)]


def study(model: str, alpha: float, beta: float, n: int, rng: np.random.Generator) -> am.Result:
    x = rng.integers(2, size=n)
    m = alpha * x + rng.normal(size=n)
    mean = LINKS[model](INTERCEPT + DIRECT * x + beta * m)
    y = mean + rng.normal(size=n) if model == "linear" else 1 * (rng.random(n) < mean)
    return am.mediate({"x": x, "m": m, "y": y}, "x", "m", "y", model=model)


def coverage(model: str, alpha: float, beta: float) -> str:
    rng, true, covered = np.random.default_rng(1), truth(model, alpha, beta), []
    for run in range(RUNS):
        _, low, high = study(model, alpha, beta, N, rng).natural_effects(seed=run).to_numpy()[:3].T
        covered.append((low <= true) & (true <= high))
    return " / ".join(f"{100 * rate:.1f}" for rate in np.mean(covered, axis=0))


if __name__ == "__main__":
    one_core()
    warnings.simplefilter("ignore", am.MediationWarning)
    print(f"| α, β | {' | '.join(LINKS)} |\n|---|---|---|---|")
    for a, b in PATHS:
        print(f"| {a}, {b} | {' | '.join(coverage(model, a, b) for model in LINKS)} |", flush=True)
    for name in LINKS:
        large = study(name, 0.3, 0.3, 10_000, np.random.default_rng(1))
        print(f"{name}, n = 10,000: {seconds(large.natural_effects, 3):.2f} s")
