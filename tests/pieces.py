"""Little pieces whose beats, bars and key are known."""

import numpy as np

from mirost import Beats, Metre, Notes

# I IV V I vi ii V I, and i iv V i VI iv V i: each a bass note and a chord above it.
_I, _IV, _V, _i, _iv = (0, 4, 7), (5, 9, 12), (7, 11, 14), (0, 3, 7), (5, 8, 12)
_MAJOR = [_I, _IV, _V, _I, (9, 12, 16), (2, 5, 9), _V, _I]
_MINOR = [_i, _iv, _V, _i, (8, 12, 15), _iv, _V, _i]


def piece(metre="4/4", tempo=100, bars=16, *, rubato=0.0, tonic=0, minor=False, start=1.0):
    """A bass on each downbeat, chords on the other beats, and a tune that divides some beats."""
    metre, rng = Metre.parse(metre), np.random.default_rng(0)
    count = np.arange(bars * metre.beats + 1)
    lengths = 60 / tempo * np.exp(rubato * np.sin(count / 3))
    beats = Beats(start + np.cumsum(lengths) - lengths[0], count % metre.beats + 1, metre)
    rows = []
    for beat in count[:-1]:
        chord = tonic + np.array((_MINOR if minor else _MAJOR)[beat // metre.beats % 8])
        if beat % metre.beats:
            rows += [(beat, beat + 0.7, 55 + (midi - 7) % 12, 55) for midi in chord]
        else:
            rows += [(beat, beat + metre.beats - 0.1, 36 + chord[0] % 12, 80)]
        parts = 3 if metre.compound else 1 + beat % metre.beats % 2
        for at in beat + np.arange(parts) / parts:
            rows.append((at, at + 0.95 / parts, 72 + rng.choice(chord) % 12, 75))
    rows = np.array([*rows, (count[-1], count[-1] + 2, 36 + tonic, 80)])
    rows[:, :2] = beats.to_seconds(rows[:, :2] * metre.beat_length)
    return Notes(rows), beats


def drummer(tempo=112, bars=12):
    """Kick on one and three, snare on two and four, hi-hat in eighths, and a crash now and then."""
    beats = Beats.steady(tempo, 0.5, 0.5 + (4 * bars - 1.01) * 60 / tempo)
    hits = [(at / 2, 42) for at in range(8 * bars - 1)]
    hits += [(at, 38 if at % 2 else 36) for at in range(4 * bars)]
    hits += [(at, 49) for at in range(0, 4 * bars, 16)] + [
        (at + 2.5, 36) for at in range(0, 4 * bars, 4)
    ]
    onset, midi = beats.to_seconds([at for at, _ in hits]), [key for _, key in hits]
    return Notes.from_columns(onset=onset, offset=onset + 0.1, midi=midi, part="drums"), beats
