"""R's saved objects, parsed by the rdata package and converted only when they are asked for."""

import sys
from functools import cached_property
from typing import Any

import numpy as np
from rdata.parser import CharFlags, RObject, RObjectInfo, RObjectType, parse_data

from . import limits
from .delimited import STRAY_BYTES

try:
    from rdata.parser._xdr import ParserXDR
except ImportError:  # a private name, and only a file that holds more than tables needs it
    ParserXDR = object  # type: ignore[assignment,misc]

# Codes of R's serialisation format.
_PAIR, _CALL, _BYTECODE, _WEAK_REFERENCE, _RAW = 2, 6, 21, 23, 24
_PAIR_WITH_ATTRIBUTES, _CALL_WITH_ATTRIBUTES, _REPEAT, _REPEATED = 239, 240, 243, 244
_PACKAGE, _BASE_NAMESPACE, _UNBOUND = 248, 250, 252
_HAS_ATTRIBUTES = 1 << 9


class _Parser(ParserXDR):
    """Steps over what rdata cannot parse. Models and functions hold such things; tables do not."""

    def parse_R_object(self, references: Any = None, *_: Any, **__: Any) -> RObject:  # type: ignore[override]
        references = [] if references is None else references
        flags = self.parse_int()
        code = flags & 0xFF
        if code not in (_BYTECODE, _WEAK_REFERENCE, _RAW, _PACKAGE, _BASE_NAMESPACE, _UNBOUND):
            self.file.seek(-4, 1)
            return super().parse_R_object(references)
        null = RObject(RObjectInfo(RObjectType.NILVALUE, False, False, False, 0, 0), None, None)
        if code == _BYTECODE:
            self.parse_int()
            self._skip_code(_BYTECODE, references)
        elif code == _RAW:
            self.parse_string(self.parse_int())
        elif code == _PACKAGE:
            self.parse_int()
            self._parse_vector_value(references)
        if code in (_PACKAGE, _WEAK_REFERENCE):
            references.append(null)
        if flags & _HAS_ATTRIBUTES:
            self.parse_R_object(references)
        return null

    def _skip_code(self, code: int, references: list[RObject]) -> None:
        if code == _REPEAT:
            self.parse_int()
            return
        if code == _REPEATED:
            _, code = self.parse_int(), self.parse_int()
        if code in (_PAIR_WITH_ATTRIBUTES, _CALL_WITH_ATTRIBUTES):
            self.parse_R_object(references)
        self.parse_R_object(references)  # the instructions, a pair's tag or a plain constant
        pair = code in (_PAIR, _CALL, _PAIR_WITH_ATTRIBUTES, _CALL_WITH_ATTRIBUTES)
        for _ in range(self.parse_int() if code == _BYTECODE else 2 * pair):
            self._skip_code(self.parse_int(), references)


def parse(data: bytes, encoding: str | None) -> "RValue":
    depth = sys.getrecursionlimit()
    sys.setrecursionlimit(max(depth, 20_000))  # rdata goes one call deeper for each saved object
    try:
        parsed = parse_data(data, expand_altrep=False)
    except Exception:  # of any kind, since rdata loses its place at what it cannot parse
        body = memoryview(data)[data.index(b"X\n", 0, 7) + 2 :]  # past "RDX3" and the format's X
        parsed = _Parser(body, expand_altrep=False, altrep_constructor_dict={}).parse_all()
    finally:
        sys.setrecursionlimit(depth)
    return RValue(parsed.object, encoding or parsed.extra.encoding or "utf-8")


class RValue:
    def __init__(self, node: Any, encoding: str) -> None:
        self.node, self.encoding, self.kind = node, encoding, node.info.type.name

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        return self.pairs(self.node.value[2] if self.kind == "ALTREP" else self.node.attributes)

    def attribute(self, name: str) -> Any:
        """The attribute's values, or none."""
        return self.attributes[name].values if name in self.attributes else []

    def pairs(self, node: Any) -> dict[str, "RValue"]:
        """The names and values in one of R's linked lists."""
        found = {}
        while node is not None and node.info.type.name == "LIST":
            found[self._symbol(node.tag)] = RValue(node.value[0], self.encoding)
            node = node.value[1]
        return found

    @cached_property
    def values(self) -> Any:
        """An array of numbers, truth values or texts; a list of RValues; or else None."""
        if self.kind == "ALTREP":
            return self._expanded()
        content = self.node.value
        if self.kind == "VEC":
            return [RValue(item, self.encoding) for item in content]
        if self.kind == "STR":
            return np.array([self._string(item) for item in content], dtype=object)
        if self.kind == "LGL":
            return np.array(["FALSE", "TRUE", None])[np.ma.filled(content.astype(int), 2)]
        if self.kind in ("INT", "REAL"):
            return np.ma.filled(np.ma.asarray(content).astype(float), np.nan)
        return None

    def _expanded(self) -> Any:
        """A vector that R stores in short, such as 1:1e9 or as.character(1:3)."""
        form, state, _ = self.node.value
        name = self._symbol(form.value[0])
        if name.startswith("compact_"):
            length, start, step = state.value
            limits.check_shape(int(length), 1)
            return start + step * np.arange(length)
        if name.startswith("wrap_"):
            return RValue(state.value[0], self.encoding).values
        if name == "deferred_string":
            numbers = RValue(state.value[0], self.encoding).values
            return np.array([None if np.isnan(v) else f"{v:.15g}" for v in numbers], dtype=object)
        return None

    def _symbol(self, item: Any) -> str:
        return self._string((item.referenced_object or item).value) or ""

    def _string(self, item: Any) -> str | None:
        if item.value is None:
            return None
        encoding = "cp1252" if item.info.gp & CharFlags.LATIN1 else self.encoding
        encoding = "utf-8" if item.info.gp & CharFlags.UTF8 else encoding
        return str(item.value.decode(encoding, STRAY_BYTES))
