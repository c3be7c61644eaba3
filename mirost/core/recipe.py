"""Recipes: one stage of each kind with its options, resolved through `extends` and validated."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mirost.core import options, safe_yaml
from mirost.core.errors import MirostError, RecipeError, suggest
from mirost.core.hooks import STAGE_HOOKS
from mirost.core.registry import Registry
from mirost.core.text import read_text

FORMAT_VERSION = 1
MAX_BYTES, MAX_ANCESTORS = 1 << 20, 32

RecipeSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Choice:
    """A stage by its name and the options given for it, or a `ready` callable in its place."""

    name: str
    given: Mapping[str, Any] = field(default_factory=dict)
    ready: Any = None


@dataclass(frozen=True)
class Recipe:
    """A choice for each kind of stage. Changing one gives a new recipe."""

    registry: Registry
    choices: Mapping[str, Choice] = field(default_factory=dict)
    description: str = ""

    @classmethod
    def load(cls, source: RecipeSource, registry: Registry) -> Recipe:
        """From a recipe's name, a YAML file, or a mapping of the same shape."""
        return cls(registry)._load(source, Path(), ())

    def set(self, settings: Mapping[str, Any]) -> Recipe:
        """Apply settings such as ``{"cost.epsilon": 30}``, or ``{"cost": "quadratic"}``."""
        recipe = self
        # Stages are chosen first, so that the order of the settings does not matter.
        for key in sorted(settings, key=lambda key: "." in key.lower().removesuffix(".name")):
            kind, _, option = key.partition(".")
            entry = {option: settings[key]} if option else settings[key]
            recipe = recipe._merge({kind.lower(): entry}, Path())
        return recipe

    def options(self, kind: str) -> dict[str, Any]:
        """All of a stage's options, validated, with the defaults filled in."""
        values = self._validated(kind)
        for name, value in values.items():
            if value is options.REQUIRED:
                raise RecipeError(
                    f"The {kind} '{self.choices[kind].name}' needs the option '{name}'; set it."
                )
        return values

    def build(self, kind: str) -> Any:
        """The stage of that kind, ready to call, or None if the recipe has none."""
        if (choice := self.choices.get(kind)) is None:
            return None
        if choice.ready is not None:
            return choice.ready
        return options.build(self.registry.find(kind, choice.name), self.options(kind))

    def files(self) -> list[Path]:
        """The files that the options name."""
        values = [value for choice in self.choices.values() for value in choice.given.values()]
        values += [item for value in values if isinstance(value, list) for item in value]
        return [value for value in values if isinstance(value, Path)]

    def to_yaml(self) -> str:
        """The recipe with every option spelt out and nothing inherited. Raises if it is invalid."""
        document: dict[str, Any] = {"version": FORMAT_VERSION}
        if self.description:
            document["description"] = self.description
        for kind in STAGE_HOOKS:
            if kind in self.choices:
                document[kind] = {"name": self.choices[kind].name, **self.options(kind)}
        return safe_yaml.dump(document)

    def _validated(self, kind: str) -> dict[str, Any]:
        choice = self.choices[kind]
        if choice.ready is not None:
            return {}
        factory = self.registry.find(kind, choice.name)
        return options.validate(factory, choice.given, f"{kind} '{choice.name}'")

    def _load(self, source: RecipeSource, folder: Path, heirs: tuple[Path, ...]) -> Recipe:
        if isinstance(source, Mapping):
            return self._extend(source, folder, heirs)
        path = self._locate(os.fspath(source), folder)
        if path.resolve() in heirs:
            raise RecipeError(f"The recipe {path} extends itself; break the cycle of 'extends'.")
        if len(heirs) > MAX_ANCESTORS:
            raise RecipeError(
                f"The recipe {path} lies past the limit of {MAX_ANCESTORS} 'extends'."
            )
        try:
            document = safe_yaml.load(read_text(path, MAX_BYTES), f"The recipe {path}")
        except MirostError as error:
            raise RecipeError(str(error)) from None
        if not isinstance(document, dict):
            raise RecipeError(
                f"The recipe {path} must map stages to options, as in 'extends: ost'."
            )
        try:
            recipe = self._extend(document, path.parent, (*heirs, path.resolve()))
            # Values are checked here, to name their file. Missing ones may yet be set.
            for kind in recipe.choices:
                recipe._validated(kind)
        except RecipeError as error:
            raise RecipeError(
                str(error) if str(path) in str(error) else f"{path}: {error}"
            ) from None
        return recipe

    def _locate(self, name: str, folder: Path) -> Path:
        path = folder / os.path.expanduser(name)
        if name.lower() not in self.registry.offers("recipe") and (
            path.is_file() or path.suffix or path.parent != folder
        ):
            return path
        return Path(self.registry.find("recipe", name))

    def _extend(self, document: Mapping[str, Any], folder: Path, heirs: tuple[Path, ...]) -> Recipe:
        entries = {str(key).lower(): value for key, value in document.items()}
        if (version := entries.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
            raise RecipeError(
                f"The recipe has the format version {version!r}, and this mirost reads version "
                f"{FORMAT_VERSION}; upgrade mirost."
            )
        parent, description = entries.pop("extends", None), entries.pop("description", None)
        if not isinstance(parent, str | os.PathLike | Mapping | None):
            raise RecipeError(
                f"'extends' cannot be {parent!r:.60}; give one recipe's name or file."
            )
        base = self if parent is None else self._load(parent, folder, heirs)
        merged = base._merge(entries, folder)
        return Recipe(self.registry, merged.choices, str(description or ""))

    def _merge(self, entries: Mapping[str, Any], folder: Path) -> Recipe:
        choices = dict(self.choices)
        for kind, entry in entries.items():
            if kind not in STAGE_HOOKS:
                keys = [*STAGE_HOOKS, "extends", "description", "version"]
                raise RecipeError(f"A recipe has no key '{kind}'; {suggest(kind, keys)}")
            if entry is None:
                choices.pop(kind, None)
            elif callable(entry):
                name = getattr(entry, "__name__", type(entry).__name__)
                choices[kind] = Choice(name, ready=entry)
            else:
                choices[kind] = self._choose(kind, entry, folder)
        return Recipe(self.registry, choices, self.description)

    def _choose(self, kind: str, entry: Any, folder: Path) -> Choice:
        if isinstance(entry, str):
            entry = {"name": entry}
        if not isinstance(entry, Mapping):
            raise RecipeError(
                f"The {kind} cannot be {entry!r:.60}; give a name, or name and options."
            )
        given = {str(key).lower(): value for key, value in entry.items()}
        inherited = self.choices.get(kind)
        if "name" not in given and (inherited is None or inherited.ready is not None):
            raise RecipeError(f"The {kind} has options but no name; add 'name', or use 'extends'.")
        name = str(given.pop("name", inherited and inherited.name)).lower()
        factory = self.registry.find(kind, name)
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
        kept = inherited.given if inherited and inherited.name == name else {}
        return Choice(name, {**kept, **given})


def _anchor(value: Any, folder: Path) -> Any:
    """A file that a recipe names lies relative to that recipe, wherever it is run from."""
    if isinstance(value, list | tuple):
        return [_anchor(item, folder) for item in value]
    if isinstance(value, str | os.PathLike):
        return (folder / os.path.expanduser(value)).absolute()
    return value
