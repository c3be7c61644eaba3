"""Recipes: stages with their options, resolved through `extends` and validated."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mirost.core.choice import Choice
from mirost.core.hooks import STAGE_HOOKS
from mirost.core.loading import Loaders
from mirost.core.registry import Registry
from mirost.errors import MirostError, RecipeError, suggest
from mirost.files import safe_yaml
from mirost.files.text import read_text

FORMAT_VERSION = 1
MAX_BYTES, MAX_ANCESTORS, MAX_REFINERS = 1 << 20, 32, 100

_KEYS = ["refiners" if kind == "refiner" else kind for kind in STAGE_HOOKS]

RecipeSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Recipe:
    """A choice for each kind of stage, and a list of refiners. Changing one gives a new recipe."""

    registry: Registry
    choices: Mapping[str, Choice] = field(default_factory=dict)
    description: str = ""
    refiners: tuple[Choice, ...] = ()

    @classmethod
    def load(cls, source: RecipeSource, registry: Registry) -> Recipe:
        """From a recipe's name, a YAML file, or a mapping of the same shape."""
        return cls(registry)._load(source, Path(), ())

    def set(self, settings: Mapping[str, Any]) -> Recipe:
        """Apply settings such as ``{"cost.epsilon": 30}``, or ``{"cost": "quadratic"}``.

        ``{"refiners.up.by": 2}`` changes the refiners named "up", or adds one at the end.
        """
        recipe = self
        # Stages are chosen first, so that the order of the settings does not matter.
        for key in sorted(settings, key=lambda key: "." in key.lower().removesuffix(".name")):
            kind, _, option = key.partition(".")
            if kind.lower() == "refiners" and option:
                name, _, option = option.partition(".")
                if not option:
                    raise RecipeError(f"{key} names no option; write refiners.{name}.OPTION.")
                recipe = recipe.with_refiners([{"name": name, option: settings[key]}])
            else:
                entry = {option: settings[key]} if option else settings[key]
                recipe = recipe._merge({kind.lower(): entry}, Path())
        return recipe

    def with_refiners(self, entries: Sequence[Any], order: Sequence[str] = ()) -> Recipe:
        """Make sure of some refiners. One that is there already only takes the entry's options.

        A new one goes before the first that follows it in `order`, which is by default that of
        the entries; or else at the end.
        """
        refiners, wanted = list(self.refiners), self._read_refiners(entries, Path())
        order = order or [choice.name for choice in wanted]
        for choice in wanted:
            names = [one.name for one in refiners]
            for index in (n for n, name in enumerate(names) if name == choice.name):
                given = {**refiners[index].given, **choice.given}
                refiners[index] = replace(refiners[index], given=given)
            if choice.name not in names:
                later = order[order.index(choice.name) + 1 :]
                place = next((n for n, name in enumerate(names) if name in later), len(names))
                refiners.insert(place, choice)
        return replace(self, refiners=tuple(refiners))

    def stages(self) -> list[Choice]:
        """Every choice, the refiners among them."""
        return [*self.choices.values(), *self.refiners]

    def options(self, kind: str) -> dict[str, Any]:
        """All of a stage's options, validated, with the defaults filled in."""
        return self.choices[kind].options()

    def build(self, kind: str) -> Any:
        """The stage of that kind, ready to call, or None if the recipe has none."""
        return self.choices[kind].build() if kind in self.choices else None

    def loaders(self) -> Loaders:
        """All the loaders, with this recipe's own first."""
        return Loaders(self.registry, self.build("loader"))

    def files(self) -> list[Path]:
        """The files that the options name."""
        return [file for choice in self.stages() for file in choice.files()]

    def to_mapping(self) -> dict[str, Any]:
        """Plain data that `load` makes these stages of, in any process that has the plugins."""
        entries = {kind: choice.entry() for kind, choice in self.choices.items()}
        return entries | {"refiners": [choice.entry() for choice in self.refiners]}

    def entries(self) -> dict[str, dict[str, Any]]:
        """Each stage's name and all its options, by its kind. Refiners are left out."""
        return {kind: {"name": one.name, **one.options()} for kind, one in self.choices.items()}

    def to_yaml(self) -> str:
        """The recipe with every option spelt out and nothing inherited. Raises if it is invalid."""
        document: dict[str, Any] = {"version": FORMAT_VERSION}
        if self.description:
            document["description"] = self.description
        entries = self.entries()
        for key in _KEYS:
            if key in entries:
                document[key] = entries[key]
            elif key == "refiners" and self.refiners:
                document[key] = [{"name": one.name, **one.options()} for one in self.refiners]
        return safe_yaml.dump(document)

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
            for choice in recipe.stages():
                choice.validated()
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
        return replace(base._merge(entries, folder), description=str(description or ""))

    def _merge(self, entries: Mapping[str, Any], folder: Path) -> Recipe:
        choices, refiners = dict(self.choices), self.refiners
        for kind, entry in entries.items():
            if kind not in _KEYS:
                keys = [*_KEYS, "extends", "description", "version"]
                raise RecipeError(f"A recipe has no key '{kind}'; {suggest(kind, keys)}")
            if kind == "refiners":
                refiners = self._read_refiners(() if entry is None else entry, folder)
            elif entry is None:
                choices.pop(kind, None)
            else:
                choices[kind] = Choice.read(kind, entry, self.registry, folder, choices.get(kind))
        return replace(self, choices=choices, refiners=refiners)

    def _read_refiners(self, entries: Any, folder: Path) -> tuple[Choice, ...]:
        listed = entries if isinstance(entries, list | tuple) else [entries]
        if len(listed) > MAX_REFINERS:
            raise RecipeError(f"The recipe lists more than the limit of {MAX_REFINERS} refiners.")
        return tuple(Choice.read("refiner", one, self.registry, folder, None) for one in listed)
