"""A field of a dataclass whose value is not made until someone asks for it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any


class LazyFit:
    """Stands for what `make()` will return."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make = make

    @cached_property
    def value(self) -> Any:
        return self._make()


class LazyField:
    """A field that takes a value or a `LazyFit`, and gives the value. It starts as `empty()`."""

    def __init__(self, empty: Callable[[], Any] | None = None) -> None:
        self._empty = empty

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Any) -> None:
        vars(instance)[self._name] = self._empty() if value is None and self._empty else value

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        held = None if instance is None else vars(instance)[self._name]
        return held.value if isinstance(held, LazyFit) else held
