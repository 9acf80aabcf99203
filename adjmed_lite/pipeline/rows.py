"""Step two: from a user's table to the complete rows of the chosen columns."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, quoted
from ..inference.normal import Array
from .columns import Column, labels_of, tidy
from .options import Options


@dataclass(frozen=True)
class Rows:
    """`kept` marks the rows of the table, and `before` holds the columns with every row.

    `clusters` and `people` number from 0. `weights` average 1.
    """

    columns: dict[Any, Column]
    kept: np.ndarray
    clusters: np.ndarray | None
    weights: Array | None
    missing: dict[Any, int]
    notes: list[str]
    people: np.ndarray | None
    before: dict[Any, pd.Series]

    @property
    def cluster_count(self) -> int | None:
        return None if self.clusters is None else int(self.clusters.max()) + 1


def as_table(data: Any, argument: str = "data") -> pd.DataFrame:
    """Any table as a pandas one: a dict of columns, a record array, or another library's."""
    if not isinstance(data, pd.DataFrame) and hasattr(data, "to_pandas"):
        with suppress(ImportError):  # polars needs pyarrow for that, but not to give its columns
            data = data.to_pandas()
    if not isinstance(data, pd.DataFrame):
        columns = _named_columns(data, argument)
        try:
            data = pd.DataFrame(columns)
        except ValueError as error:
            raise InputError(f"These columns do not form a table: {error}.") from None
    return _in_native_byte_order(data)


def _named_columns(data: Any, argument: str) -> Mapping[Any, Any]:
    if isinstance(data, Mapping):
        return data
    names = getattr(getattr(data, "dtype", None), "names", None)
    names = names or getattr(data, "column_names", None) or getattr(data, "columns", None)
    if names is not None:
        with suppress(TypeError, LookupError):
            return {name: _as_array(data[name]) for name in names}
    raise InputError(
        f"`{argument}` must be a table with named columns, such as a pandas DataFrame, not "
        f"{type(data).__name__}. To read a file, use read_table(path)."
    )


def _as_array(column: Any) -> Any:
    """A column's values, with any masked ones missing, and any categories in their own order."""
    values = np.asarray(column)
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    if np.ma.is_masked(column):
        return pd.Series(values).mask(np.ma.getmaskarray(column))
    categories = getattr(getattr(column, "dtype", None), "categories", None)
    if categories is not None and hasattr(categories, "to_list"):
        return pd.Categorical(values, categories.to_list())
    return values if values.ndim == 1 else list(values)  # several numbers in each cell


def _in_native_byte_order(data: pd.DataFrame) -> pd.DataFrame:
    """pandas holds big-endian numbers, as FITS and netCDF files have, but cannot work on them."""
    if not getattr(data.index.dtype, "isnative", True):
        data = data.set_axis(pd.Index(_as_array(data.index), name=data.index.name))
    for j, dtype in enumerate(data.dtypes):
        if not getattr(dtype, "isnative", True):
            data = data.copy(deep=False)
            data.isetitem(j, _as_array(data.iloc[:, j]))
    return data


def with_index(data: pd.DataFrame) -> pd.DataFrame:
    """The table with its index's named levels as columns too, since one may name the people."""
    for level, name in enumerate(data.index.names):
        if isinstance(name, str) and name not in data.columns:
            data = data.copy(deep=False)
            data[name] = data.index.get_level_values(level)
    return data


