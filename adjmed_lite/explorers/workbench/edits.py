"""The remedies that change the workbench's copy of the table, each as lines of Python."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...checks.doubts import Doubt
from ...pipeline.columns import with_labels
from .columns_form import ColumnsForm
from .design_form import Edit

MOST_CODES = 6  # of a nominal column, that each get a button


def edit_for_doubt(doubt: Doubt, form: ColumnsForm) -> Iterator[Edit]:
    remedy, facts = doubt.remedy, doubt.facts
    for name, codes in remedy.get("blank", {}).items():
        yield _blank(name, [float(code) for code in codes], facts["codes"])
    for code in list(remedy.get("recode", ()))[:MOST_CODES]:
        yield _against_the_rest(facts["name"], code, remedy["recode"])
    if "square" in remedy:
        yield _square(form.table, remedy["square"])
    if "log" in remedy:
        yield _logarithm(form.table, *remedy["log"])
    if "bands" in remedy:
        yield _bands(form.table, *remedy["bands"])
    if "centre" in remedy:
        yield _centre(form.table, form.roles["exposure"].value, *remedy["centre"])
    if "unique_ids" in remedy:
        person, site = remedy["unique_ids"]
        yield Edit(f"Give each {site} its own {person}", facts["code"])
    if doubt.kind == "repeated_rows":
        used = [*facts["columns"], *_copies(form)]
        yield Edit("Drop the repeated rows", f"data = data.drop_duplicates({used!r})")


def one_row_each(doubt: Doubt, form: ColumnsForm) -> Edit:
    person, _ = doubt.remedy["one_row"]
    code = doubt.facts["code"]
    if copies := _copies(form):
        code = code.replace(f"groupby({person!r})", f"groupby({[*copies, person]!r})")
    return Edit(f"Make one row for each {person}", code)


def _copies(form: ColumnsForm) -> list[Any]:
    """The column of the imputed copies, if there is one. Their rows must be kept apart."""
    name = form.design.collection.copies.value
    return [] if name == "" else [name]


def _blank(name: str, codes: list[float], shown: str) -> Edit:
    column = f"data[{name!r}]"
    return Edit(
        f"In {name}, read {shown} as missing", f"{column} = {column}.mask({column}.isin({codes}))"
    )


def _against_the_rest(name: str, code: Any, labels: dict[Any, str]) -> Edit:
    two = {other: labels[code] if other == code else f"not {labels[code]}" for other in labels}
    return Edit(
        f"{name}: {with_labels([code], labels)} against the rest",
        f"data[{name!r}] = data[{name!r}].map({two!r})",
    )


def _new_covariate(table: pd.DataFrame, label: str, name: str, values: str) -> Edit:
    while name in table:
        name += "_"
    return Edit(label, f"data[{name!r}] = {values}", covariate=name)


def _logarithm(table: pd.DataFrame, name: str, offset: int) -> Edit:
    values = f"data[{name!r}].transform({'log1p' if offset else 'log'!r})"
    return _new_covariate(table, f"Add the logarithm of {name}", f"log {name}", values)


def _square(table: pd.DataFrame, name: str) -> Edit:
    """About the mean, so that for an exposure the paths are those at its mean."""
    values = f"(data[{name!r}] - data[{name!r}].mean()) ** 2"
    return _new_covariate(table, f"Add the square of {name}", f"{name} squared", values)


def _bands(table: pd.DataFrame, name: str, count: int) -> Edit:
    values = f"pd.qcut(data[{name!r}], {count}, duplicates='drop')"
    return _new_covariate(table, f"Add {count} bands of {name}", f"{name} band", values)


def _centre(table: pd.DataFrame, exposure: str, product: str, moderator: str) -> Edit:
    """Multiply again, with both columns about their means. One of text becomes 0 and 1 first."""
    names = exposure, moderator
    texts = [name for name in names if table[name].dtype.kind not in "fiu"]
    ones = {name: table[name].dropna().head(1).item() for name in texts}
    x, w = (f"data[{n!r}]" + (f".dropna().eq({ones[n]!r})" if n in ones else "") for n in names)
    return Edit(
        f"Centre {moderator} in {product}",
        f"x, w = {x}, {w}\ndata[{product!r}] = (x - x.mean()) * (w - w.mean())",
    )
