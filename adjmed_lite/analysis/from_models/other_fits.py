"""Read a fit of another library, if it gives its numbers under the customary names."""

from typing import Any

import numpy as np
import pandas as pd

from .description import LibraryFit


def describe_unlisted(fit: Any, role: str) -> LibraryFit | None:
    """None unless the fit has `params` and `bse` (or `std_errors`) by name, and `nobs`."""
    coef, n = getattr(fit, "params", None), getattr(fit, "nobs", None)
    se = getattr(fit, "bse", getattr(fit, "std_errors", None))
    if not (isinstance(coef, pd.Series) and isinstance(se, pd.Series) and n is not None):
        return None
    if not (coef.index.is_unique and se.index.is_unique):
        return None
    errors = se.reindex(coef.index).to_numpy(float)
    return LibraryFit(
        role=role,
        kind=type(fit).__name__,
        is_tested=False,
        model=None,
        scale="unknown",
        response=role,
        names=[str(name) for name in coef.index],
        is_named=False,
        coef=coef.to_numpy(float),
        cov=np.diag(errors**2),
        lone_se=errors,
        errors="its own",
        n=int(n),
        groups=None,
    )
