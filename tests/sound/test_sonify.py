import numpy as np
import pytest
import soundfile
from tones import TUNE

import mirost
from mirost.sound.sonify import RATE, play


def test_a_note_has_its_pitch_and_its_times():
    sound = play(mirost.Notes([(0.25, 0.75, 69)]), 0, RATE)
    assert np.abs(np.fft.rfft(sound)).argmax() == 440
    assert np.flatnonzero(sound)[[0, -1]] / RATE == pytest.approx([0.25, 0.78], abs=0.001)


def test_pieces_join_without_a_click():
    pieces = [play(TUNE, first, 7001) for first in range(0, 70_010, 7001)]
    np.testing.assert_array_equal(np.concatenate(pieces), play(TUNE, 0, 70_010))


def test_the_recording_is_left_and_its_notes_are_right(run, song):
    assert run("transcribe", song, "--sonify").exit_code == 0
    (left, right), original = (
        soundfile.read(song.with_suffix(".notes.wav"))[0].T,
        soundfile.read(song),
    )
    np.testing.assert_allclose(left, original[0], atol=2e-3)
    assert right.std() == pytest.approx(left.std(), rel=0.2)
    heard = mirost.transcribe(right, sample_rate=RATE)
    assert mirost.evaluate(song.with_suffix(".mid"), heard)["onset_recall"] > 0.8


def test_an_excerpt_keeps_the_two_sides_together(run, song):
    output = song.with_name("both.flac")
    assert run("transcribe", song, "--start", 2, "--end", 4, "--sonify", output).exit_code == 0
    sound, rate = soundfile.read(output)
    assert len(sound) == 2 * rate
    sides = (mirost.transcribe(side, sample_rate=rate) for side in sound.T)
    assert mirost.evaluate(*sides)["onset_f1"] > 0.7


def test_it_replaces_its_own_file_but_no_recording(run, song):
    other = song.with_name("other.flac")
    other.write_bytes(song.read_bytes())
    result = run("transcribe", "--sonify", other, song)
    assert result.exit_code == 2 and other.read_bytes() == song.read_bytes()
    for name in ("new.wav", "new.flac", "new.ogg", "new.mp3", "new.aiff") * 2:
        assert run("transcribe", song, "--end", 1, "--sonify", song.with_name(name)).exit_code == 0
