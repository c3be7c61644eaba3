"""Gathering the built-in plugins, the installed ones and those given by hand."""

from __future__ import annotations

import functools
import importlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from mirost.core.hooks import STAGE_HOOKS, hookimpl
from mirost.core.registry import Registry


def load_plugins(extra: Iterable[object] = ()) -> Registry:
    """A new registry. `extra` holds paths of .py files, or modules and objects with hooks."""
    registry = Registry()
    for kind, hook in STAGE_HOOKS.items():
        package = hook.replace("_", ".")
        registry.add_built_in(kind, functools.partial(importlib.import_module, package))
    registry.add("mirost", lambda: sys.modules[__name__])
    registry.add_installed()
    for plugin in [extra] if isinstance(extra, str | os.PathLike) else dict.fromkeys(extra):
        if isinstance(plugin, str | os.PathLike):
            registry.add_file(Path(plugin))
        else:
            name = getattr(plugin, "__name__", type(plugin).__name__)
            registry.add(name, lambda: plugin)  # noqa: B023 (called at once)
    return registry


@hookimpl
def mirost_recipes() -> dict[str, Path]:
    package = Path(__file__).parent
    # The wheel carries the recipes inside the package; a checkout has them beside it.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
