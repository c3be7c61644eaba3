"""Choosing a loader by a result's type and a file's extension, and opening the file with it."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mirost.core.registry import Registry
from mirost.core.results import Checked, carrying_attribute, take, type_name
from mirost.errors import MirostError
from mirost.files.text import cannot_read

if TYPE_CHECKING:
    from mirost.core.stages import Loader


class Loaders:
    """All the loaders of a registry. A recipe's `own` goes first, with its options.

    Wherever a `kind` of result is asked for, `object` stands for any.
    """

    def __init__(self, registry: Registry, own: Loader | None = None) -> None:
        self._registry, self._own = registry, own

    def extensions(self, kind: type) -> list[str]:
        """What files of a `kind` of result may end in, from the most usual."""
        # The recipe's own loader says how a file is read, and not which file is preferred.
        loaders = sorted(self._fitting(kind), key=lambda one: one is self._own)
        return list(dict.fromkeys(ending for one in loaders for ending in one.extensions))

    def find(self, path: Path, kind: type) -> Loader | None:
        """The first loader that has the path's extension, and gives or carries that `kind`."""
        return _first(one for one in self._fitting(kind) if path.suffix.lower() in one.extensions)

    def load(self, path: Path, kind: type, evaluator: object = None) -> Any:
        """A file's result, which is of that `kind` or carries one. It may be for an `evaluator`."""
        if (loader := self.find(path, kind)) is None:
            return self._load_whatever_its_name(path, kind, evaluator)
        try:
            return _load_with(loader, path, evaluator)
        except MirostError:
            # A .tsv of chords was first taken for notes, which could have carried them.
            was_a_guess = getattr(loader, "any_extension", 0) and not issubclass(loader.gives, kind)
            if not (lenient := was_a_guess and self._lenient(kind)):
                raise
        return _load_with(lenient, path, evaluator)

    def open(self, path: Path, kind: type) -> Any:
        """A file's result of that `kind`, taken out of any result that carries it."""
        return take(kind, self.load(path, kind), path)

    def labels_in(self, path: Path, kind: type) -> list[str]:
        """The inputs that a file tells of by name, if its loader knows of such a thing."""
        labels_in = getattr(self.find(path, kind), "labels_in", None)
        return labels_in(path) if labels_in and path.is_file() else []

    def opens_as(self, path: Path, kind: type) -> bool:
        """Whether a file holds that `kind` of result, whatever its name suggests."""
        try:
            with warnings.catch_warnings(action="ignore"):
                self.open(path, kind)
        except MirostError:
            return False
        return True

    def _load_whatever_its_name(self, path: Path, kind: type, evaluator: object) -> Any:
        other = self.find(path, object)
        if lenient := self._lenient(kind):
            try:
                return _load_with(lenient, path, evaluator)
            except MirostError:
                if other is None or not path.is_file():
                    raise
        raise MirostError(self._refusal(path, kind, other, evaluator))

    def _lenient(self, kind: type) -> Loader | None:
        giving = (one for one in self._fitting(kind) if issubclass(one.gives, kind))
        return _first(one for one in giving if getattr(one, "any_extension", False))

    def _fitting(self, kind: type) -> Iterator[Any]:
        """The loaders that give a `kind` of result, and then those whose result carries one."""
        for fits in (issubclass, carrying_attribute):
            for one in itertools.chain([self._own], self._registry.each("loader")):
                gives = getattr(one, "gives", None)
                if gives and hasattr(one, "extensions") and fits(gives, kind):
                    yield one

    def _refusal(self, path: Path, kind: type, other: Loader | None, evaluator: object) -> str:
        wanted = type_name(kind)
        if not (extensions := self.extensions(kind)):
            return f"There is no loader of {wanted}; add a plugin that has one."
        remedy = f"give a file that ends in one of {', '.join(extensions)}."
        if other is None:
            return f"There is no loader of {wanted} for {path}; {remedy}"
        if evaluator is not None:
            evaluators = self._registry.classes("evaluator").items()
            able = [name for name, one in evaluators if getattr(one, "takes", 0) is other.gives]
            remedy = f"use --evaluator {' or '.join(able)}." if able else remedy
        return f"{path} holds {type_name(other.gives)}, and not {wanted}; {remedy}"


def _first(loaders: Iterator[Any]) -> Loader | None:
    """With its default options, if it is still a class."""
    loader = next(loaders, None)
    return loader() if isinstance(loader, type) else loader


def _load_with(loader: Any, path: Path, evaluator: object) -> Any:
    if evaluator is not None and hasattr(loader, "for_evaluator"):
        loader = loader.for_evaluator(evaluator)
    try:
        result = loader(path)
    except OSError as error:
        raise cannot_read(path, error) from None
    except UnicodeDecodeError:
        raise MirostError(f"{path} is not text in UTF-8; save it as that.") from None
    if not isinstance(result, loader.gives):
        found = "nothing" if result is None else f"a {type(result).__name__}"
        raise MirostError(f"The loader of {path} gave {found}, and not {loader.gives.__name__}.")
    if isinstance(result, Checked):
        result.check(f"{path} has")
    return result
