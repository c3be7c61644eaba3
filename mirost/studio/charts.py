"""Chords as a musician types them, and the lead sheet of corrected notes."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.harmony import (
    NO_CHORD,
    SHORTHANDS,
    UNKNOWN,
    Chord,
    degree_of,
    parse_chord,
    symbol,
)

_SYMBOL = re.compile(r"([A-Ga-g][b#]?)([^/:]*)(?:/([A-Ga-g][b#]?))?")
_SIGNS = str.maketrans({"♭": "b", "♯": "#", " ": None})
_SUFFIXES = {name: name for name in SHORTHANDS} | {"-": "min", "+": "aug", "sus": "sus4"}
_SUFFIXES |= {suffix: name for name, (suffix, _) in SHORTHANDS.items() if name}


def describe_chord(name: str) -> dict[str, Any]:
    """The label, the symbol and the pitch classes of a chord that is named by either."""
    label = _label(name.translate(_SIGNS))
    chord = parse_chord(label)
    tones = np.flatnonzero(chord.pitch_classes()).tolist() if chord else []
    return {"label": label, "symbol": symbol(label), "tones": tones}


def lead_sheet(notes: Notes, refine: Callable[[Notes, Sequence[str]], Notes]) -> Notes:
    """The tune with its chords. It keeps its pitches, and every note whose column "own" is true."""
    tune = refine(notes, ["beats", "key", "swing", "chords", "melody"])
    copied = refine(tune.replace(shown=tune.midi), ["copyist"])
    if _count_own(copied) < _count_own(tune):
        return refine(tune, ["sections"])
    if (copied.midi != copied.columns["shown"]).any():
        copied = copied.replace(midi=copied.columns["shown"], spelling=None)
    return refine(copied.replace(shown=None), ["sections"])


def _count_own(notes: Notes) -> int:
    return int(np.sum(notes.columns.get("own", 0)))


def _label(name: str) -> str:
    if name.upper() in ("N.C.", "NC"):
        return NO_CHORD
    if name in (NO_CHORD, UNKNOWN) or ":" in name or re.search(r"/[b#]*\d", name):
        return name  # Harte's syntax
    if not (match := _SYMBOL.fullmatch(name)) or match[2] not in _SUFFIXES:
        raise MirostError(f"{name!r:.40} is no chord; write it as in C, F#m7, Bb/D or N.C.")
    root = match[1].capitalize()
    bass = degree_of(root, (match[3] or root).capitalize())
    return str(Chord(root, _SUFFIXES[match[2]], bass=bass))
