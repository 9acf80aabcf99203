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


def rates(cells: pd.DataFrame, names: tuple[str, ...], count: str) -> tuple[float, float]:
    """A count's share of all studies, and its largest at any one value of an option."""
    overall, worst = [], []
    for name in names:
        found = cells[[f"{name}: {count}", f"{name}: studies"]].set_axis(["count", "of"], axis=1)
        by_value = pd.concat([found.groupby(option).sum() for option in OPTIONS])
        overall.append(found["count"].sum() / found["of"].sum())
        worst.append((by_value["count"] / by_value["of"]).max())
    return sum(overall) / len(overall), max(worst)


def tables() -> list[str]:
    """The verdicts with the coverage, a sentence on the size, and a line for each wrong cell."""
    cells = stored()
    header = ["Answer", *map(str.title, VERDICTS), "Coverage", "Lowest", "Most silent misses"]
    rows = [header, ["---"] * len(header)]
    for part, names in PARTS.items():
        (overall, worst), (_, silent) = rates(cells, names, "misses"), rates(cells, names, "silent")
        tally = [str((cells[part] == verdict).sum()) for verdict in VERDICTS]
        rows.append(
            [NAMES[part], *tally, f"{1 - overall:.1%}", f"{1 - worst:.1%}", f"{silent:.1%}"]
        )
    overall, worst = rates(cells, ("size",), "misses")
    size = f"JS's size is {overall:.1%} overall, and at most {worst:.1%} at any value of an option."
    wrong = [
        f"- {', '.join(map(str, cell))}: "
        + ", ".join(NAMES[part] for part in PARTS if found[part] == "wrong")
        for cell, found in cells.iterrows()
        if (found[list(PARTS)] == "wrong").any()
    ]
    return ["\n".join(f"| {' | '.join(row)} |" for row in rows), size, *wrong]
