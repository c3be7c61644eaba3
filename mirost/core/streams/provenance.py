"""Which code a result came from, so that what other code made is not taken for it."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import ModuleType

import mirost

_first_seen: dict[str, object] = {}


def code_stamp(*stages: object) -> list[object]:
    """What changes when mirost, a stage's own package or any installed library does.

    Any library, since a stage may import one only when it runs. Python does not reload what it has
    imported, so a process that saw an earlier state of the code has both in its stamp.
    """
    modules = {mirost, *(module for stage in stages for module in _modules(stage))}
    files = {file for module in modules for file in _files(module)}
    state: dict[str, object] = {file: _status(file) for file in sorted(files)}
    state["installed"] = sorted({name for folder in sys.path for name in _distributions(folder)})
    changed = [key for key, now in state.items() if _first_seen.setdefault(key, now) != now]
    return [mirost.__version__, state, [_first_seen[key] for key in changed]]


def _modules(stage: object) -> Iterator[ModuleType]:
    """The package that defines a class or function, and the modules that it draws on."""
    if home := inspect.getmodule(stage):
        yield sys.modules.get(home.__name__.partition(".")[0], home)
        if not home.__name__.startswith("mirost."):
            for value in list(vars(home).values()):
                name = value.__name__ if inspect.ismodule(value) else _home_of(value)
                if (used := sys.modules.get(name)) and not hasattr(used, "__path__"):
                    yield used


def _home_of(value: object) -> str:
    return value.__module__ if inspect.isclass(value) or inspect.isfunction(value) else ""


def _files(module: ModuleType) -> Iterator[str]:
    if file := getattr(module, "__file__", None):
        yield file
    for top in getattr(module, "__path__", ()):
        for folder, below, names in os.walk(top):
            if folder != top and "__init__.py" not in names:
                below.clear()
            else:
                yield from (os.path.join(folder, name) for name in names if name.endswith(".py"))


def _status(file: str) -> tuple[int, int] | None:
    with suppress(OSError):
        return (status := os.stat(file)).st_size, status.st_mtime_ns
    return None


def _distributions(folder: str) -> list[str]:
    """Their folders' names hold their versions, and are far quicker to list than to read."""
    with suppress(OSError):
        return [name for name in os.listdir(folder or ".") if name.endswith(("-info", ".egg"))]
    return []
