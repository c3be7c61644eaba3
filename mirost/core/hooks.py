"""The hooks through which every plugin, built in or not, offers its stages and recipes.

Each stage hook takes no arguments and returns a mapping from names to classes that keep the
contract in `mirost.core.stages`. A plain function serves too, for a kind that needs no attributes:
its keyword-only arguments are then the options. A text such as "package.module:Class" stands for
a stage that is imported only when it is used.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

import pluggy

hookimpl = pluggy.HookimplMarker("mirost")
_hookspec = pluggy.HookspecMarker("mirost")

Factory = Callable[..., Any]

# Each kind of stage and its hook, in the order that data meets them.
STAGE_HOOKS = {
    "reader": "mirost_readers",
    "frontend": "mirost_frontends",
    "cost": "mirost_costs",
    "dictionary": "mirost_dictionaries",
    "unmixer": "mirost_unmixers",
    "decoder": "mirost_decoders",
    "refiner": "mirost_refiners",
    "evaluator": "mirost_evaluators",
    "writer": "mirost_writers",
    "loader": "mirost_loaders",
}


class Hooks(Protocol):
    @_hookspec
    def mirost_readers(self) -> Mapping[str, Factory]:
        """Stages that open a file as a signal or as spectra."""

    @_hookspec
    def mirost_frontends(self) -> Mapping[str, Factory]:
        """Stages that turn frames of a signal into spectra."""

    @_hookspec
    def mirost_costs(self) -> Mapping[str, Factory]:
        """Stages that price moving mass along the axis."""

    @_hookspec
    def mirost_dictionaries(self) -> Mapping[str, Factory]:
        """Stages that name the targets and give their templates."""

    @_hookspec
    def mirost_unmixers(self) -> Mapping[str, Factory]:
        """Stages that turn spectra into activations."""

    @_hookspec
    def mirost_decoders(self) -> Mapping[str, Factory]:
        """Stages that turn activations, spectra or a signal into a result."""

    @_hookspec
    def mirost_refiners(self) -> Mapping[str, Factory]:
        """Stages that turn a result, such as notes, into a better one."""

    @_hookspec
    def mirost_evaluators(self) -> Mapping[str, Factory]:
        """Stages that score an estimate against a reference."""

    @_hookspec
    def mirost_writers(self) -> Mapping[str, Factory]:
        """Stages that save activations or a result."""

    @_hookspec
    def mirost_loaders(self) -> Mapping[str, Factory]:
        """Stages that open a saved result."""

    @_hookspec
    def mirost_tables(self) -> Mapping[str, Mapping[str, Any]]:
        """Names of tables that refiners look things up in, and further entries for each."""

    @_hookspec
    def mirost_recipes(self) -> Mapping[str, Path]:
        """Names of recipes, and their YAML files."""
