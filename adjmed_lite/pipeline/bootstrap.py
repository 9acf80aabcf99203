"""Resamples of one analysis, in the data's units."""

import numpy as np

from ..fitting import batch
from ..inference.normal import Array
from ..progress import Progress, tracker
from .fit import Fitted


def resampled_effects(fit: Fitted, progress: Progress) -> tuple[Array, Array]:
    """Resample as the study sampled: rows, whole clusters or people, or cases and controls apart.

    Returns
    -------
    Each mediator's αβ, and the direct effect, in the resamples that could be fitted.
    """
    options, model, scaled = fit.options, fit.design.model, fit.scaled
    rng = np.random.Generator(np.random.SFC64(options.seed))  # NumPy's fastest generator
    strata = None if options.prevalence is None else scaled.sample.outcome
    batches = batch.resample(
        model,
        scaled.sample,
        options.bootstrap,
        rng,
        fit.rows.clusters,
        scaled.weights,
        strata,
        scaled.offset,
    )
    parts = []
    with tracker(options.bootstrap, "Resampling", progress) as advance:
        for paths, direct in batches:
            advance(len(direct))
            parts.append(np.column_stack([paths.effect, direct]))
    draws = np.concatenate(parts)
    outcome_sd = scaled.sd[-1] if model == "linear" else 1
    exposure_sd = np.r_[1, scaled.sd][scaled.exposure_column]
    draws = draws[np.isfinite(draws[:, 0])] * (outcome_sd / exposure_sd)
    return draws[:, :-1], draws[:, -1]
