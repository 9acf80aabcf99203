"""Both paths for many data sets at once: simulated ones, or resamples of one."""

from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np

from ..inference.normal import Array
from . import binary, cox, linear
from .newton import Fit, Shared, Stacked, newton
from .sample import Paths, Sample

# The last Newton step is this short. Standard errors are taken before it and are about as
# accurate; estimates, taken after it, are accurate to about its square.
TOLERANCE = 2e-7
RESAMPLE_TOLERANCE = 1e-4  # a percentile interval uses the estimates alone
CACHE = 60_000  # values in one array of a batch: few enough to stay in the processor's cache


@cache
def _reuse_memory() -> None:
    """Having once freed a block this large, glibc keeps freed memory for reuse.

    Otherwise every Newton step asks the system for its arrays anew, which doubles the time of
    a batch. The block's pages are never touched.
    """
    np.empty(4_000_000)


def fit_outcome(
    model: str,
    stack: Sample,
    watch: int,
    start: Array | None = None,
    bold: bool = False,
    weights: Array | None = None,
) -> Fit:
    """Fit the logistic, probit or Cox outcome model to a stack. `weights` are (fits, n)."""
    fits, p, n = stack.columns.shape
    if stack.event is None:
        derivatives = binary.derivatives(model, Stacked(stack.columns), stack.outcome, weights)
    else:
        order = cox.risk_order(stack.outcome, stack.event)
        columns = np.stack([x.take(o, axis=1) for x, o in zip(stack.columns, order, strict=True)])
        time, event = (np.take_along_axis(v, order, 1) for v in (stack.outcome, stack.event))
        weights = None if weights is None else np.take_along_axis(weights, order, 1)
        derivatives, p = cox.derivatives(columns, time, event, weights), p - 1
    first = np.zeros((fits, p)) + (0 if start is None else start)
    return newton(derivatives, first, n, watch, TOLERANCE, bold)


def _variables(model: str, sample: Sample) -> Array:
    """What least squares needs: the columns, then the outcome if that is linear too."""
    if model != "linear":
        return sample.columns
    return np.concatenate([sample.columns, sample.outcome[..., None, :]], axis=-2)


def _paths(sample: Sample, gram: Array, fit: Fit | None) -> tuple[Paths, Array]:
    """The paths, and the direct effect."""
    (p, n), d = sample.columns.shape[-2:], sample.mediators
    factor, df = linear.partial_factor(gram, p - d - 1, n)
    alpha = linear.alpha_path(factor, d, df)
    if fit is None:
        beta = linear.beta_path(factor, d, df)
        direct = linear.direct_path(factor, beta[0])
    else:
        beta = np.where(fit.converged[:, None], fit.coef[:, -d:], np.nan), fit.se[:, -d:]
        direct = fit.coef[:, -d - 1]
    paths = np.array([*alpha, *beta])
    paths[:, Paths(*paths).failed] = np.nan
    return Paths(*paths), direct


def fit_stack(model: str, stack: Sample, start: Array | None = None) -> Paths:
    """Fit every data set of a stack. `start` is a guess at the outcome's coefficients."""
    _reuse_memory()
    fit = None if model == "linear" else fit_outcome(model, stack, stack.mediators, start)
    return _paths(stack, Stacked(_variables(model, stack)).gram(), fit)[0]


def bootstrap(
    model: str, sample: Sample, resamples: int, rng: np.random.Generator
) -> Iterator[Paths]:
    """The paths of `resample`, a batch at a time."""
    return (paths for paths, _ in resample(model, sample, resamples, rng))


