"""The decoder `onsets`, on probabilities that are made by hand."""

import numpy as np
import pytest

import mirost


@pytest.mark.parametrize(
    ("chances", "notes"),
    [
        ({60: 0.3}, []),
        ({60: 0.3, 61: 0.2}, [60]),
        ({60: 0.2, 61: 0.3}, [61]),
        ({60: 0.3, 62: 0.2}, []),
        ({60: 0.9, 61: 0.25}, [60]),
        ({60: 0.9, 61: 0.8}, [60, 61]),
    ],
)
def test_an_onset_between_two_semitones_starts_the_likelier(chances, notes):
    pitches = np.arange(60, 64)
    onset, sounding = np.zeros((2, len(pitches), 30))
    for midi, chance in chances.items():
        onset[midi - 60, 10], sounding[midi - 60, 10:20] = chance, 0.5
    activations = mirost.Activations(
        sounding,
        list(map(str, pitches)),
        mirost.midi_to_hz(pitches),
        "Hz",
        times=0.032 * np.arange(30),
        layers={"onset": onset, "amplitude": sounding},
    )
    assert mirost.decoders.Onsets()(iter([activations])).midi.tolist() == notes
