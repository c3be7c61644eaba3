"""Importing a plugin from its path, once: a second run would define all its classes anew."""

from __future__ import annotations

import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType

import xxhash

_imported: dict[str, tuple[bytes, ModuleType]] = {}  # by module name: the source, and the module


def import_file(path: Path) -> ModuleType:
    """The module of a Python file. It is run again only if the file has changed."""
    source = path.read_bytes()
    # Every process derives the same name, so that workers can send back the plugin's results.
    place = xxhash.xxh3_64_hexdigest(os.fsencode(os.path.abspath(path)))
    name = f"_mirost_plugin_{place}"
    if name not in _imported and (module := _imported_by_the_user(path)):
        _imported[name] = source, module
    if name not in _imported or _imported[name][0] != source:
        _imported[name] = source, _run(name, path, source)
    sys.modules[name] = _imported[name][1]
    return sys.modules[name]


def _imported_by_the_user(path: Path) -> ModuleType | None:
    module = sys.modules.get(path.stem)
    file = getattr(module, "__file__", None)
    return module if file and os.path.exists(file) and path.samefile(file) else None


def _run(name: str, path: Path, source: bytes) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # Not through the loader: its bytecode cache can miss an edit made within the same second.
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module
