"""One entry of a recipe: a stage, and the options given for it."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mirost.core import options
from mirost.core.hooks import Factory
from mirost.core.loading import Loaders
from mirost.core.registry import Registry
from mirost.errors import RecipeError, suggest


@dataclass(frozen=True)
class Choice:
    """A stage that a `factory` makes from the options `given`, or a `ready` callable.

    It is `registered` if its name alone finds it again, as in another process.
    """

    kind: str
    name: str
    factory: Factory | None = None
    given: Mapping[str, Any] = field(default_factory=dict)
    ready: Any = None
    registered: bool = False
    registry: Registry | None = field(default=None, compare=False, repr=False)

    @classmethod
    def read(
        cls, kind: str, entry: Any, registry: Registry, folder: Path, inherited: Choice | None
    ) -> Choice:
        """From a name, a class, a callable, or options with a name or class under "name".

        Options of the `inherited` choice are kept if the stage stays the same. Files lie relative
        to `folder`.
        """
        if isinstance(entry, str) or inspect.isclass(entry):
            entry = {"name": entry}
        elif callable(entry):
            return cls(kind, _name_of(entry), ready=entry)
        if not isinstance(entry, Mapping):
            raise RecipeError(
                f"The {kind} cannot be {entry!r:.60}; give a name, or name and options."
            )
        given = {str(key).lower(): value for key, value in entry.items()}
        if "name" not in given and inherited is None:
            remedy = "as in {name: parts, keep: bass}" if kind == "refiner" else "or use 'extends'"
            raise RecipeError(f"The {kind} has options but no name; add 'name', {remedy}.")
        if "name" not in given and inherited and inherited.factory is None:
            raise RecipeError(f"The {inherited} is ready-made and takes no options; give a class.")
        stage = given.pop("name", inherited and inherited.entry()["name"])
        name = _name_of(stage) if callable(stage) else str(stage).lower()
        factory = stage if callable(stage) else registry.find(kind, name)
        known = {option.lower(): option for option in options.parameters(factory)}
        for key, value in given.items():
            if key not in known:
                raise RecipeError(
                    f"The {kind} '{name}' has no option '{key}'; {suggest(key, known)}"
                )
            if isinstance(value, str | os.PathLike | list | tuple):
                annotation = options.types_of(factory)[known[key]]
                # An option may take a file or one of a few fixed words.
                if options.mentions(annotation, Path) and not options.mentions(annotation, value):
                    given[key] = _anchor(value, folder)
        given = {known[key]: value for key, value in given.items()}
        kept = dict(inherited.given) if inherited and inherited.name == name else {}
        return cls(kind, name, factory, kept | given, None, not callable(stage), registry)

    def __str__(self) -> str:
        return f"{self.kind} '{self.name}'"

    def entry(self) -> Any:
        """What `read` makes this choice of."""
        if self.factory is None:
            return self.ready
        return {"name": self.name if self.registered else self.factory, **self.given}

    def declares(self, attribute: str, default: Any = None) -> Any:
        """An optional attribute of the stage, such as "takes", without building it."""
        return getattr(self.factory or self.ready, attribute, default)

    def validated(self) -> dict[str, Any]:
        """The options over their defaults. Required ones may still be missing."""
        return options.validate(self.factory, self.given, f"the {self}") if self.factory else {}

    def options(self) -> dict[str, Any]:
        """All the options, validated, with the defaults filled in."""
        values = self.validated()
        for name, value in values.items():
            if value is options.REQUIRED:
                raise RecipeError(f"The {self} needs the option '{name}'; set it.")
        return values

    def files(self) -> list[Path]:
        """The files that the options name."""
        values = [*self.given.values(), *self.validated().values()]
        values += [item for value in values if isinstance(value, list | tuple) for item in value]
        return list(dict.fromkeys(value for value in values if isinstance(value, Path)))

    def build(self) -> Any:
        """The stage, ready to call."""
        if self.factory is None or self.registry is None:
            return self.ready
        values = self.options()
        for option, kind in self.declares("builds", {}).items():
            if values[option] is not None:
                values[option] = Choice.read(
                    kind, values[option], self.registry, Path(), None
                ).build()
        for option, wanted in self.declares("loads", {}).items():
            if isinstance(values[option], Path):
                values[option] = Loaders(self.registry).open(values[option], wanted)
        return options.build(self.factory, values)


def _name_of(stage: Any) -> str:
    return getattr(stage, "__name__", type(stage).__name__)


def _anchor(value: Any, folder: Path) -> Any:
    """A file that a recipe names lies relative to that recipe, wherever it is run from."""
    if isinstance(value, list | tuple):
        return [_anchor(item, folder) for item in value]
    if isinstance(value, str | os.PathLike):
        return (folder / os.path.expanduser(value)).absolute()
    return value
