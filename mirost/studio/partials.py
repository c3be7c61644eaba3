"""Which partials were carried to a note."""

from __future__ import annotations

from typing import Any

import numpy as np

from mirost.errors import RecipeError
from mirost.notes import midi_to_hz
from mirost.notes.frames import target_pitches
from mirost.studio.song import Analysis
from mirost.transport.plans import Partials

_LONGEST = 1.0  # seconds of a note that are looked at
_PARTIALS, _FAINT = 16, 0.01  # the most that are listed, and the least beside the strongest
_NEAR = 0.03  # a partial's distance from its place, as a share of its frequency


def describe_note(analysis: Analysis, midi: int, onset: float, offset: float) -> dict[str, Any]:
    """The spectrum during a note, what was carried to the note, and the partials in that."""
    pipeline, spectra, activations, _ = analysis
    assert spectra.times is not None
    pitches, hertz = target_pitches(activations), spectra.axis
    if not (row := np.flatnonzero(pitches == midi)[:1]).size:
        raise RecipeError(f"The recipe has no note {midi}; choose one of its notes.")
    first, last = np.searchsorted(spectra.times[:-1], (onset, min(offset, onset + _LONGEST)))
    frames = slice(first, max(last, first + 1))
    heard, activity = spectra.values[:, frames], activations.values[:, frames]
    fundamentals = midi_to_hz(pitches) if activations.positions is None else activations.positions
    unmixer = pipeline.stage("unmixer")
    # A network's own plan heeds only a note's first few partials, and all are wanted here.
    if hasattr(unmixer, "plan") and "onset" not in activations.layers:
        carried = unmixer.plan(pipeline.problem(spectra, spectra), heard, activity)[:, row[0]]
    else:
        carried = (heard * Partials(hertz, fundamentals)(heard, activity).share(row)).sum(axis=1)
    spectrum = heard.sum(axis=1)

    partials = []
    for number in range(1, _PARTIALS + 1):
        miss = np.abs(hertz / (number * fundamentals[row]) - 1)
        near = miss <= max(_NEAR, miss.min()) if number == 1 else miss <= _NEAR
        peak = int(np.argmax(carried * near))
        if near[peak] and carried[peak] > _FAINT * carried.max():
            partials.append((number, peak))
    scale = spectrum.max() or 1
    return {
        "hertz": hertz.tolist(),
        "spectrum": (spectrum / scale).tolist(),
        "carried": (carried / scale).tolist(),
        "partials": [
            {
                "number": number,
                "hertz": float(hertz[peak]),
                "level": float(spectrum[peak] / scale),
                "share": float(carried[peak] / spectrum[peak]),
            }
            for number, peak in partials
        ],
    }
