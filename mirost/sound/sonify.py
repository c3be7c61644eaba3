"""Notes as sound, alone or to be heard against the recording that they came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from mirost.core.data import Signal
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.pedal import sustained
from mirost.sound.files import sound_output
from mirost.sound.tones import RATE as RATE
from mirost.sound.tones import clicks, energies, play

_CLICK = 5  # a click's peak, over the recording's RMS
_RING, _LONGEST = 0.5, 4 * 3600  # seconds: after the last note, and the most that are played


def sonify(notes: Notes, signal: Signal, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Write the recording on the left and the notes on the right."""
    with sound_output(path, RATE, 2, signal.duration, inputs, purpose="sonification") as append:
        for piece in beside_recording(notes, signal):
            append(piece)


def beside_recording(notes: Notes, signal: Signal) -> Iterator[np.ndarray]:
    """Pieces of two columns: the recording, and the notes as loud as it is, with any beats."""
    energy, peak, length = 0.0, 0.0, 0
    for piece in signal.read(RATE):
        energy, length = energy + float(np.vdot(piece, piece)), length + len(piece)
        peak = max(peak, np.abs(piece).max(initial=0))
    gain, notes = 1 / max(1, peak), sustained(notes)
    # Notes of different pitches add in energy, so theirs is known before they are played.
    played = sum(energies(notes))
    balance = gain * np.sqrt(energy / played) if played else 0
    click = _CLICK * gain * np.sqrt(energy / max(length, 1))
    first = round(signal.start * RATE)
    for piece in signal.read(RATE):
        tones = balance * play(notes, first, len(piece))
        if notes.beats is not None:
            tones = tones + click * clicks(notes.beats, first, len(piece))
        yield np.column_stack([gain * piece, np.tanh(tones)])
        first += len(piece)


def on_their_own(notes: Notes) -> np.ndarray:
    """The notes from the time 0, with any beats, below full scale."""
    notes = sustained(notes)
    if (seconds := notes.offset.max(initial=0) + _RING) > _LONGEST:
        raise MirostError(
            f"The notes last {seconds / 3600:.1f} hours, and at most {_LONGEST // 3600} are "
            "played; take a part of them with 'between'."
        )
    tones = play(notes, 0, round(seconds * RATE))
    tones = 0.6 * tones / (np.abs(tones).max() or 1)
    return tones if notes.beats is None else tones + 0.3 * clicks(notes.beats, 0, len(tones))
