"""Simulated studies whose truth is known, and answers that share no code with the package."""

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy.special import expit

import adjmed_lite as am


def trial(n=400, alpha=0.5, beta=0.4, seed=0):
    """Two arms, and nothing amiss."""
    rng, x = np.random.default_rng(seed), np.arange(n) % 2
    m = alpha * x + rng.normal(size=n)
    return pd.DataFrame({"x": x, "m": m, "y": 0.2 * x + beta * m + rng.normal(size=n)})


def noise(n, seed=1):
    return np.random.default_rng(seed).normal(size=n)


def chance(log_odds, seed=2):
    """A yes or a no for each row."""
    return 1 * (np.random.default_rng(seed).random(len(log_odds)) < expit(log_odds))


def cohort(n=600, baseline=-0.8):
    """The trial with a yes or a no for its outcome. β is 0.6 log odds."""
    data = trial(n)
    return data.assign(y=chance(baseline + 0.2 * data.x + 0.6 * data.m))


def survival(n=400):
    """The trial with a time for its outcome. β is 0.5, and `died` marks the events."""
    data = trial(n)
    time = np.random.default_rng(3).exponential(300 * np.exp(-0.5 * data.m))
    return data.assign(y=time.clip(max=400), died=1 * (time < 400))


def case_control():
    """300 cases and 300 controls, from a population in which β is 0. Also returns their share."""
    people = trial(60_000, alpha=0).assign(x=noise(60_000)).eval("m = m + 0.8 * x")
    people = people.assign(y=chance(-5 + people.x), score=people.m + noise(60_000, seed=7))
    return people.groupby("y").head(300), people.y.mean()


def schools(count=30, size=10, treated=None):
    """Whole schools are assigned, and their pupils are alike. α is 0.5 and β 0.4."""
    rng, school = np.random.default_rng(4), np.arange(count * size) // size
    x = 1 * (school < (treated or count // 2))
    own, shared = rng.normal(size=(2, len(x))), 0.6 * rng.normal(size=(2, count))[:, school]
    m = 0.5 * x + own[0] + shared[0]
    return pd.DataFrame({"school": school, "x": x, "m": m, "y": 0.4 * m + own[1] + shared[1]})


def diary(people=60, days=4):
    """The exposure alternates. α is 0.8 and β is 0, but a stable trait raises both M and Y."""
    rng, person = np.random.default_rng(5), np.arange(people * days) // days
    x, trait = np.arange(len(person)) % 2, rng.normal(size=people)[person]
    m, y = trait + 0.7 * rng.normal(size=(2, len(x)))
    return pd.DataFrame({"person": person, "x": x, "m": m + 0.8 * x, "y": y})


def drifting(people=120):
    """Half are treated from the second of three visits. α is 0, but everyone's M rises."""
    rng, (person, visit) = np.random.default_rng(6), np.divmod(np.arange(3 * people), 3)
    trait, own = rng.normal(size=people)[person], 0.7 * rng.normal(size=(2, 3 * people))
    m = trait + np.array([0, 0.8, 1])[visit] + own[0]
    data = pd.DataFrame({"person": person, "visit": visit, "x": person % 2 * (visit > 0)})
    return data.assign(m=m, y=trait + 0.5 * m + own[1])


def two_sites():
    """The diary, at two sites that each number their people from 0."""
    data = diary(80)
    return data.assign(site=data.person // 40, person=data.person % 40)


def outcome_once(people=300):
    """M is measured six times, and Y once. α is 0.6, and β is 0.5 for a person's mean of M."""
    rng, person = np.random.default_rng(7), np.arange(6 * people) // 6
    m = 0.6 * (person % 2) + rng.normal(size=people)[person] + 1.5 * rng.normal(size=6 * people)
    y = 0.5 * m.reshape(-1, 6).mean(axis=1) + rng.normal(size=people)
    return pd.DataFrame({"person": person, "x": person % 2, "m": m, "y": y[person]})


def confounded(z, shape):
    """α is 0.5 and β is 0, but `shape`, a function of z, drives both M and Y."""
    data, effect = trial(len(z), beta=0), (shape - shape.mean()) / shape.std()
    return data.assign(z=z, m=data.m + effect, y=data.y + effect)


def wavy():
    return confounded(z := np.random.default_rng(1).uniform(-1, 1, 800), np.sin(4 * z))


def skewed_mediator(n=8000):
    """The exposure multiplies M. `y` is a yes or a no, with log odds of 0.7 M − 4."""
    x = np.arange(n) % 2
    m = np.exp(0.6 * x + 0.7 * noise(n))
    return pd.DataFrame({"x": x, "m": m, "y": chance(0.7 * m - 4)})


def analyse(data, covariates=None, **options):
    return am.mediate(data, "x", "m", "y", covariates, **options)


def ols(data, more="", x="x", **how):
    """The two linear fits, by statsmodels."""
    formulas = f"m ~ {x} {more}", f"y ~ {x} + m {more}"
    return [smf.ols(formula, data).fit(**how) for formula in formulas]


def logit(data):
    return smf.ols("m ~ x", data).fit(), smf.logit("y ~ x + m", data).fit(disp=0)


def cox(data, event="died"):
    return smf.ols("m ~ x", data).fit(), smf.phreg("y ~ x + m", data, status=data[event]).fit()


def path(fit, term):
    """A coefficient and its standard error."""
    k = fit.model.exog_names.index(term)
    return np.asarray(fit.params)[k], np.asarray(fit.bse)[k]


def cr2(fit, term, groups):
    """A coefficient, and Bell and McCaffrey's standard error as they define it."""
    columns, residuals = fit.model.exog, np.asarray(fit.resid)
    influence, variance = np.linalg.pinv(columns), 0
    for rows in (np.asarray(groups) == group for group in set(groups)):
        values, vectors = np.linalg.eigh(np.eye(rows.sum()) - columns[rows] @ influence[:, rows])
        scales = np.where(values > 1e-9, values.clip(min=1e-9) ** -0.5, 0)
        adjusted = vectors * scales @ vectors.T @ residuals[rows]
        variance += (influence[fit.model.exog_names.index(term), rows] @ adjusted) ** 2
    return path(fit, term)[0], np.sqrt(variance)


def agrees(result, fits, alpha="x", beta="m", clusters=None):
    """Asserts that the paths and their standard errors are those of the fits, or their CR2."""
    pairs = zip(fits, (alpha, beta), strict=True)
    expected = [path(*pair) if clusters is None else cr2(*pair, clusters) for pair in pairs]
    assert_allclose(np.array(result.paths)[:, -1], np.ravel(expected), rtol=1e-4, atol=1e-9)


def misses(result, **truth):
    """How many standard errors the farthest of these paths lies from the truth."""
    row = result.table.iloc[-1]
    return max(abs(row[name] - value) / row[f"{name}_se"] for name, value in truth.items())
