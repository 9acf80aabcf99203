"""Sliders around the plots. Each function returns a new, independent `Explorer`."""

from .cases import first_analysis, grenada, jobs, tcga
from .explorer import Explorer
from .performance import bootstraps, null_walk, power_map, several_mediators, size_and_power
from .plane_widget import plane
from .planning import planner, planner_by_simulation
from .steps import Step
from .theory import composite_null, confounding, intervals, max_p, threshold
from .what_if_widget import what_if
from .workbench import Workbench

__all__ = [
    "Explorer",
    "Step",
    "Workbench",
    "bootstraps",
    "composite_null",
    "confounding",
    "first_analysis",
    "grenada",
    "intervals",
    "jobs",
    "max_p",
    "null_walk",
    "plane",
    "planner",
    "planner_by_simulation",
    "power_map",
    "several_mediators",
    "size_and_power",
    "tcga",
    "threshold",
    "what_if",
]
