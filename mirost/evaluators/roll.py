"""A reference's notes on the frames of some activations."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.frames import piano_roll, target_pitches
from mirost.notes.parts import pitched


def true_roll(reference: Notes, estimate: Activations) -> tuple[np.ndarray, np.ndarray]:
    """K x N, whether each target sounds in each frame; and how many notes do, targets or not."""
    if not isinstance(reference, Notes) or estimate.times is None:
        raise MirostError("This score needs notes as the reference, and activations with times.")
    pitches = target_pitches(estimate)
    if len(set(pitches)) < len(pitches) or not 0 <= pitches.min() <= pitches.max() <= 127:
        raise MirostError("This score needs one target for each note, from MIDI 0 to 127.")
    roll = piano_roll(pitched(reference), estimate.times)
    return roll[pitches], roll.sum(axis=0)
