"""The package's error and warning types, and the argument checks that every layer shares."""

from collections.abc import Iterable
from difflib import get_close_matches
from math import inf, isnan
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .text import printable


class InputError(ValueError):
    """Input that cannot be analysed. The message names the cause and the way out.

    It is a kind of `ValueError`.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.mediate(am.datasets.jobs(), "treat", "jobseek", "work1")
    Traceback (most recent call last):
    adjmed_lite.errors.InputError: There is no column 'jobseek' ... Did you mean 'job_seek'?
    """

    def __str__(self) -> str:
        return printable(super().__str__())


class MediationWarning(UserWarning):
    """An analysis ran, but there is reason to doubt it. The result's ``cautions`` say why.

    Examples
    --------
    Silencing the warning leaves the cautions in the result.

    >>> import adjmed_lite as am
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=am.MediationWarning):
    ...     result = am.from_estimates(0.9, 0.2, 0.8, 0.2, n=12)
    >>> len(result.cautions)
    1
    """


def quoted(values: Iterable[Any], most: int = 6) -> str:
    """List values for a message: 'a', 'b' and 3 more."""
    items = [v.item() if isinstance(v, np.generic) else v for v in values]
    shown = ", ".join(f"{v:.12g}" if isinstance(v, float) else repr(v) for v in items[:most])
    return shown + (f" and {len(items) - most:,} more" if len(items) > most else "")


def suggestion(name: Any, choices: Iterable[Any]) -> str:
    """A sentence that offers the nearest choice, or else lists the choices."""
    options = {str(choice).casefold(): choice for choice in choices}
    nearest = get_close_matches(str(name).casefold(), options, n=1)
    if nearest:
        return f"Did you mean {options[nearest[0]]!r}?"
    return f"Choose from {quoted(options.values(), most=12)}."


def check_choice(name: str, value: Any, choices: Iterable[Any]) -> None:
    options = list(choices)
    if not isinstance(value, str | None) or value not in options:
        raise InputError(f"{name}={value!r} is not available. {suggestion(value, options)}")


def check_number(name: str, value: Any, low: float = -inf, high: float = inf) -> float:
    """Return a number that lies strictly between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or isnan(value):
        raise InputError(f"{name} must be a number, not {value!r}.")
    if not low < float(value) < high:
        span = "finite" if low == -inf else f"above {low:g}"
        span += "" if high == inf else f" and below {high:g}"
        raise InputError(f"{name} must be {span}, not {value}.")
    return float(value)


def check_count(name: str, value: Any, least: int) -> int:
    if check_number(name, value) < least or value != int(value):
        raise InputError(f"{name} must be a whole number of at least {least}, not {value}.")
    return int(value)


def check_level(sig_level: Any) -> float:
    return check_number("sig_level", sig_level, 0, 1)


def check_seed(seed: Any) -> int:
    """Return the seed, drawing one if none is given so that the run can be repeated."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    return check_count("seed", seed, 0)


def check_finite(name: str, values: Any) -> NDArray[np.float64]:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only, not {values!r}.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds a missing or infinite value. Give finite numbers.")
    return array


def check_pair(for_alpha: Any, for_beta: Any) -> NDArray[np.float64]:
    """The values for the two paths, broadcast together and stacked."""
    try:
        return np.array(np.broadcast_arrays(for_alpha, for_beta), dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            "The values for α and for β must be numbers, or arrays of numbers with matching shapes."
        ) from None
