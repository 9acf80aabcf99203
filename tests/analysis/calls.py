"""The usual analysis of x, m and y, for tests to vary."""

import adjmed_lite as am


def analyse(data, **options):
    return am.mediate(data, **{"exposure": "x", "mediators": "m", "outcome": "y"} | options)


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def simulated(n=400, **design):
    return am.Scenario(n=n, alpha=0.4, beta=0.4, **design).sample(0).rename(columns={"m1": "m"})
