"""Setting a message off, and following it as it is printed.

    @follows("few_rows")                         # a doubt's kind, or some words of another message
    def test_few_rows(advice):
        advice.comes(analyse, data)
        result = advice.goes(analyse, data, **advice.options)
        ...                                      # and the answer is right

A test fails unless its message both comes and goes. A caution that asks a question must also print
the reply "no", which `comes` tries. After either reply, nothing may ask again.
"""

import ast
import html
import re
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am
from adjmed_lite.explorers import what_if
from adjmed_lite.report import page
from tests.advice.messages import message

FOLLOWED = set()


def follows(*keys):
    """Runs a test once for each of these messages, and counts them as followed."""
    FOLLOWED.update(keys)
    return pytest.mark.parametrize("advice", keys, indirect=True)


def said(answer):
    """The sentences that come with a result, a table or a refusal."""
    if isinstance(answer, pd.DataFrame):
        return [answer.attrs.get("summary", ""), *answer.attrs.get("notes", [])]
    if isinstance(answer, str | Exception):
        return [str(answer)]
    return list(getattr(answer, "notes", []))


def _code_from(text, start):
    """The code that starts here: up to a space or a stop that is outside brackets and quotes."""
    depth = 0
    for token in re.finditer(r"""'[^']*'|"[^"]*"| [-+*/=] |.|$""", text[start:]):
        mark = token[0]
        depth += (mark in ("(", "[", "{")) - (mark in (")", "]", "}"))
        if depth < 0 or not mark or (depth == 0 and mark in (" ", ",", ";", ":")):
            return text[start : start + token.start()].rstrip(".")


class Advice:
    """One message. Once it has come, `text` is what the user reads."""

    def __init__(self, key):
        self.key, self.message = key, message(key)
        self.text, self.has_gone = "", False

    def comes(self, call, /, *arguments, **options):
        """Returns the answer, or the refusal, that brings the message."""
        try:
            answer = call(*arguments, **options)
        except am.InputError as refusal:
            answer = refusal
        found = [text for text in said(answer) if self.message.found_in(text)]
        assert found, f"{self.key!r} did not come, among {said(answer)}"
        self.text = found[0]
        if isinstance(answer, am.Result) and self.is_question:
            replied = call(*arguments, **options | self.no)
            assert replied.table.equals(answer.table)
            self.is_not_asked(replied)
        return answer

    @property
    def is_question(self):
        return "?" in self.message.words or "confirmed=" in self.message.words

    @property
    def no(self):
        """The option that says "no" to a question. It comes last."""
        assert self.choices, f"There is no way to answer {self.text!r}"
        return self.choices[-1]

    def is_not_asked(self, result):
        """Asserts that the result, its report and its what_if have all dropped the question."""
        with patch.object(page, "picture", return_value=""):  # the pictures take most of the time
            pages = [result.to_html(), result._repr_html_()]
        texts = [*map(html.unescape, pages), repr(result), *result.notes]
        assert not any(self.message.found_in(" ".join(text.split())) for text in texts)
        explorer = repr(what_if(result))
        assert "?" not in explorer and ("cautions" in explorer) == bool(result.cautions)

    def goes(self, call, /, *arguments, leaving=(), **options):
        """Returns an answer without the message, and with no doubts but of the kinds `leaving`."""
        answer = self.changes(call, *arguments, **options)
        assert not any(map(self.message.found_in, said(answer))), said(answer)
        if isinstance(answer, am.Result):
            assert {doubt.kind for doubt in answer.doubts} <= set(leaving), answer.cautions
            if self.is_question:
                self.is_not_asked(answer)
        return answer

    def changes(self, call, /, *arguments, **options):
        """As `goes`, for a note that reports a choice, and so stays with other facts."""
        answer = call(*arguments, **options)
        assert self.text and self.text not in said(answer)
        self.has_gone = True
        return answer

    @property
    def choices(self):
        """Each run of options that is printed with values, as in cluster='g', robust='CR2'."""
        runs, end, text = [], None, re.sub("`.*?`", "…", self.text)
        for option in re.finditer(r"\b(\w+)=(?=[^\s.,;])(?!=)", text):
            value = _code_from(text, option.end())
            if end is None or text[end : option.start()] not in (", ", " and ", " with "):
                runs.append({})
            runs[-1][option[1]], end = ast.literal_eval(value), option.end() + len(value)
        return runs

    @property
    def options(self):
        return self.choices[0]

    def fill(self, **options):
        """Options that the message names, with values that only the user can know."""
        for name in options:
            assert re.search(rf"\b{name}\b", self.text), f"{name} is not in {self.text!r}"
        return options

    def named(self, name, owner=am):
        """A function that the message names."""
        assert re.search(rf"\b{name}\b", self.text), f"{name} is not in {self.text!r}"
        return getattr(owner, name)

    def code(self, start):
        """The printed Python that starts so. Statements stand between backticks."""
        if start == "`":
            return self.text.split("`")[1]
        return _code_from(self.text, self.text.index(start))

    def run(self, start="`", changing="data", **names):
        """Runs that Python among these names. Returns its last value or the name `changing`."""
        scope = {name: getattr(am, name) for name in am.__all__}
        scope |= {"am": am, "np": np, "pd": pd} | names
        *statements, last = ast.parse(self.code(start)).body
        for statement in statements:
            exec(ast.unparse(statement), scope)
        value = (eval if isinstance(last, ast.Expr) else exec)(ast.unparse(last), scope)
        return value if isinstance(last, ast.Expr) else scope[changing]

    def read(self, pattern):
        """The literal that the pattern's group finds in the message."""
        found = re.search(pattern, self.text)
        assert found, f"{pattern!r} is not in {self.text!r}"
        return ast.literal_eval(found[1])
