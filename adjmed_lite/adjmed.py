"""The two functions of the R package AdjMed, with its arguments and output names."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from .analysis.mediate import mediate
from .errors import InputError, check_choice, check_number
from .inference.normal import Array
from .pipeline.rows import as_table
from .results.result import Result


def AJS(
    X: Any, M: Any, Y: Any, Z: Any = "null", Delta: Any = "null", Model: str = "Linear"
) -> dict[str, Array]:
    """The adjusted joint significance test, called as in the R package AdjMed.

    `mediate` does the same from a table, with more options and an account in words.

    Parameters
    ----------
    X : array_like
        The exposure, with one value for each subject.
    M : array_like
        The mediators, with one row for each subject.
    Y : array_like
        The outcome. For a Cox model, the time.
    Z : array_like or "null", default "null"
        The covariates, with one row for each subject. "null" means none.
    Delta : array_like or "null", default "null"
        For a Cox model, 1 for an event and 0 for censoring.
    Model : {"Linear", "Logistic", "Cox"}, default "Linear"
        The outcome's model.

    Returns
    -------
    dict of ndarray
        "alpha_est", "alpha_SE", "beta_est", "beta_SE" and the p-values "P_AJS", each with one
        value for each mediator.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> data = am.Scenario(n=300, alpha=[0.15, 0], beta=[0.15, 0]).sample(seed=1)  # simulated
    >>> am.AJS(data.x, data[["m1", "m2"]], data.y, Z=data[["z1", "z2"]])["P_AJS"].round(3)
    array([0.014, 0.128])
    """
    result = _analyse(X, M, Y, Z, Delta, Model, 0.05)
    return _estimates(result) | {"P_AJS": result.table["p_ajs"].to_numpy()}


def ASobel(
    X: Any,
    M: Any,
    Y: Any,
    Z: Any = "null",
    Delta: Any = "null",
    Model: str = "Linear",
    tau: float = 0.05,
) -> dict[str, Array]:
    """The adjusted Sobel interval for αβ, called as in the R package AdjMed.

    Parameters
    ----------
    X, M, Y : array_like
        The exposure, the mediators and the outcome, as in `AJS`.
    Z, Delta : array_like or "null", default "null"
        The covariates and, for a Cox model, 1 for an event and 0 for censoring.
    Model : {"Linear", "Logistic", "Cox"}, default "Linear"
        The outcome's model.
    tau : float, default 0.05
        The intervals have confidence 1 − `tau`.

    Returns
    -------
    dict of ndarray
        "alpha_est", "alpha_SE", "beta_est" and "beta_SE", and "CI_Asobel", which has a row of
        two ends for each mediator.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> data = am.Scenario(n=300, alpha=0.3, beta=0.3).sample(seed=1)  # simulated
    >>> am.ASobel(data.x, data.m1, data.y, Z=data[["z1", "z2"]])["CI_Asobel"].round(3)
    array([[0.051, 0.152]])
    """
    result = _analyse(X, M, Y, Z, Delta, Model, check_number("tau", tau, 0, 1))
    ends = result.table[["asobel_low", "asobel_high"]].to_numpy()
    return _estimates(result) | {"CI_Asobel": ends}


def _estimates(result: Result) -> dict[str, Array]:
    return dict(zip(["alpha_est", "alpha_SE", "beta_est", "beta_SE"], result.paths, strict=True))


def _analyse(X: Any, M: Any, Y: Any, Z: Any, Delta: Any, Model: str, tau: float) -> Result:
    check_choice("Model", Model, ("Linear", "Logistic", "Cox"))
    given = {"X": X, "M": M, "Y": Y, "Z": Z, "Delta": Delta if Model == "Cox" else None}
    blocks: dict[str, pd.DataFrame] = {}
    for name, values in given.items():
        if values is None or (isinstance(values, str) and values == "null"):
            if name == "Z" or (name == "Delta" and Model != "Cox"):
                continue
            raise InputError(f'Model="{Model}" needs {name}, which is "null". Give its values.')
        try:
            block = as_table(values if hasattr(values, "columns") else pd.DataFrame(values))
        except ValueError:
            raise InputError(f"{name} must be a vector, or a matrix of one row each.") from None
        single = name not in ("M", "Z")
        if single and block.shape[1] != 1:
            raise InputError(f"{name} must be one vector, but its shape is {np.shape(values)}.")
        if blocks and len(block) != len(blocks["X"]):
            raise InputError(
                f"{name} has {len(block):,} rows and X has {len(blocks['X']):,}. "
                "Give one row for each subject."
            )
        labels = [name] if single else [f"{name}{k + 1}" for k in range(block.shape[1])]
        blocks[name] = block.set_axis(labels, axis=1).reset_index(drop=True)
    result = mediate(
        pd.concat(blocks.values(), axis=1),
        "X",
        list(blocks["M"]),
        "Y",
        list(blocks.get("Z", [])),
        model=Model.lower(),
        event="Delta" if Model == "Cox" else None,
        sig_level=tau,
    )
    # A dict has no room for notes, so those that change the meaning of the numbers are warnings.
    if result.rows_dropped:
        warnings.warn(result.data_notes[0], stacklevel=3)
    for name, one in result.positive.items():
        if one != 1:
            warnings.warn(f"In {name}, {one!r} counts as 1.", stacklevel=3)
    return result
