"""Unmix spectra by optimal transport, and turn recordings into MIDI.

The names here are the public API. Everything in the submodules is private and may move.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mirost.api import evaluate, save, transcribe, unmix
    from mirost.core.data import Activations, Signal, Spectra, Templates
    from mirost.core.errors import MirostError, MirostWarning, RecipeError
    from mirost.core.hooks import hookimpl
    from mirost.core.problem import Problem
    from mirost.core.table import read_table
    from mirost.notes import Note, Notes
    from mirost.readers.activations import read_activations
    from mirost.readers.notes import read_notes
    from mirost.unmixers.ost import ost

__version__ = "0.1.0"

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "api": ("evaluate", "save", "transcribe", "unmix"),
    "core.data": ("Activations", "Signal", "Spectra", "Templates"),
    "core.errors": ("MirostError", "MirostWarning", "RecipeError"),
    "core.hooks": ("hookimpl",),
    "core.problem": ("Problem",),
    "core.table": ("read_table",),
    "notes": ("Note", "Notes"),
    "readers.activations": ("read_activations",),
    "readers.notes": ("read_notes",),
    "unmixers.ost": ("ost",),
}

__all__ = [
    "Activations",
    "MirostError",
    "MirostWarning",
    "Note",
    "Notes",
    "Problem",
    "RecipeError",
    "Signal",
    "Spectra",
    "Templates",
    "evaluate",
    "hookimpl",
    "ost",
    "read_activations",
    "read_notes",
    "read_table",
    "save",
    "transcribe",
    "unmix",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"mirost.{module}"), name)
    raise AttributeError(f"module 'mirost' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
