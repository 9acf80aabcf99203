"""What the name of a coefficient, such as "np.log(crp):C(arm)[T.high]", says about columns."""

import re

# Ways to enter a column that leave its units alone.
_SAME_UNITS = re.compile(
    r"""
      C\( (\w+) (?:,.*)? \)                                 # C(m), C(m, Treatment(0))
    | Q\( ['"] (.+) ['"] \)                                 # Q("job search")
    | Q\( (\d+) \)                                          # Q(3), a column named by a number
    | center\( (\w+) \)                                     # center(m)
    | I\( (\w+) \s*[+-]\s* (?: [\d.]+ | [\w.]*mean\(\w*\) ) \)  # I(m - 3), I(m - m.mean())
    """,
    re.VERBOSE,
)
_COLUMN = re.compile(r"(?<![\w.])[^\W\d]\w*(?![\w.(=])")  # no module, function or keyword


def term_factors(term: str) -> list[str]:
    """The parts of a product, each as its bare column if it is in that column's units."""
    found = []
    for factor in re.split(r":(?![^\[(]*[\])])", term):  # at each colon outside brackets
        factor = re.sub(r"\[[^\[]*\]$", "", factor)  # a category's level
        factor = re.sub(r"^beta\.|\.L\d+$", "", factor)  # as time series mark slopes and lags
        if match := _SAME_UNITS.fullmatch(factor):
            factor = next(group for group in match.groups() if group)
        found.append(factor)
    return found


def term_columns(term: str) -> set[str]:
    """The columns from which a term is computed."""
    found = set()
    for factor in term_factors(term):
        if is_call(factor):
            found.update(re.findall(r"""Q\(['"](.+?)['"]\)""", factor) or _COLUMN.findall(factor))
        else:
            found.add(factor)
    return found


def is_call(text: str) -> bool:
    return re.fullmatch(r"[\w.]+\(.+\)", text) is not None


def share_a_column(term: str, other: str) -> bool:
    return not term_columns(term).isdisjoint(term_columns(other))


def holds_unchanged(term: str, response: str) -> bool:
    """Whether the term, or a part of its product, is another fit's response in the same units."""
    return term == response or set(term_factors(response)) <= set(term_factors(term))
