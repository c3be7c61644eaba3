"""Length changes neither the memory that is needed nor the notes."""

import tracemalloc

import numpy as np
import pytest
import soundfile
from tones import TUNE, render

import mirost
from mirost import Notes
from mirost.core.pipeline import BLOCK
from mirost.frontends.pitch import Pitch

RATE = 22_050
PERIOD = 5.76  # seconds: a whole number of every front-end's hops


def repeat(path, times):
    once = render(TUNE, RATE, seconds=PERIOD)
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for _ in range(times):
            file.write(once)
    return path


def peak_memory(path, recipe):
    tracemalloc.start()
    try:
        mirost.transcribe(path, recipe=recipe, jobs=1)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("frontend", ["stft", "cqt", "mel", "pitch"])
def test_memory_does_not_grow_with_length(tmp_path, frontend):
    recipe = "default" if frontend == "pitch" else {"extends": "ost", "frontend": frontend}
    mirost.transcribe(repeat(tmp_path / "imports.wav", 1), recipe=recipe)
    short, long = repeat(tmp_path / "short.wav", 12), repeat(tmp_path / "long.wav", 44)
    # Keeping just the samples of the extra minutes would take 12 MB, and the activations 2.
    for _ in ("filling the cache", "reading it"):
        assert peak_memory(long, recipe) - peak_memory(short, recipe) < 1.5e6


@pytest.mark.parametrize("recipe", ["default", "ost"])
def test_the_last_minute_is_timed_as_exactly_as_the_first(tmp_path, recipe):
    notes = mirost.transcribe(repeat(tmp_path / "a.wav", 105), recipe=recipe, cache=False)

    def errors(period):
        """How late each played note is found in that repeat of the tune."""
        lags = [notes.onset[notes.midi == one.midi] - one.onset - period * PERIOD for one in TUNE]
        return [min(lag, key=abs) for lag in lags]

    assert np.abs(errors(1)).max() < 0.05
    # The blocks' edges fall at a different place in each repeat.
    for period in range(2, 105):
        np.testing.assert_allclose(errors(period), errors(1), atol=0.002)


def test_a_note_across_a_block_s_edge_stays_whole():
    edge = BLOCK * Pitch.hop / Pitch.rate
    played = Notes([(edge - 0.5, edge + 0.5, 60), (2 * edge, 2 * edge + 0.5, 67)])
    found = mirost.transcribe(render(played, RATE), sample_rate=RATE)
    np.testing.assert_allclose(
        np.array(list(found))[:, :3], np.array(list(played))[:, :3], atol=0.07
    )
