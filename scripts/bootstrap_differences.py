"""Test explanations for the paper's Bootstrap cells that do not reproduce.

    python -m scripts.bootstrap_differences 1 2 3 S1 S3 S5

Prints each cell as printed, as described, and under each guess, for the designs with a
difference, n ≤ 500 and d ≤ 10. The guesses play no part in the package's reproduction.
"""

import sys
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm
from joblib import Parallel, delayed

from adjmed_lite import paper
from adjmed_lite.fitting import batch
from adjmed_lite.fitting.sample import Sample
from adjmed_lite.inference.resampling import percentile_interval
from adjmed_lite.paper import published
from adjmed_lite.paper.reproduction import design_groups, tolerance
from adjmed_lite.simulation import Scenario, scenario

REPETITIONS, RESAMPLES = 1500, 1000
Guess = Callable[[str, Sample, int], np.ndarray]  # gives the resampled αβ


def _resampled(model: str, sample: Sample, seed: int) -> np.ndarray:
    """α, SE, β and SE in each resample, failed or not. A seed fixes the rows drawn."""
    batches = batch.bootstrap(model, sample, RESAMPLES, np.random.default_rng(seed))
    return np.concatenate(list(batches), axis=1)


def _alpha(sample: Sample, seed: int) -> np.ndarray:
    noise = np.random.default_rng(0).normal(size=len(sample.outcome))  # α ignores the outcome
    return _resampled("linear", sample._replace(outcome=noise, event=None), seed)[0]


def no_covariates(model: str, sample: Sample, seed: int) -> np.ndarray:
    """The resamples regress the mediators on X alone."""
    bare = sample._replace(columns=np.delete(sample.columns, [1, 2], axis=0))
    effects = _alpha(bare, seed) * _resampled(model, sample, seed)[2]
    return effects[~np.isnan(effects).any(axis=1)]


def separated_kept(model: str, sample: Sample, seed: int) -> np.ndarray:
    """A separated resample keeps the estimate at which IRLS stops, within R's 25 steps."""
    beta = _resampled(model, sample, seed)[2]
    counts = batch.draw_counts(np.random.default_rng(seed), RESAMPLES, len(sample.outcome))
    for b in np.flatnonzero(np.isnan(beta[:, 0])):
        x, y = (np.repeat(v, counts[b], axis=0) for v in (sample.columns.T, sample.outcome))
        with warnings.catch_warnings(action="ignore"):
            beta[b] = sm.GLM(y, x, sm.families.Binomial()).fit(maxiter=25).params[-beta.shape[1] :]
    return _alpha(sample, seed) * beta


def _intervals(s: Scenario, guess: Guess, level: float, repetitions: int) -> np.ndarray:
    found = []
    for rng in scenario.streams(0, 0, repetitions):
        sample = scenario.draw(s, [rng]).pick(0)
        found.append(percentile_interval(guess(s.model, sample, int(rng.integers(2**32))), level))
    return np.array(found).transpose(1, 0, 2)


def under_guess(
    cells: pd.DataFrame, guess: Guess, covariate_effect: float = 0.5, repetitions: int = REPETITIONS
) -> pd.Series:
    first = cells.iloc[0]
    s = published.scenario(first.table, first.model, first.n, first.d, first.alpha, first.beta)
    several = pd.isna(first.alpha)
    level = 0.05 / s.d if several else 0.05
    low, high = _intervals(s.replace(covariate_effect=covariate_effect), guess, level, repetitions)
    rejected, pairs = (low > 0) | (high < 0), list(zip(s.alpha, s.beta, strict=True))
    results = []
    for cell in cells.itertuples():
        k = pairs.index((cell.alpha, cell.beta)) if not several else 0
        values = {
            "rejection_rate": rejected[:, 0],
            "power": rejected[:, :5].mean(axis=1),
            "fwer": rejected[:, 5:].any(axis=1),
            "length": (high - low)[:, k],
            "coverage": (low[:, k] <= s.effects[k]) & (s.effects[k] <= high[:, k]),
        }[cell.quantity]
        results.append((values.mean(), values.std(ddof=1) / np.sqrt(repetitions), repetitions))
    found = cells.copy()
    found[["ours", "mc_error", "repetitions"]] = results
    return _marked(found)


def _marked(cells: pd.DataFrame) -> pd.Series:
    differs = (cells["ours"] - cells["printed"]).abs() > tolerance(cells)
    return cells["ours"].map("{:.4f}".format) + np.where(differs, " *", "  ")


def main(table: str) -> None:
    stored = paper.stored(table).query("method == 'bootstrap' and n <= 500 and d <= 10")
    groups = [group for group in design_groups(stored) if (group["verdict"] == "differs").any()]
    guesses = {"no Z": partial(under_guess, guess=no_covariates)}
    if table == "3":
        guesses["no Z, at 0.3"] = partial(under_guess, guess=no_covariates, covariate_effect=0.3)
    if table == "S5":  # a mean length that rests on rare events needs the paper's repetitions
        guesses = {"separated kept": partial(under_guess, guess=separated_kept, repetitions=5000)}
    if groups:
        cells = pd.concat(groups)
        shown = cells[["table", "n", "alpha", "beta", "quantity", "printed"]].copy()
        shown["as described"] = _marked(cells)
        for name, run in guesses.items():
            shown[name] = pd.concat(Parallel(-1)(delayed(run)(group) for group in groups))
        print(shown.to_string(index=False), flush=True)


if __name__ == "__main__":
    print("A star marks a difference from the printed value.")
    for name in sys.argv[1:]:
        main(name)
