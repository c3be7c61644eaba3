"""Gathering the built-in plugins, the installed ones and those given by hand."""

from __future__ import annotations

import functools
import importlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace

from mirost.core.hooks import STAGE_HOOKS, hookimpl
from mirost.core.registry import Registry


def load_plugins(extra: Iterable[object] = ()) -> Registry:
    """A new registry. `extra` holds paths of .py files, or modules and objects with hooks."""
    registry = Registry()
    for kind, hook in STAGE_HOOKS.items():
        registry.add_built_in(kind, functools.partial(_built_in, hook))
    registry.add("mirost", lambda: sys.modules[__name__])
    registry.add_installed()
    for plugin in listed_plugins(extra):
        if isinstance(plugin, Path):
            registry.add_file(plugin)
        else:
            name = getattr(plugin, "__name__", type(plugin).__name__)
            registry.add(name, lambda: plugin)  # noqa: B023 (called at once)
    return registry


def _built_in(hook: str) -> object:
    """The hook alone: pluggy would look at all of its package's names, and so import each stage."""
    package = importlib.import_module(hook.replace("_", "."))
    return SimpleNamespace(**{hook: getattr(package, hook)})


@functools.cache
def installed_plugins() -> Registry:
    """A registry of the built-in and the installed plugins, made once in each process."""
    return load_plugins()


def listed_plugins(given: Iterable[object]) -> tuple[object, ...]:
    """Each plugin once, and those that are files as a `Path`. A lone path needs no list."""
    plugins = [given] if isinstance(given, str | os.PathLike) else given
    as_paths = (Path(one) if isinstance(one, str | os.PathLike) else one for one in plugins)
    return tuple(dict.fromkeys(as_paths))


@hookimpl
def mirost_recipes() -> dict[str, Path]:
    package = Path(__file__).parent
    # The wheel carries the recipes inside the package; a checkout has them beside it.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
