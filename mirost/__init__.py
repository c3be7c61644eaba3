"""Unmix spectra by optimal transport, and turn recordings into MIDI.

The names here and in `mirost.testing` are the public API. All other modules are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mirost.api import evaluate as evaluate
    from mirost.api import save as save
    from mirost.api import separate as separate
    from mirost.api import transcribe as transcribe
    from mirost.api import unmix as unmix
    from mirost.core.data import Activations as Activations
    from mirost.core.data import Signal as Signal
    from mirost.core.data import Spectra as Spectra
    from mirost.core.data import Templates as Templates
    from mirost.core.errors import MirostError as MirostError
    from mirost.core.errors import MirostWarning as MirostWarning
    from mirost.core.errors import RecipeError as RecipeError
    from mirost.core.hints import hint as hint
    from mirost.core.hooks import hookimpl as hookimpl
    from mirost.core.problem import Problem as Problem
    from mirost.core.refining import Context as Context
    from mirost.core.table import read_table as read_table
    from mirost.core.text import read_text as read_text
    from mirost.notes import Note as Note
    from mirost.notes import Notes as Notes
    from mirost.readers.activations import read_activations as read_activations
    from mirost.readers.notes import read_notes as read_notes
    from mirost.transport.divergences import kl_divergence as kl_divergence
    from mirost.transport.divergences import l2_divergence as l2_divergence
    from mirost.transport.divergences import transport_divergence as transport_divergence
    from mirost.unmixers.entropic import entropic_ot as entropic_ot
    from mirost.unmixers.lp import lp_ot as lp_ot
    from mirost.unmixers.ost import ost as ost
    from mirost.unmixers.plca import plca as plca

__version__ = "0.1.0"

# The same names, imported on first use so that the command line starts quickly.
_HOMES = {
    "api": ("evaluate", "save", "separate", "transcribe", "unmix"),
    "core.data": ("Activations", "Signal", "Spectra", "Templates"),
    "core.errors": ("MirostError", "MirostWarning", "RecipeError"),
    "core.hints": ("hint",),
    "core.refining": ("Context",),
    "core.hooks": ("hookimpl",),
    "core.problem": ("Problem",),
    "core.table": ("read_table",),
    "core.text": ("read_text",),
    "transport.divergences": ("kl_divergence", "l2_divergence", "transport_divergence"),
    "notes": ("Note", "Notes"),
    "readers.activations": ("read_activations",),
    "readers.notes": ("read_notes",),
    "unmixers.entropic": ("entropic_ot",),
    "unmixers.lp": ("lp_ot",),
    "unmixers.ost": ("ost",),
    "unmixers.plca": ("plca",),
}

if not TYPE_CHECKING:  # so that a type checker still flags a misspelt name
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"mirost.{module}"), name)
        raise AttributeError(f"module 'mirost' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__
