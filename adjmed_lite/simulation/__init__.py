"""Scenarios, simulation studies and sample sizes."""

from .planning import Power, SampleSize, power_at, sample_size
from .run import simulate
from .scenario import Scenario
from .study import Study

__all__ = ["Power", "SampleSize", "Scenario", "Study", "power_at", "sample_size", "simulate"]
