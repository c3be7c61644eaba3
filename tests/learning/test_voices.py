"""The made voices, judged by known signals and by their autocorrelation."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

import mirost
from mirost.learning.synthesis import effects, melodies, speech
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.intonation import pitch_curve
from mirost.learning.synthesis.synthesiser import Patch, whistle
from mirost.learning.synthesis.vocalist import vocalise

NOTES = [mirost.Note(0.3, 1.1, 57), mirost.Note(1.3, 2.1, 64)]


@pytest.fixture(scope="module")
def talker():
    """Eight syllables on 125 Hz, through one formant at 700 Hz."""
    pulses = np.zeros(3 * RATE, np.float32)
    pulses[:: RATE // 125] = 1
    vowel = signal.lfilter(*signal.iirpeak(700, 4, RATE), pulses)
    return speech.analyse(vowel * np.sin(np.linspace(0, 8 * np.pi, len(vowel))) ** 2)


def pitch(audio, start, end):
    """The first period at which the sound nearly repeats."""
    passage = audio[round(start * RATE) : round(end * RATE)]
    likeness = signal.correlate(passage, passage)[len(passage) + 19 :][:400]
    period = 20 + signal.find_peaks(likeness, height=0.7 * likeness.max())[0][0]
    return 69 + 12 * np.log2(RATE / period / 440)


def test_speech_is_taken_apart(talker):
    vowels = talker.syllables[:, 1:3].mean(axis=1).astype(int)
    np.testing.assert_allclose(vowels * speech.HOP / RATE, (np.arange(8) + 0.5) * 3 / 8, atol=0.03)
    np.testing.assert_allclose(talker.pitch[vowels], 47.2, atol=0.2)
    np.testing.assert_allclose(speech.HERTZ[talker.envelopes[vowels].argmax(1)], 700, atol=90)


@pytest.mark.parametrize("seed", range(3))
def test_each_voice_sounds_its_labels(talker, seed):
    rng, played = np.random.default_rng(seed), np.zeros(3 * RATE, np.float32)
    voices = [
        vocalise(rng, talker, NOTES, 3 * RATE, 0),
        whistle(rng, NOTES, 3 * RATE, 0),
        (played, Patch(rng, "lead", 0).play(NOTES, played, 1)),
    ]
    for audio, labels in voices:
        assert [(label.onset, label.midi) for label in labels] == [(0.3, 57), (1.3, 64)]
        assert [pitch(audio, a + 0.3, a + 0.6) for a in (0.3, 1.3)] == pytest.approx(
            [57, 64], abs=0.8
        )
        assert effects.rms(audio[: RATE // 20]) < 0.01 * effects.rms(audio)


def test_a_singer_stays_nearest_to_the_note_that_was_meant():
    rng, time, right = np.random.default_rng(0), np.arange(0, 8, 0.005), []
    for _ in range(20):
        tune = melodies.tune(rng, melodies.any_pulse(rng, 8), melodies.any_key(rng), 60, 7)
        assert all(a.offset <= b.onset for a, b in pairwise(tune))
        curve = pitch_curve(rng, tune, time, 1)
        for note in tune:
            if (during := (time > note.onset) & (time < note.offset)).any():
                right.append(abs(np.median(curve[during]) - note.midi) < 0.5)
    assert 0.7 < np.mean(right) < 0.99


def test_an_amplifier_adds_the_difference_tone_of_a_fifth():
    turns = 2 * np.pi * np.arange(RATE, dtype=np.float32) / RATE
    fifth = np.sin(200 * turns) + np.sin(300 * turns)
    driven = effects.amplify(np.random.default_rng(0), fifth, 10)
    spectrum = np.abs(np.fft.rfft(driven))
    assert spectrum[100] > 0.03 * spectrum[200]
    assert effects.rms(driven) == pytest.approx(effects.rms(fifth), rel=1e-3)
