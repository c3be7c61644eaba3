import numpy as np
import pytest
from tones import render

import mirost
from mirost import Notes
from mirost.frontends.pitch import Pitch
from mirost.learning.ear import Ear
from mirost.learning.examples import ONSET, SOUNDING, make_example
from mirost.learning.synthesis.instruments import RATE, Instrument, prepare_sample
from mirost.learning.synthesis.sampler import Label, Player
from mirost.learning.synthesis.scenes import SCENES, Material, synthesise
from mirost.learning.synthesis.singer import sing
from mirost.learning.synthesis.takes import Take


def sample(midi, late=0.0, cents=0.0, named=None):
    tone = render(mirost.Notes([(late, late + 2, midi)]), cents=cents)
    return prepare_sample(tone, 44_100, named or midi, 0.5)


def pitch(audio):
    spectrum = np.abs(np.fft.rfft(audio, 8 * RATE))
    return 69 + 12 * np.log2(spectrum.argmax() / 8 / 440)


def test_a_late_and_detuned_sample_plays_on_time_and_in_tune():
    instrument = Instrument("test", "keys", [sample(60, late=0.3, cents=35)])
    mix = np.zeros(2 * RATE, np.float32)
    player = Player(np.random.default_rng(1), instrument, tuning=0)
    (label,) = player.play([mirost.Note(0.5, 1.2, 62)], mix, gain=1)
    assert label[:3] == (0.5, 1.2, 62)
    assert np.argmax(np.abs(mix) > 0.15 * np.abs(mix).max()) / RATE == pytest.approx(0.5, abs=0.002)
    assert pitch(mix) == pytest.approx(62, abs=0.12)


@pytest.mark.parametrize("named", [48, 72])
def test_a_sample_named_an_octave_off_is_left_out(named):
    assert sample(60, named=named) is None


def test_a_sung_note_is_at_its_label():
    mix = np.zeros(2 * RATE, np.float32)
    sing(np.random.default_rng(0), [mirost.Note(0.5, 1.5, 69)], mix, 1, 0, words=True)
    assert np.flatnonzero(mix)[[0, -1]] / RATE == pytest.approx([0.5, 1.55], abs=0.04)
    # The mean, since a vibrato's spectrum peaks at its turning points.
    hertz, power = np.arange(700, 1100) / 2, np.abs(np.fft.rfft(mix))[700:1100] ** 2
    assert np.average(hertz, weights=power) == pytest.approx(440, rel=0.03)


@pytest.mark.parametrize("scene", SCENES)
def test_scenes_are_finite_labelled_and_repeatable(scene):
    material = Material([Instrument("test", "piano", [sample(m) for m in (40, 60, 80)])], [])
    for seed in range(4):
        (audio, labels), again = (
            synthesise(np.random.default_rng(seed), material, scene, 4) for _ in range(2)
        )
        assert np.isfinite(audio).all()
        assert bool(labels) == (scene != "nothing")
        assert all(label.offset > label.onset for label in labels)
        np.testing.assert_array_equal(audio, again[0])


@pytest.mark.parametrize("seed", range(4))
def test_a_moved_take_sounds_at_its_labels(seed):
    time = np.arange(6 * RATE) / RATE
    sung = np.sin(2 * np.pi * 220 * time) * (time > 2.5) * (time < 3.5)
    take = Take(sung.astype(np.float32), Notes([(2.5, 3.5, 57)]))
    sound, (label,) = take.passage(np.random.default_rng(seed), 8 * RATE, tuning=0)
    heard = np.flatnonzero(np.abs(sound) > 0.3 * np.abs(sound).max())[[0, -1]] / RATE
    assert heard == pytest.approx([label.onset, label.offset], abs=0.02)
    hertz = np.abs(np.fft.rfft(sound)).argmax() / 8
    assert 69 + 12 * np.log2(hertz / 440) == pytest.approx(label.midi, abs=0.1)


def test_targets_hold_exact_times():
    ear = Ear(Pitch())
    wanted = make_example(np.zeros(RATE), [Label(1.01, 1.5, 60, 1)], ear)["wanted"] / 255
    times = np.arange(len(wanted)) / ear.frame_rate
    assert np.average(times, weights=wanted[:, 39, ONSET]) == pytest.approx(1.01, abs=1e-3)
    assert wanted[..., SOUNDING].sum() / ear.frame_rate == pytest.approx(0.49, abs=1e-3)
