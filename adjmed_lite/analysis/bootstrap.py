"""Resamples of one analysis, in the data's units."""

import numpy as np

from ..fitting import batch
from ..inference.normal import Array
from ..progress import Progress, tracker
from .scaling import Scaled


def resampled_effects(
    model: str,
    scaled: Scaled,
    clusters: np.ndarray | None,
    resamples: int,
    seed: int,
    progress: Progress,
) -> tuple[Array, Array]:
    """Each mediator's αβ, and the direct effect, in the resamples that could be fitted."""
    rng = np.random.Generator(np.random.SFC64(seed))  # NumPy's fastest generator
    parts = []
    with tracker(resamples, "Resampling", progress) as advance:
        batches = batch.resample(model, scaled.sample, resamples, rng, clusters, scaled.weights)
        for paths, direct in batches:
            advance(len(direct))
            parts.append(np.column_stack([paths.effect, direct]))
    draws, linear = np.concatenate(parts), model == "linear"
    unit = (scaled.sd[-1] if linear else 1) / scaled.sd[-scaled.sample.mediators - 1 - linear]
    draws = draws[np.isfinite(draws[:, 0])] * unit
    return draws[:, :-1], draws[:, -1]