def resample(
    model: str,
    sample: Sample,
    resamples: int,
    rng: np.random.Generator,
    clusters: np.ndarray | None = None,
    sampling: Array | None = None,
    strata: Array | None = None,
    offset: float = 0,
) -> Iterator[tuple[Paths, Array]]:
    """Fit resamples of the rows, or of whole clusters. Yields batches of paths and direct effects.

    A resample is a count for each row, so a batch of least-squares fits is one matrix product.
    With clusters or `sampling` weights, only the estimates are of use, not their standard errors.
    Without clusters, rows that share a value of `strata` are resampled apart from the rest.
    With an `offset`, a logistic model weighs its cases e^offset times as much as `sampling` does,
    which takes the weights of a case-control sample out again.
    """
    _reuse_memory()
    p, n = sample.columns.shape
    design, size = Shared(_variables(model, sample)), max(1, CACHE // max(n, p * p // 8))

    def draw(count: int) -> np.ndarray:
        if clusters is not None:
            return draw_counts(rng, count, int(clusters.max()) + 1)[:, clusters]
        if strata is None:
            return draw_counts(rng, count, n)
        counts = np.empty((count, n), np.int32)
        for members in (strata == value for value in np.unique(strata)):
            counts[:, members] = draw_counts(rng, count, int(members.sum()))
        return counts

    batches = (draw(min(size, resamples - done)) for done in range(0, resamples, size))

    def weigh(counts: np.ndarray) -> Array:
        return counts.astype(float) if sampling is None else counts * sampling

    if model == "linear":
        grams = (design.gram(weigh(counts)) for counts in batches)
        while group := list(islice(grams, 10)):  # small matrices are solved faster together
            yield _paths(sample, np.concatenate(group), None)
        return

    fit = fit_outcome(model, sample.pick(None), sample.mediators)
    start = np.where(fit.se[0] < 10, fit.coef[0], 0)  # but not from a drifting coefficient
    # Resamples of sorted rows are sorted already.
    order = None if sample.event is None else cox.risk_order(sample.outcome, sample.event)
    for counts in batches:
        weights = weigh(counts)
        if order is None:
            as_sampled = weights * np.exp(offset * sample.outcome) if offset else weights
            derivatives = binary.derivatives(model, design, sample.outcome, as_sampled)
            first = np.tile(start, (len(counts), 1))
            fit = newton(derivatives, first, n, sample.mediators, RESAMPLE_TOLERANCE)
        else:
            # Resamples of clusters differ in length, and so cannot share an array.
            pieces = min(len(counts), p // 2) if clusters is None else len(counts)
            parts = np.array_split(counts[:, order], pieces)
            fits = [_cox_resamples(sample, order, part, start, sampling) for part in parts]
            fit = Fit(*map(np.concatenate, zip(*fits, strict=True)))
        yield _paths(sample, design.gram(weights), fit)


def draw_counts(rng: np.random.Generator, resamples: int, n: int) -> np.ndarray:
    """How often each row falls in each resample."""
    draws = rng.integers(n, size=(resamples, n))
    draws += np.arange(0, resamples * n, n)[:, None]
    counts = np.zeros(resamples * n, np.int32)  # half the size of bincount's, and so faster
    np.add.at(counts, draws.ravel(), np.int32(1))
    return counts.reshape(resamples, n)


def _cox_resamples(
    sample: Sample, order: np.ndarray, counts: np.ndarray, start: Array, sampling: Array | None
) -> Fit:
    """A row drawn twice is a tie for Efron, not a weight, so these rows are written out."""
    assert sample.event is not None
    rows = np.repeat(np.tile(order, len(counts)), counts.ravel()).reshape(len(counts), -1)
    columns = np.stack([sample.columns.take(r, axis=1) for r in rows])
    weights = None if sampling is None else sampling[rows]
    derivatives = cox.derivatives(columns, sample.outcome[rows], sample.event[rows], weights)
    first = np.tile(start, (len(rows), 1))
    return newton(derivatives, first, len(order), sample.mediators, RESAMPLE_TOLERANCE)


def successes(batches: Iterator[Paths]) -> Paths:
    """Join the batches of a bootstrap, less the resamples that could not be fitted."""
    paths = np.concatenate(list(batches), axis=1)
    return Paths(*paths.compress(~Paths(*paths).failed, axis=1))
