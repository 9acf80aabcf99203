"""Exercises that answer back. A lesson defines its own, in a folded cell.

An exercise is a list of rules, and the first that an attempt meets gives the verdict. The exported
site gets the same rules (`Exercise.form`), and templates/exercises.js goes through them there.
"""

import io
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from copy import deepcopy
from dataclasses import asdict, dataclass
from decimal import Decimal
from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from ..released import shown_today
from ..text import escape, printable

OPENINGS = {"right": "Right.", "mistake": "Not yet.", "wrong": "Not yet."}
WORDS = {"yes": True, "true": True, "no": False, "false": False}
QUOTES = "\"'“”‘’"  # a phone's keyboard types the curly ones
MOST_DIGITS = 7  # a longer rounding is taken to be the value itself
FLOAT_ERROR = 1e-9  # relative: "1.3%" is not quite 0.013 in binary
MOST_FIELDS = 8  # to type into or tick, on the site. Each tick doubles the verdicts to record

Window = tuple[float, float]  # a number, and how far from it an attempt may lie


@dataclass(frozen=True, repr=False)
class Verdict:
    """`kind` is "right", "mistake" (one that the exercise knows) or "wrong"."""

    kind: str
    text: str

    def __repr__(self) -> str:
        return printable(f"{OPENINGS[self.kind]} {self.text}".strip())

    def _repr_html_(self) -> str:
        colour = "#009E73" if self.kind == "right" else "#D55E00"
        style = f"border-left: 4px solid {colour}; padding: .4em .8em; margin: 0"
        opening = OPENINGS[self.kind]
        return f'<p role="status" style="{style}"><b>{opening}</b> {escape(self.text)}</p>'


NOT_A_NUMBER = Verdict("wrong", "That was not read as a number. Write one like 0.25 or 1200.")


@dataclass(frozen=True)
class Rule:
    """A verdict, and what earns it: for each value, a word or the windows of a number.

    An attempt's numbers are multiplied by `factor` first.
    """

    targets: list[str | list[Window]]
    verdict: Verdict
    factor: float = 1

    def is_met(self, found: list[Any]) -> bool:
        return len(found) == len(self.targets) and all(map(self._hits, found, self.targets))

    def _hits(self, value: Any, target: str | list[Window]) -> bool:
        if isinstance(target, str):
            return str(value) == target
        if not isinstance(value, Real | Decimal):
            return False
        value = float(value) * self.factor
        return any(value == centre or abs(value - centre) <= reach for centre, reach in target)


