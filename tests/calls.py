"""The usual analysis of x, m and y, for tests to vary."""

import ast
import re

import pandas as pd

import adjmed_lite as am


def analyse(data, **options):
    return am.mediate(data, **{"exposure": "x", "mediators": "m", "outcome": "y"} | options)


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def simulated(n=400, **design):
    return am.Scenario(n=n, alpha=0.4, beta=0.4, **design).sample(0).rename(columns={"m1": "m"})


def run_advice(caution, data):
    """Run the code that a message prints. Returns its names, with its last value as `_`."""
    names = {"am": am, "pd": pd, "data": data.copy()}
    *statements, last = ast.parse(re.search("`(.+?)`", caution)[1]).body
    for statement in statements:
        exec(ast.unparse(statement), names)
    exec(f"_ = {ast.unparse(last)}" if isinstance(last, ast.Expr) else ast.unparse(last), names)
    return names
