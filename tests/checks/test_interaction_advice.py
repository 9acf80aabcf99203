"""The code that an interaction's caution prints gives the slopes at values of the exposure."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from tests.calls import analyse, run_advice

pytestmark = pytest.mark.filterwarnings("ignore")

N = 3000


def study(model, x):
    """β is 0.5 at the mean of X, and rises by 0.3 for each of its standard deviations."""
    rng = np.random.default_rng(0)
    m = 0.3 * (x - x.mean()) / x.std() + rng.normal(size=N)
    predictor = slope(x, x) * m
    data = pd.DataFrame({"x": x, "m": m, "y": predictor + rng.normal(size=N)})
    if model == "logistic":
        data["y"] = np.where(rng.random(N) < expit(predictor), "yes", "no")
    elif model == "probit":
        data["y"] = 1 * (data.y > 0)
    elif model == "cox":
        data = data.assign(y=rng.exponential(np.exp(-predictor)), died=rng.random(N) < 0.8)
    return data.assign(g=np.arange(N) // 60, w=rng.uniform(1, 2, N), z=rng.choice(list("abc"), N))


def slope(at, x):
    return 0.5 + 0.3 * (at - x.mean()) / x.std()


def follow(data, **options):
    """The results at the two exposures that the caution names."""
    (caution,) = [text for text in analyse(data, **options).cautions if "interaction" in text]
    shown = re.findall(r"Where (?:'.*?'|it) is (.+?), (?:the paths|use)", caution)
    other = re.search(r", use (beta=.*|.*(?= in the formula))", caution)[1].rstrip(".")
    to_replace = r"beta=.*(?=\)`)" if other.startswith("beta") else r"\S+:I\(.*?\)|m:x"
    cautions = caution, re.sub(to_replace, lambda _: other, caution, count=1)
    return shown, [run_advice(text, data)["_"].table.iloc[0] for text in cautions]


@pytest.mark.parametrize(
    ("model", "low", "options"),
    [
        ("linear", 30, {}),
        ("linear", -20, {"weights": "w", "covariates": "z"}),
        ("linear", 30, {"within": "g"}),
        ("logistic", 30, {"cluster": "g", "prevalence": "sample"}),
        ("logistic", 30, {"prevalence": 0.4}),
        ("probit", 30, {"weights": "w", "model": "probit"}),
        ("cox", 30, {"event": "died", "covariates": "z"}),
    ],
)
def test_a_measured_exposure_gets_its_quartiles(model, low, options):
    x = np.random.default_rng(1).uniform(low, low + 40, N)
    shown, paths = follow(study(model, x), **options)
    for at, quartile, path in zip(map(float, shown), (low + 10, low + 30), paths, strict=True):
        assert abs(at - quartile) <= 1 and abs(path.beta - slope(at, x)) < 3 * path.beta_se < 0.25


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ([0, 1], {}, [0, 1]),
        ([1, 2], {"positive": {"the arm": 1}}, [1, 0]),
        ([5, 10], {}, [0, 1]),
        (["control", "drug"], {}, [0, 1]),
        (["usual", "low", "high"], {"contrast": ("high", "usual")}, [0, 2]),
    ],
)
def test_arms_get_their_own_slopes_under_any_names(values, options, expected):
    x = np.arange(N) % len(values)
    data = study("linear", x).assign(x=np.array(values)[x])
    data.loc[:9, "y"] = np.nan
    data = data.rename(columns={"x": "the arm", "m": "mother's mood", "y": "class"})
    names = {"exposure": "the arm", "mediators": "mother's mood", "outcome": "class"}
    _, paths = follow(data, **names, **options)
    for at, path in zip(expected, paths, strict=True):
        assert abs(path.beta - slope(at, x)) < 3 * path.beta_se
        assert path.alpha == pytest.approx(analyse(data, **names, **options).table.alpha.iloc[0])


def test_the_code_can_be_copied_from_the_console_and_from_a_notebook():
    data = study("linear", np.arange(N) % 2).rename(columns={"m": "<my mood>"})
    result = analyse(data, mediators="<my mood>")
    code = re.search("`(.+?)`", result.cautions[0])[1]
    assert code in repr(result)
    assert f"<code>{html.escape(code)}</code>" in result._repr_html_()
