"""The little that the framework knows of a result: its type, and what else it carries.

A result is an object of any class. One that carries others, as a transcription carries its beats,
says so in a class attribute, such as ``carries = {"beats": Beats}``. It then serves wherever they
are wanted.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sized
from typing import Any

from mirost.errors import MirostError


class Checked(ABC):
    """A result that is checked wherever it leaves a stage or is written."""

    @abstractmethod
    def check(self, subject: str) -> None:
        """Raise if a value is impossible. `subject` starts the sentence: "The decoder gave"."""


def type_name(kind: type) -> str:
    """What a sentence calls results of a type."""
    return kind.__name__.lower()


def describe(result: Any) -> str:
    """A few words on a result, such as "12 notes"."""
    name = type_name(type(result))
    return f"{len(result)} {name}" if isinstance(result, Sized) and name.endswith("s") else name


def carrying_attribute(kind: type, wanted: type) -> str | None:
    """The attribute in which results of a `kind` carry one of the `wanted` type, if they do."""
    carried = getattr(kind, "carries", {})
    return next((name for name, one in carried.items() if issubclass(one, wanted)), None)


def serves_as(kind: type, wanted: type) -> bool:
    """Whether results of a `kind` are of the `wanted` type, or carry one that is."""
    return issubclass(kind, wanted) or carrying_attribute(kind, wanted) is not None


def take(wanted: type, result: Any, subject: object = "The result") -> Any:
    """What a result carries of the `wanted` type, or else the result itself."""
    name = carrying_attribute(type(result), wanted)
    if isinstance(result, wanted) or name is None:
        return result
    if (carried := getattr(result, name)) is None:
        raise MirostError(f"{subject} holds no {name}; find them with the refiner '{name}'.")
    return carried
