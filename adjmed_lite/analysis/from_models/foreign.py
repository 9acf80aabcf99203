"""What a model that the user has fitted, with statsmodels or lifelines, has to tell.

`describe` reads a fit into one `LibraryFit`; `estimate_path` takes a path from it.
"""

from typing import Any

from ...errors import InputError
from . import lifelines_fits, other_fits, statsmodels_fits
from .description import LibraryFit
from .supported import lineage


def describe(fit: Any, role: str) -> LibraryFit:
    """Read the fit of the "mediator" or of the "outcome", without changing it."""
    if hasattr(fit, "cov_params") and hasattr(getattr(fit, "model", None), "endog"):
        return statsmodels_fits.describe(fit, role)
    if lineage(fit, "lifelines") and hasattr(fit, "standard_errors_"):
        return lifelines_fits.describe(fit, role)
    if found := other_fits.describe_unlisted(fit, role):
        return found
    raise InputError(
        f"The {role} fit must be a fitted statsmodels or lifelines regression with standard "
        f"errors, not {type(fit).__name__}. If this is a model, call its fit() and pass that. "
        "Estimates from elsewhere go to from_estimates."
    )
