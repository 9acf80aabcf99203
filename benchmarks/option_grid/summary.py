"""The stored results of the grid, as the tables of docs/limits.md."""

from pathlib import Path

import pandas as pd

from .judging import PARTS, VERDICTS
from .world import OPTIONS

RESULTS = Path(__file__).with_name("results.csv")
NAMES = {
    "paths": "α and β",
    "default": "`natural_effects()`",
    "shift": '`method="shift"`',
    "regression": '`method="regression"`',
    "what_if": "`what_if`",
}


def stored() -> pd.DataFrame:
    """One row for each cell, with its options as the index."""
    return pd.read_csv(RESULTS, index_col=list(OPTIONS))


def miss_rates(cells: pd.DataFrame, names: tuple[str, ...]) -> tuple[pd.Series, pd.Series]:
    """Each quantity's share of misses over all cells, and its largest at any one option's value."""
    overall, worst = {}, {}
    for name in names:
        found = cells[[f"{name}: misses", f"{name}: studies"]].set_axis(["missed", "of"], axis=1)
        by_value = pd.concat([found.groupby(option).sum() for option in OPTIONS])
        overall[name] = found["missed"].sum() / found["of"].sum()
        worst[name] = (by_value["missed"] / by_value["of"]).max()
    return pd.Series(overall), pd.Series(worst)


def tables() -> list[str]:
    """The verdicts with the coverage, a sentence on the size, and a line for each wrong cell."""
    cells = stored()
    rows = [["Answer", *map(str.title, VERDICTS), "Coverage", "Lowest"], ["---"] * 7]
    for part, names in PARTS.items():
        overall, worst = miss_rates(cells, names)
        tally = [str((cells[part] == verdict).sum()) for verdict in VERDICTS]
        rows.append([NAMES[part], *tally, f"{1 - overall.mean():.1%}", f"{1 - worst.max():.1%}"])
    overall, worst = miss_rates(cells, ("size",))
    size = (
        f"JS's size is {overall['size']:.1%} over all cells, and at most {worst['size']:.1%} at "
        "any one value of an option."
    )
    wrong = [
        f"- {', '.join(map(str, cell))}: "
        + ", ".join(NAMES[part] for part in PARTS if found[part] == "wrong")
        for cell, found in cells.iterrows()
        if (found[list(PARTS)] == "wrong").any()
    ]
    return ["\n".join(f"| {' | '.join(row)} |" for row in rows), size, *wrong]
