"""Notes as sound, to be heard against the recording that they came from."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mirost.core.data import Signal
from mirost.notes import Notes
from mirost.notes.pedal import sustained
from mirost.sound.files import sound_output
from mirost.sound.tones import RATE, clicks, energies, play

_CLICK = 5  # a click's peak, over the recording's RMS


def sonify(notes: Notes, signal: Signal, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Write the recording on the left and the notes on the right, equally loud, with any beats."""
    energy, peak, length = 0.0, 0.0, 0
    for piece in signal.read(RATE):
        energy, length = energy + float(np.vdot(piece, piece)), length + len(piece)
        peak = max(peak, np.abs(piece).max(initial=0))
    gain, notes = 1 / max(1, peak), sustained(notes)
    # Notes of different pitches add in energy, so theirs is known before they are played.
    played = sum(energies(notes))
    balance = gain * np.sqrt(energy / played) if played else 0
    click = _CLICK * gain * np.sqrt(energy / max(length, 1))
    with sound_output(path, RATE, 2, length / RATE, inputs, purpose="sonification") as append:
        first = round(signal.start * RATE)
        for piece in signal.read(RATE):
            tones = balance * play(notes, first, len(piece))
            if notes.beats is not None:
                tones = tones + click * clicks(notes.beats, first, len(piece))
            append(np.column_stack([gain * piece, np.tanh(tones)]))
            first += len(piece)