class Exercise:
    """A right answer, and the typical mistakes with a hint for each.

    An answer is a number, a word, a truth value or a sequence of them. With `cases`, it is a
    function, which is tried on each tuple of arguments. Numbers agree within `rel` of their
    size, or within `near`. A fraction may also be rounded, to two significant digits or more.

    >>> exercise = Exercise(0.1018, {0.0509: "That is one tail."})
    >>> exercise.check(0.102), exercise.check("5.1%"), exercise.check(...)
    (Right., Not yet. That is one tail., None)
    """

    def __init__(
        self,
        answer: Any,
        mistakes: Mapping[Any, str],
        *,
        cases: Sequence[tuple[Any, ...]] = (),
        hint: str = "Try again, or open the solution.",
        praise: str = "",
        rel: float = 0.01,
        near: float = 0.0,
    ) -> None:
        self.answer, self.mistakes, self.cases = answer, mistakes, cases
        self.hint, self.praise, self.rel, self.near = hint, praise, rel, near

    def check(self, attempt: Any) -> Verdict | None:
        """Judge an attempt. One that is still `...` gets no verdict."""
        if attempt is ...:
            return None
        if bool(self.cases) != callable(attempt):
            if all(value is ... for value in _flat(attempt)) and _flat(attempt):
                return None
            wanted = "the function itself, without calling it" if self.cases else "a value"
            return Verdict("wrong", f"Give the check {wanted}.")
        try:
            with redirect_stdout(io.StringIO()) as printed:
                found = self._values(attempt)
        except Exception as error:
            return Verdict("wrong", f"Your function stopped with {type(error).__name__}: {error}")
        finally:
            print(printed.getvalue(), end="")
        if found and all(value is ... for value in found) and not printed.getvalue():
            return None
        if self.cases and found and all(value is ... or value is None for value in found):
            return Verdict("wrong", "Your function gives nothing back. Have it return its result.")
        return self._judge(found)

    def form(self) -> dict[str, Any] | None:
        """What a page with no kernel needs, to give the verdicts of `check`.

        A subclass with a `check` of its own can have a form if it lists `items` to choose among.

        Returns
        -------
        For answers that are typed: the `rules`, which fields are `numeric`, and the verdicts for
        `junk` and for whatever is `other`. For a choice: the `items`, and in `verdicts` one for
        every pattern of ticks, such as "010". None if the answer needs Python.
        """
        if type(self).check is not Exercise.check:
            return self._choice_form(sorted(getattr(self, "items", []), key=str))
        wanted = [] if self.cases else self._values(self.answer)
        if not 0 < len(wanted) <= MOST_FIELDS:
            return None
        if not all(isinstance(value, int | float | str) for value in wanted):
            return None
        return {
            "numeric": [_is_number(value) for value in wanted],
            "rules": [asdict(rule) for rule in self._rules()],
            "junk": asdict(NOT_A_NUMBER),
            "other": asdict(Verdict("wrong", self.hint)),
        }

    def _choice_form(self, items: list[Any]) -> dict[str, Any] | None:
        if not 0 < len(items) <= MOST_FIELDS:
            return None
        verdicts = {}
        for ticks in product("01", repeat=len(items)):
            chosen = [item for item, tick in zip(items, ticks, strict=True) if tick == "1"]
            if verdict := self.check(chosen):
                verdicts["".join(ticks)] = asdict(verdict)
        return {"items": [str(item) for item in items], "verdicts": verdicts}

    def _judge(self, found: list[Any]) -> Verdict:
        for rule in self._rules():
            if rule.is_met(found):
                return rule.verdict
        wanted = self._values(self.answer)
        if any(value is ... for value in found):
            return Verdict("wrong", "Part of your answer is still three dots. Fill in every part.")
        if self.cases:
            return Verdict("wrong", self.hint)
        if len(found) != len(wanted):
            count = f"{len(wanted)} values, in the order asked" if wanted[1:] else "one value"
            return Verdict("wrong", f"The check needs {count}, and was given {len(found)}.")
        pairs = zip(found, wanted, strict=True)
        if any(isinstance(value, str) and _is_number(right) for value, right in pairs):
            return NOT_A_NUMBER
        return Verdict("wrong", self.hint)

    def _rules(self) -> list[Rule]:
        """The answer and the mistakes come before their roundings, which one of them may be."""
        wanted = self._values(self.answer)
        known = [(wanted, Verdict("right", self.praise))]
        known += [(self._values(m), Verdict("mistake", hint)) for m, hint in self.mistakes.items()]
        for values, verdict in list(known):
            if today := shown_today(list(self.mistakes.values()), values):
                known.append((today, verdict))
        rules = [
            Rule(self._targets(values, digits), verdict)
            for digits in (None, 2)
            for values, verdict in known
        ]
        rough = Verdict("wrong", "That may be right, but it is rounded too far. Give more digits.")
        rules.append(Rule(self._targets(wanted, 1), rough))
        for factor, unit in (0.01, "a proportion: 0.5 for 50%"), (100, "a percentage: 50 for 0.5"):
            scaled = Verdict("wrong", f"That is out by a factor of 100. Give {unit}.")
            rules.append(Rule(self._targets(wanted, 2), scaled, factor))
        return rules

    def _values(self, attempt: Any) -> list[Any]:
        # Each call gets its own arguments: a learner's function may sort an array in place.
        return _flat([attempt(*deepcopy(case)) for case in self.cases] if self.cases else attempt)

    def _targets(self, values: list[Any], digits: int | None) -> list[str | list[Window]]:
        return [
            self._windows(value, digits) if isinstance(value, int | float) else str(value)
            for value in values
        ]

    def _windows(self, value: float, digits: int | None) -> list[Window]:
        """With `digits`, a fraction also matches its rounding to that many digits or more."""
        reach = max(self.rel * abs(value), self.near) if np.isfinite(value) else 0
        windows = [(float(value), float(reach))]
        if digits and abs(value) < 10 and value % 1:
            roundings = {float(f"{value:.{k}g}") for k in range(digits, MOST_DIGITS + 1)}
            windows += [(rounded, FLOAT_ERROR * abs(rounded)) for rounded in sorted(roundings)]
        return windows


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _flat(value: Any) -> list[Any]:
    """The plain values in an answer, whether it is one, or an array, table or nest of them."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple):
        return [item for part in value for item in _flat(part)]
    if not isinstance(value, str):
        return [value]
    word = value.strip().strip(QUOTES).casefold().replace("−", "-")
    with suppress(ValueError):
        return [float(word[:-1]) / 100 if word.endswith("%") else float(word)]
    return [WORDS.get(word, word)]
