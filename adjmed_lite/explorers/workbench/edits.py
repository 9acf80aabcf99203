"""The remedies that change the workbench's copy of the table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...analysis.columns import with_labels
from ...analysis.doubts import Doubt
from .columns_form import ColumnsForm
from .design_form import Edit

MOST_CODES = 6  # of a nominal column, that each get a button


def for_doubt(doubt: Doubt, form: ColumnsForm) -> Iterator[Edit]:
    remedy, facts = doubt.remedy, doubt.facts
    for name, codes in remedy.get("blank", {}).items():
        yield _blank(name, [float(code) for code in codes], facts["codes"])
    for code in list(remedy.get("recode", ()))[:MOST_CODES]:
        yield _against_the_rest(facts["name"], code, remedy["recode"])
    if "square" in remedy:
        yield _square(form.table, remedy["square"])
    if "log" in remedy:
        yield _logarithm(form.table, *remedy["log"])
    if "centre" in remedy:
        yield _centre(form.table, form.roles["exposure"].value, *remedy["centre"])
    if doubt.kind == "repeated_rows":
        copies = form.design.collection.copies.value  # a row may repeat in another copy
        yield _without_repeats([*facts["columns"], *([] if copies == "" else [copies])])


def _blank(name: str, codes: list[float], shown: str) -> Edit:
    column = f"data[{name!r}]"
    return Edit(
        f"In {name}, read {shown} as missing",
        f"{column} = {column}.mask({column}.isin({codes}))",
        lambda data: data.assign(**{name: data[name].mask(data[name].isin(codes))}),
    )


def _against_the_rest(name: str, code: Any, labels: dict[Any, str]) -> Edit:
    two = {other: labels[code] if other == code else f"not {labels[code]}" for other in labels}
    return Edit(
        f"{name}: {with_labels([code], labels)} against the rest",
        f"data[{name!r}] = data[{name!r}].map({two!r})",
        lambda data: data.assign(**{name: data[name].map(two)}),
    )


def _without_repeats(used: list[str]) -> Edit:
    return Edit(
        "Drop the repeated rows",
        f"data = data.drop_duplicates({used!r})",
        lambda data: data.drop_duplicates(used),
    )


def _unused(table: pd.DataFrame, name: str) -> str:
    while name in table:
        name += "_"
    return name


def _logarithm(table: pd.DataFrame, name: str, offset: int) -> Edit:
    new, function = _unused(table, f"log {name}"), "log1p" if offset else "log"
    return Edit(
        f"Add the logarithm of {name}",
        f"data[{new!r}] = data[{name!r}].transform({function!r})",
        lambda data: data.assign(**{new: data[name].transform(function)}),
        covariate=new,
    )


def _square(table: pd.DataFrame, name: str) -> Edit:
    """About the mean, so that for an exposure the paths are those at its mean."""
    square, column = _unused(table, f"{name} squared"), f"data[{name!r}]"
    return Edit(
        f"Add the square of {name}",
        f"data[{square!r}] = ({column} - {column}.mean()) ** 2",
        lambda data: data.assign(**{square: (data[name] - data[name].mean()) ** 2}),
        covariate=square,
    )


def _centre(table: pd.DataFrame, exposure: str, product: str, moderator: str) -> Edit:
    """Multiply again, with both columns about their means. One of text becomes 0 and 1 first."""
    names = exposure, moderator
    texts = [name for name in names if table[name].dtype.kind not in "fiu"]
    ones = {name: table[name].dropna().head(1).item() for name in texts}

    def make(data: pd.DataFrame) -> pd.DataFrame:
        x, w = (data[n].dropna().eq(ones[n]) if n in ones else data[n] for n in names)
        return data.assign(**{product: (x - x.mean()) * (w - w.mean())})

    x, w = (f"data[{n!r}]" + (f".dropna().eq({ones[n]!r})" if n in ones else "") for n in names)
    return Edit(
        f"Centre {moderator} in {product}",
        f"x, w = {x}, {w}\ndata[{product!r}] = (x - x.mean()) * (w - w.mean())",
        make,
    )
