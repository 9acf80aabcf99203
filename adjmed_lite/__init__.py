"""Tests of mediation effects, X → M → Y, for the adjmed-lite course.

`alpha` and `beta` always mean the two paths; the significance level is `sig_level`.
The subpackages `plots` and `explorers` load on first use.
"""

from importlib import import_module
from types import ModuleType

from . import datasets, inference, paper, released
from .adjmed import AJS, ASobel
from .analysis.from_covariance import from_covariance
from .analysis.from_estimates import from_estimates
from .analysis.from_models import from_models
from .analysis.mediate import mediate
from .analysis.pool import pool
from .errors import InputError, MediationWarning
from .inference import (
    adjust_p_values,
    coverage_probability,
    default_threshold,
    interval,
    p_value,
    rejection_probability,
    worst_case_size,
)
from .reading import read_table
from .results.result import Result
from .simulation import Scenario, Study, power_at, sample_size, simulate

released.install()

__version__ = "0.4.0"
__all__ = [
    "AJS",
    "ASobel",
    "InputError",
    "MediationWarning",
    "Result",
    "Scenario",
    "Study",
    "adjust_p_values",
    "coverage_probability",
    "datasets",
    "default_threshold",
    "from_covariance",
    "from_estimates",
    "from_models",
    "inference",
    "interval",
    "mediate",
    "p_value",
    "paper",
    "pool",
    "power_at",
    "read_table",
    "rejection_probability",
    "sample_size",
    "simulate",
    "worst_case_size",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("plots", "explorers"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
