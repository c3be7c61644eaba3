import numpy as np
import pytest
import soundfile
from tones import TUNE

import mirost
from mirost.core.data import Signal
from mirost.notes.beats import Beats
from mirost.sound.sonify import sonify
from mirost.sound.tones import RATE, energies, play


def test_a_note_has_its_pitch_and_its_times():
    sound = play(mirost.Notes([(0.25, 0.75, 69)]), 0, RATE)
    assert np.abs(np.fft.rfft(sound)).argmax() == 440
    assert np.flatnonzero(sound)[[0, -1]] / RATE == pytest.approx([0.25, 0.78], abs=0.001)


def test_pieces_join_without_a_click():
    notes = TUNE.replace(part=["voice", "drums", "bass"] * 5, bend=[[(0, -1), (0.3, 0.2)]] * 15)
    pieces = [play(notes, first, 7001) for first in range(0, 70_010, 7001)]
    np.testing.assert_array_equal(np.concatenate(pieces), play(notes, 0, 70_010))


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


def test_it_replaces_its_own_file_and_keeps_any_other(run, song):
    other, separated = song.with_name("other.flac"), song.with_suffix(".notes.wav")
    other.write_bytes(song.read_bytes())
    result = run("transcribe", "--force", "--sonify", other, song)  # both were meant as inputs
    assert result.exit_code == 2 and other.read_bytes() == song.read_bytes()
    assert run("transcribe", song, "--sonify", other, "--end", 1).exit_code == 0
    assert song.with_name("other.flac.bak").read_bytes() == song.read_bytes()
    assert run("separate", song, "--pitches", "21-59", "-o", separated).exit_code == 0
    before = separated.read_bytes()
    assert run("transcribe", song, "--end", 1, "--sonify").exit_code == 0
    assert song.with_suffix(".notes.wav.bak").read_bytes() == before
    for name in ("new.wav", "new.flac", "new.ogg", "new.mp3", "new.aiff") * 2:
        assert run("transcribe", song, "--end", 1, "--sonify", song.with_name(name)).exit_code == 0
    assert not list(song.parent.glob("new*bak*"))


def test_a_bend_is_played():
    sound = play(mirost.Notes([(0, 2, 69)]).replace(bend=[[(0.9, 0), (1, 2)]]), 0, 2 * RATE)
    assert [np.abs(np.fft.rfft(half)).argmax() for half in np.split(sound, 2)] == [440, 494]


def test_each_part_has_its_own_sound_and_a_known_energy():
    spectra = []
    for part in ("voice", "bass", "other", "drums"):
        notes = mirost.Notes([(0, 0.9, 42)]).replace(part=part)
        sound = play(notes, 0, RATE)
        assert sum(energies(notes)) == pytest.approx(sound @ sound, rel=0.05)
        spectra.append(np.abs(np.fft.rfft(sound)))
    assert np.corrcoef(spectra)[np.triu_indices(4, 1)].max() < 0.97
    assert spectra[-1].argmax() > 6000  # a hi-hat, and not F#2


def test_the_pedal_holds_notes_and_beats_click(tmp_path):
    notes = mirost.Notes([(0, 0.2, 60)]).replace(pedal=[(0.1, 1)], beats=Beats([2, 3], [1, 2]))
    sonify(notes, Signal(lambda rate: iter([np.full(4 * RATE, 0.1, "f")])), tmp_path / "a.wav")
    seconds = soundfile.read(tmp_path / "a.wav")[0][:, 1].reshape(4, RATE)
    assert seconds[0, -500:].std() > 0.05 and np.abs(seconds[1, RATE // 10 :]).max() < 1e-3
    assert np.abs(np.fft.rfft(seconds[2:])).argmax(axis=1) == pytest.approx([2000, 1300], abs=10)
