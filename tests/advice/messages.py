"""Finds the package's advice in its source, wherever that lies.

A message is a sentence of the cautions' table, or any other prose in a string that names a call
or an option. One that is put together from several strings counts as each of them.
"""

import ast
import inspect
import re
from functools import cache
from pathlib import Path
from string import Formatter
from typing import NamedTuple

import adjmed_lite as am
from adjmed_lite.report.caution_texts import SENTENCES

HOLE = "{…}"  # where a message takes a name or a number
PROSE = re.compile(r"\b[a-z]+ [a-z]+\b|^[A-Z]\w* .*\.$")
MARKUP = re.compile(r"</?[a-z]+[ >]|\w\|\w")  # HTML, or a regular expression
CODE = re.compile(
    r"""[\w}]=(?!=) | (?<!\S)--[a-z] | `        # an option, a flag, or anything between backticks
      | \b[A-Za-z_]{2,}[(\[]                    # a call, or a subscript
      | \b[a-z]+(_[a-z]+|\.[a-z]{3,})           # from_models, or statsmodels.stats
      | (statsmodels|lifelines)'\s[A-Z]         # another library's class""",
    re.VERBOSE,
)


class Message(NamedTuple):
    """`kind` is that of a doubt, or None."""

    words: str
    kind: str | None = None

    def found_in(self, text):
        """Whether the text holds the message's own words, in their order."""
        end = 0
        for part in self.words.split(HOLE):
            if (start := text.find(" ".join(part.split()), end)) < 0:
                return False
            end = start + len(" ".join(part.split()))
        return True


@cache
def _public_names():
    """The package's functions, and the arguments that a sentence might open with."""
    functions = {name for name in am.__all__ if name.islower() and callable(getattr(am, name))}
    methods = [method for _, method in inspect.getmembers(am.Result, inspect.isfunction)]
    callables = [*(getattr(am, name) for name in functions), *methods, am.Scenario]
    arguments = {name for call in callables for name in inspect.signature(call).parameters}
    return "|".join(functions), "|".join(arguments)


def names_code(words):
    """Whether a sentence names a call or an option."""
    functions, arguments = _public_names()
    named = rf"\b([Uu]se|[Gg]ive|to|with|by) ({functions})(?=[ .,;]|$)|^({arguments}) (must|may) be"
    return bool(CODE.search(words) or re.search(named, words))


def _is_python(words):
    if re.search(r"\.( |$)", words):  # "_=_ is not available. _" would parse
        return False
    try:
        ast.parse(words.replace(HOLE, "_").strip())
    except SyntaxError:
        return False
    return True


def strings(node):
    """Every string under a node, but for docstrings, patterns and the tables of cautions."""
    match node:
        case ast.Expr(ast.Constant()) | ast.Call(ast.Attribute(ast.Name("re"))):
            return
        case ast.Assign([ast.Name("SENTENCES")]) | ast.AnnAssign(ast.Name("SENTENCES")):
            return
        case ast.Constant(str(text)):
            yield re.sub(r"\{[\w!:,.%]*\}", HOLE, text)
        case ast.JoinedStr(parts):
            yield "".join(part.value if isinstance(part, ast.Constant) else HOLE for part in parts)
            for part in parts:
                if isinstance(part, ast.FormattedValue):
                    yield from strings(part.value)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from strings(child)


def advice_in(source):
    """The strings of some Python that are prose, and name a call or an option."""
    for words in strings(ast.parse(source)):
        words = words.strip()
        is_prose = PROSE.search(words) and not MARKUP.search(words)
        if is_prose and names_code(words) and not _is_python(words):
            yield words


def _with_holes(template):
    parts = Formatter().parse(template)
    return "".join(text + ("" if field is None else HOLE) for text, field, *_ in parts)


@cache
def messages():
    """Every caution, and all the other advice."""
    cautions = [Message(_with_holes(text), kind) for kind, text in SENTENCES.items()]
    files = Path(am.__file__).parent.rglob("*.py")
    found = {words for path in files for words in advice_in(path.read_bytes())}
    others = [words for words in found if not any(words in part.words for part in cautions)]
    return [*cautions, *map(Message, sorted(others))]


def message(key):
    """The caution of this kind, or else the one other message that holds these words."""
    found = [one for one in messages() if one.kind == key]
    found = found or [one for one in messages() if one.kind is None and key in one.words]
    found = [one for one in found if one.words.startswith(key)] or found
    assert len(found) == 1, f"{key!r} must name one message, but names {found}"
    return found[0]