def choose(data: pd.DataFrame, options: Options) -> Rows:
    """Returns the rows that are complete in every column used, and have some weight."""
    roles, factors = options.roles, options.factors
    role_of = roles.assign(data.columns)
    found = {name: tidy(data[name], role, name in factors) for name, role in role_of.items()}
    absent = {name: pd.isna(values.array) for name, values in found.items()}
    missing = {name: int(gaps.sum()) for name, gaps in absent.items() if gaps.any()}
    kept = ~np.any(list(absent.values()), axis=0)
    notes, weights = [], None
    if missing:
        causes = ", ".join(f"{name!r} in {count:,}" for name, count in missing.items())
        lost = int((~kept).sum())
        notes.append(
            f"{lost:,} of {len(kept):,} rows {'is' if lost == 1 else 'are'} incomplete, and left "
            f"out of every model. Missing: {causes}."
        )
    if roles.weights is not None and kept.any():
        weights = _weights(data[roles.weights][kept])
        if zeros := int((weights == 0).sum()):
            notes.append(f"Rows of weight 0 are left out: {zeros:,} of them.")
            kept[kept] = weights > 0
            weights = weights[weights > 0]
        weights = weights / weights.mean()
    people = clusters = None
    if roles.within is not None and kept.any():
        repeated = _repeated(data[roles.within][kept])
        if once := int((~repeated).sum()):
            notes.append(
                f"People with only one row cannot be compared, and are left out: {once:,}."
            )
            kept[kept] = repeated
            weights = None if weights is None else weights[repeated] / weights[repeated].mean()
        people = _clusters(data[roles.within][kept])
    if roles.cluster is not None and kept.any():
        clusters = _clusters(data[roles.cluster][kept])
    if people is not None and clusters is not None and not is_nested(people, clusters):
        raise InputError(
            f"Some people ({roles.within!r}) have rows in more than one cluster of "
            f"{roles.cluster!r}. If each cluster numbers its own people, make the ids unique: "
            f"`{unique_ids(roles.within, roles.cluster)}`. If people do move between clusters, use "
            "cluster=None."
        )
    columns = {
        name: Column(values if kept.all() else values[kept], role_of[name], labels_of(data, name))
        for name, values in found.items()
    }
    return Rows(columns, kept, clusters, weights, missing, notes, people, found)


def _weights(values: pd.Series) -> Array:
    name, numbers = values.name, tidy(values, "weight", as_factor=False)
    if numbers.dtype != np.float64:
        raise InputError(f"The weights {name!r} must be numbers, not {quoted(numbers.unique())}.")
    weights = numbers.to_numpy()
    if gaps := np.isnan(weights).sum():
        raise InputError(
            f"The weight {name!r} is missing in {gaps:,} of the rows used. Give those rows a "
            "weight, or 0 to leave them out."
        )
    if negative := (weights < 0).sum():
        raise InputError(
            f"The weight {name!r} is negative in {negative:,} of the rows used (down to "
            f"{weights.min():g}). Sampling weights are 0 or more: correct them."
        )
    if not weights.any():
        raise InputError(f"The weight {name!r} is 0 in every row used. Choose another column.")
    return weights / weights.max()


def _clusters(values: pd.Series) -> np.ndarray:
    try:
        codes, names = pd.factorize(values)
    except TypeError:
        raise InputError(f"The cluster {values.name!r} must hold one id in each row.") from None
    if names.dtype.kind == "O":
        blank = np.flatnonzero([not str(name).strip() for name in names])
        codes[np.isin(codes, blank)] = -1
    if gaps := (codes < 0).sum():
        raise InputError(
            f"The cluster {values.name!r} is missing in {gaps:,} of the rows used. Fill in those "
            "ids (a row that stands alone can have its own), or remove the rows."
        )
    if len(names) < 2:
        raise InputError(
            f"The rows used lie in only one cluster: {values.name!r} is {quoted(names)} in all of "
            "them. Cluster-robust errors need many. Choose another column, or none."
        )
    return codes


def _repeated(ids: pd.Series) -> np.ndarray:
    """Marks the rows of people who have more than one."""
    people = _clusters(ids)
    repeated = np.bincount(people)[people] > 1
    if not repeated.any():
        raise InputError(
            f"No value of {ids.name!r} has more than one complete row, so nothing varies within "
            "people. `within` needs a long table, with a row for each person and occasion."
        )
    return repeated


def unique_ids(person: Any, group: Any) -> str:
    """The line of Python that tells apart people of different groups who share an id."""
    return f"data[{person!r}] = data[{group!r}].astype(str) + '/' + data[{person!r}].astype(str)"


def is_nested(inner: np.ndarray, outer: np.ndarray) -> bool:
    """Whether each inner group lies wholly in one outer group. Both are numbered from 0."""
    outer_of = np.empty(inner.max() + 1, outer.dtype)
    outer_of[inner] = outer
    return bool((outer_of[inner] == outer).all())
