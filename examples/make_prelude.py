"""Write prelude.flac and prelude.tsv: a few bars of the project's own, on an invented piano."""

from pathlib import Path

import numpy as np
import soundfile

import mirost
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.sampler import Player
from mirost.learning.synthesis.strings import invent_strings

EIGHTH = 0.27  # seconds
# For each bar, the left hand's broken chord, and the tune as (MIDI number, eighths).
BARS = [
    ((45, 52, 57, 60, 57, 52), ((76, 3), (74, 1), (72, 1), (71, 1))),
    ((41, 48, 53, 57, 53, 48), ((72, 2), (69, 2), (77, 2))),
    ((48, 55, 60, 64, 60, 55), ((79, 3), (77, 1), (76, 1), (74, 1))),
    ((43, 50, 55, 59, 55, 50), ((74, 4), (71, 1), (74, 1))),
    ((38, 50, 53, 57, 53, 50), ((77, 2), (81, 2), (79, 1), (77, 1))),
    ((40, 47, 52, 56, 59, 62), ((76, 3), (71, 2), (68, 1))),
]
LAST_CHORD = (45, 52, 60, 64, 69)


def score():
    for bar, (chord, tune) in enumerate(BARS):
        for step, midi in enumerate(chord):
            yield 6 * bar + step, 1 if step else 6, midi, 62 if step else 78
        now = 6 * bar
        for midi, length in tune:
            yield now, length, midi, 88 + 3 * length
            now += length
    for step, midi in enumerate(LAST_CHORD):
        yield 6 * len(BARS) + step / 4, 6 - step / 4, midi, 80


if __name__ == "__main__":
    notes = mirost.Notes(
        (0.3 + start * EIGHTH, 0.3 + (start + length) * EIGHTH, midi, velocity)
        for start, length, midi, velocity in score()
    )
    rng = np.random.default_rng(2016)
    audio = np.zeros(round((notes.offset.max() + 0.6) * RATE), np.float32)
    Player(rng, invent_strings(rng, "piano", "piano"), tuning=0).play(list(notes), audio, gain=1)
    folder = Path(__file__).parent
    soundfile.write(folder / "prelude.flac", 0.8 * audio / np.abs(audio).max(), RATE)
    mirost.save(notes, folder / "prelude.tsv")
