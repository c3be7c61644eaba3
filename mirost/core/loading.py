"""Choosing a loader by a result's type and a file's extension, and opening the file with it."""

from __future__ import annotations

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
        self._classes = registry.classes("loader")

    def extensions(self, kind: type) -> list[str]:
        """What files of a `kind` of result may end in, from the most usual."""
        loaders = _fitting([*self._classes.values(), self._own], kind)
        return list(dict.fromkeys(ending for one in loaders for ending in one.extensions))

    def find(self, path: Path, kind: type) -> Loader | None:
        """The first loader that has the path's extension, and gives or carries that `kind`."""
        loaders = _fitting([self._own, *self._classes.values()], kind)
        return self._built(next((x for x in loaders if path.suffix.lower() in x.extensions), None))

    def load(self, path: Path, kind: type, evaluator: object = None) -> Any:
        """A file's result, which is of that `kind` or carries one. It may be for an `evaluator`."""
        fitting = _fitting([self._own, *self._classes.values()], kind)
        giving = [one for one in fitting if issubclass(one.gives, kind)]
        lenient = self._built(next((x for x in giving if getattr(x, "any_extension", False)), None))
        if loader := self.find(path, kind):
            try:
                return _load_with(loader, path, evaluator)
            except MirostError as first:
                if not lenient or issubclass(loader.gives, kind):
                    raise
                # A .tsv of chords was first taken for notes, which could have carried them.
                try:
                    return _load_with(lenient, path, evaluator)
                except MirostError as second:
                    is_table = getattr(loader, "any_extension", False)
                    raise second if is_table else first from None
        other = self.find(path, object)
        if lenient:
            try:
                return _load_with(lenient, path, evaluator)
            except MirostError:
                if other is None or not path.is_file():
                    raise
        raise MirostError(self._refusal(path, kind, other, evaluator))

    def open(self, path: Path, kind: type) -> Any:
        """A file's result of that `kind`, taken out of any result that carries it."""
        return take(kind, self.load(path, kind), path)

    def labels_in(self, path: Path, kind: type) -> list[str]:
        """The inputs that a file tells of by name, if its loader knows of such a thing."""
        labels_in = getattr(self.find(path, kind), "labels_in", None)
        return labels_in(path) if labels_in and path.is_file() else []

    def _built(self, loader: Any) -> Any:
        """A loader with its default options, if it is still a class."""
        return loader() if isinstance(loader, type) else loader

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


def _fitting(loaders: list[Any], kind: type) -> list[Any]:
    """Those that give a `kind` of result, and then those whose result carries one."""
    complete = [one for one in loaders if hasattr(one, "gives") and hasattr(one, "extensions")]
    giving = [one for one in complete if issubclass(one.gives, kind)]
    return giving + [one for one in complete if carrying_attribute(one.gives, kind)]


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
