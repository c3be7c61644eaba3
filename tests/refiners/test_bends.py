import numpy as np
import pytest
import soundfile
from playback import synthesise

import mirost
from mirost import Notes
from mirost.core.data import Signal
from mirost.core.refining import Context
from mirost.notes.bends import bend_at
from mirost.refiners.bends import Bends

RATE = 16_000
AGES = np.arange(RATE) / RATE
VIBRATO, SLIDE = 0.5 * np.sin(2 * np.pi * 5.5 * AGES), np.interp(AGES, [0.1, 0.4], [-1, 0])


def tone(pitches):
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((pitches - 69) / 12)) / RATE
    return (sum(np.sin(q * phase) / q for q in range(1, 9)) / 10).astype(np.float32)


def bent(notes, sound, start=0.0):
    return Bends()(notes, Context(Signal(lambda rate: iter([sound]), start=start)))


def cents_off(notes, row, truth):
    return 100 * np.abs(bend_at(notes, row, AGES) - truth)[800:-800]


def test_each_note_of_a_chord_is_followed():
    voices = {48: 0.2 + 0 * AGES, 58: SLIDE, 64: VIBRATO, 67: -0.15 + 0 * AGES}
    # Late enough to lie across two blocks, in an excerpt.
    sound = np.r_[np.zeros(90_000, "f"), sum(tone(midi + bend) for midi, bend in voices.items())]
    notes = bent(Notes([(8.625, 9.625, midi) for midi in voices]), sound, start=3)
    for row, truth in enumerate(voices.values()):
        assert np.quantile(cents_off(notes, row, truth), 0.8) < 10


def test_a_steady_note_is_one_point_and_an_unheard_one_takes_the_tuning():
    notes = bent(Notes([(0, 1, 57), (5, 6, 60)]), tone(56.68 + 0 * AGES))
    np.testing.assert_allclose(np.stack(notes.bend), [[[0, -0.32]]] * 2, atol=0.02)


def test_drums_get_none_and_silence_gives_none():
    notes = Notes([(0, 1, 38), (0, 1, 57)]).replace(part=["drums", "voice"])
    assert [len(curve) > 0 for curve in bent(notes, tone(57 + VIBRATO)).bend] == [False, True]
    assert not bent(notes, np.zeros(RATE, "f")).bend[1].any()
    assert not len(bent(Notes(), tone(57 + VIBRATO)))


def test_without_a_recording_bends_are_kept_but_not_found():
    notes = Notes([(0, 1, 60)])
    with pytest.raises(mirost.RecipeError, match="listens to the recording"):
        Bends()(notes, Context())
    assert Bends()(kept := notes.replace(bend=[[(0, 0.1)]]), Context()) == kept


def test_a_synthesiser_plays_the_pitch_that_was_sung(tmp_path):
    truth = 0.25 + 0.6 * VIBRATO
    soundfile.write(tmp_path / "a.wav", np.pad(tone(69 + truth), RATE // 4), RATE)
    recipe = {"extends": "default", "refiners": ["bends"]}
    notes = mirost.transcribe(tmp_path / "a.wav", recipe=recipe)
    mirost.save(notes, tmp_path / "a.mid", recipe={"writer": {"name": "midi", "program": 71}})
    played = synthesise(tmp_path / "a.mid", RATE)
    # The phase of the fundamental tells its frequency, with nothing of mirost's own tracking.
    hertz = np.fft.fftfreq(len(played), 1 / RATE)
    phase = np.unwrap(np.angle(np.fft.ifft(np.fft.fft(played) * (np.abs(hertz - 445) < 80))))
    pitch = 12 * np.log2(np.gradient(phase)[RATE // 4 :][:RATE].clip(0.01) * RATE / 2 / np.pi / 440)
    assert np.quantile(np.abs(pitch - truth)[3000:-2000], 0.9) < 0.12
