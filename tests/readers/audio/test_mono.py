import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tones import RATE, TUNE, render

import mirost
from mirost.readers.audio.mono import mix_down

SOUND = render(TUNE)
NOISE = np.random.default_rng(0).normal(0, 0.1, (700_000, 2)).astype(np.float32)


def mixed(*channels):
    return np.concatenate(list(mix_down([np.column_stack(channels)])))


@pytest.mark.parametrize("recipe", ["default", "ost"])
@pytest.mark.parametrize(
    "changed",
    [
        SOUND / 1000,
        SOUND + 0.4,
        np.c_[0 * SOUND, SOUND],
        np.c_[SOUND, -SOUND],
        np.c_[SOUND + 0.3, 0.3 - SOUND],
    ],
    ids=["quiet", "offset", "one channel", "inverted", "inverted and offset"],
)
def test_the_same_performance_gives_the_same_notes(changed, recipe):
    clean, found = (mirost.transcribe(x, sample_rate=RATE, recipe=recipe) for x in (SOUND, changed))
    assert mirost.evaluate(clean, found)["onset_f1"] >= 0.95


def test_ordinary_stereo_is_its_mean_whichever_side_is_inverted():
    left, right = NOISE[:, 0], NOISE.mean(axis=1)
    assert np.array_equal(mixed(left, right), (left + right) / 2)
    assert np.array_equal(np.abs(mixed(left, -right)), np.abs(left + right) / 2)


@pytest.mark.parametrize("lead_in", [0, 1e-3], ids=["silence", "hiss in phase"])
def test_an_inverted_side_is_found_after_a_long_lead_in(lead_in):
    hiss = lead_in * NOISE[:, 0]
    found = mixed(np.r_[hiss, SOUND], np.r_[hiss, -SOUND])[len(hiss) :]
    assert np.allclose(np.abs(found), np.abs(SOUND), atol=1e-6)


def test_unrelated_channels_keep_their_polarity():
    left, right = np.random.default_rng(1).normal(0, 0.1, (2, 5_000_000)).astype(np.float32)
    found = mixed(left, right)
    assert any(np.allclose(np.abs(found), np.abs(left + s * right) / 2) for s in (1, -1))


def test_a_constant_becomes_silence():
    assert not mixed(np.full(1000, 0.3, np.float32)).any()


@given(st.lists(st.integers(0, len(NOISE)), max_size=8))
def test_the_mix_does_not_depend_on_the_pieces(cuts):
    turn = np.where(np.arange(len(NOISE)) < 100_000, 1, -1).astype(np.float32)
    samples = np.c_[NOISE[:, 0] + 0.2, turn * NOISE[:, 0]]
    found = np.concatenate(list(mix_down(np.split(samples, sorted(cuts)))))
    assert np.array_equal(found, mixed(*samples.T))


MELODY, BASS = (mirost.Notes(n for n in TUNE if (n.midi >= 60) == high) for high in (True, False))


@pytest.mark.parametrize("width", [0.4, 1, 2.5])
@pytest.mark.parametrize("layout", ["stereo", "surround"])
def test_neither_the_centre_nor_the_sides_are_lost(width, layout):
    centre, side = render(MELODY, seconds=6), width * render(BASS, seconds=6)
    channels = [centre + side, centre - side]
    if layout == "surround":
        channels = [centre + side, centre, 0 * side, 0 * side, centre - side, centre]
    found = mirost.transcribe(np.column_stack(channels), sample_rate=RATE)
    assert mirost.evaluate(TUNE, found)["onset_recall"] == 1
