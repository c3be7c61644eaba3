import tracemalloc
from pathlib import Path

import band
import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from tones import RATE, TUNE, render

import mirost
from mirost import Notes, RecipeError
from mirost.readers.audio import array_recording
from mirost.sound import masking
from mirost.sound.separation import parse_pitches, split_notes

LOW = render(Notes(note for note in TUNE if note.midi < 60), seconds=5.6)
HIGH = render(Notes(note for note in TUNE if note.midi >= 60), seconds=5.6)


def decibels(true, estimate):
    return 10 * np.log10(np.sum(true**2) / (np.sum((true - estimate) ** 2) + 1e-30))


def test_known_parts_come_back_better_than_through_a_crossover():
    part, rest, _ = mirost.separate(LOW + HIGH, "21-59", sample_rate=RATE)
    below = np.fft.rfftfreq(len(LOW), 1 / RATE) < 254
    filtered = np.fft.irfft(np.fft.rfft(LOW + HIGH) * below, len(LOW))
    assert decibels(LOW, part[:, 0]) > decibels(LOW, filtered) + 3
    assert np.mean(mirost.transcribe(rest, sample_rate=RATE).midi >= 60) >= 0.8
    # Beside only three bass notes, one stray note is a quarter; the prelude below tests the share.
    dense = {"extends": "default", "cost": {"model": "dense"}}
    found = mirost.transcribe(part, sample_rate=RATE, recipe=dense).midi
    assert list(found[found < 60]) == [50, 55, 52] and len(found) <= 4


def by_register(notes, context):
    return notes.replace(part=np.where(notes.midi < 60, "bass", "voice"))


def test_parts_are_chosen_by_name():
    options = {"sample_rate": RATE, "recipe": {"extends": "default", "refiners": [by_register]}}
    assert decibels(HIGH, mirost.separate(LOW + HIGH, part="Voice", **options).part[:, 0]) > 8
    with pytest.warns(mirost.MirostWarning, match="No note is in the part 'drums'"):
        assert decibels(HIGH, mirost.separate(HIGH, part="drums", **options).rest[:, 0]) > 40
    with pytest.raises(RecipeError, match="'voice'"):
        mirost.separate(HIGH, part="voce", **options)
    with pytest.raises(RecipeError, match="have no parts"):
        mirost.separate(HIGH, part="voice", sample_rate=RATE, recipe="default")


@pytest.mark.parametrize("part", ["voice", "bass", "drums"])
def test_each_part_of_a_band_comes_out_nearer_than_the_mix(part):
    true, mix = band.play(part), band.play("voice", "bass", "drums", "other")
    found = mirost.separate(mix, part=part, sample_rate=band.RATE).part[:, 0]
    assert decibels(true, found) > max(decibels(true, mix), 0) + 2


def test_one_note_is_taken_out_of_an_excerpt_and_its_repeat_is_left():
    one = np.arange(len(TUNE)) == np.flatnonzero(TUNE.midi == 67)[0]
    heard, recording = mirost.unmix(LOW + HIGH, sample_rate=RATE), array_recording(LOW + HIGH, RATE)
    pieces = split_notes([heard], recording, TUNE[one], TUNE[~one], 1, 5)
    part = masking.Parts.joined(pieces, recording).part[:, 0]
    assert decibels(render(TUNE[one], seconds=5)[RATE:], part) > 8


def test_a_hit_is_taken_from_under_the_notes():
    hiss = np.diff(np.random.default_rng(0).normal(0, 0.01, 4414), 4) * np.exp(
        -np.arange(4410) / 900
    )
    hit = np.pad(hiss, (RATE, len(HIGH) - RATE - len(hiss)))
    heard, recording = mirost.unmix(HIGH + hit, sample_rate=RATE), array_recording(HIGH + hit, RATE)
    pieces = split_notes([heard], recording, Notes([(1, 1.1, 42)]).replace(part="drums"), Notes())
    assert decibels(hit, masking.Parts.joined(pieces, recording).part[:, 0]) > 10


def test_each_part_is_transcribed_on_its_own_side():
    part, rest, rate = mirost.separate(Path(__file__).parents[2] / "examples/prelude.flac", "21-59")
    assert np.mean(mirost.transcribe(part, sample_rate=rate).midi < 60) >= 0.8
    assert np.mean(mirost.transcribe(rest, sample_rate=rate).midi >= 60) >= 0.8


@settings(max_examples=12)
@given(st.sampled_from([8000, 11_025, 96_000]), st.integers(4, 20_000), st.integers(1, 3))
def test_choosing_every_note_gives_back_any_recording(rate, length, channels):
    noise = np.random.default_rng(length).uniform(-1, 1, (length, channels))
    part, rest, sample_rate = mirost.separate(noise, range(128), sample_rate=rate, recipe="ost")
    np.testing.assert_allclose(part, noise, atol=1e-4)
    assert (rest.shape, sample_rate) == (noise.shape, rate)


@pytest.mark.parametrize("length", [0, 1, 5000])
def test_silence_gives_silence(length):
    part, rest, _ = mirost.separate(np.zeros(length), "21-59", sample_rate=RATE)
    assert part.shape == (length, 1)
    assert not part.any() and not rest.any()


def test_the_size_of_the_blocks_changes_nothing(monkeypatch):
    whole = mirost.separate(LOW + HIGH, "21-59", sample_rate=RATE).part
    monkeypatch.setattr(masking, "_BLOCK", 1)
    assert decibels(whole, mirost.separate(LOW + HIGH, "21-59", sample_rate=RATE).part) > 80


@pytest.mark.parametrize(("suffix", "gain"), [(".wav", 1), (".flac", 1e-3), (".flac", 30)])
def test_the_files_keep_the_format_and_sum_to_the_input(run, tmp_path, suffix, gain):
    source, low, high = (tmp_path / f"{name}{suffix}" for name in ("both", "low", "high"))
    mix = gain * np.column_stack([LOW + 0.3 * HIGH, HIGH - 0.3 * LOW])
    soundfile.write(source, mix.clip(-1, 1), RATE)
    assert run("separate", source, "--pitches", "A0-B3", "-o", low, "--rest", high).exit_code == 0
    (whole, part, rest), rates = zip(*map(soundfile.read, (source, low, high)), strict=True)
    assert set(rates) == {RATE} and part.shape == rest.shape == whole.shape
    assert decibels(whole, part + rest) > 60
    assert np.sum(part[:, 0] ** 2) > np.sum(part[:, 1] ** 2)


def test_a_file_in_the_way_is_kept_unless_forced(run, song):
    words = "separate", song, "--pitches", "60", "--set", "reader.end=1", "-o"
    for name, flags in (("kept.wav", []), ("lost.wav", ["--force"])):
        song.with_name(name).write_bytes(b"mine")
        assert run(*words, song.with_name(name), *flags).exit_code == 0
    assert {one.name: one.read_bytes() for one in song.parent.glob("*.bak")} == {
        "kept.wav.bak": b"mine"
    }


def test_memory_does_not_grow_with_the_length(run, tmp_path):
    def peak(minutes):
        soundfile.write(tmp_path / "long.wav", np.resize(LOW, minutes * 480_000), 8000)
        tracemalloc.start()
        words = "--pitches", "21-59", "--recipe", "ost", "-j", 1, "-o", tmp_path / "low.wav"
        assert run("separate", tmp_path / "long.wav", *words).exit_code == 0
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(4) + 4e6 > peak(8)  # four more minutes of samples would take 8 MB


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("60", [60]),
        ("21 - 23, c4", [21, 22, 23, 60]),
        ("C-1-D-1", [0, 1, 2]),
        ("Bb3\u2013B3", [58, 59]),
        (np.arange(3, 5), [3, 4]),
    ],
)
def test_pitches_are_numbers_or_names(text, notes):
    assert parse_pitches(text) == notes


@pytest.mark.parametrize("text", ["", "low", "60-", "59-21", "0-128", "200-3", "1.5", [], [-1]])
def test_other_pitches_are_refused(text):
    with pytest.raises(RecipeError):
        parse_pitches(text)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o song.flac", "also an input"),
        ("-o a.wav --rest song.flac", "also an input"),
        ("-o a.wav --rest ./a.wav", "two names"),
        ("-o a.mid", ".wav"),
        ("-o a.wav --part voice", "either pitches or parts"),
        ("-o a.wav --pitches 0-5", "only the notes 21 to 108"),
    ],
)
def test_a_wrong_call_writes_nothing(run, song, monkeypatch, words, cause):
    monkeypatch.chdir(song.parent)
    before = song.read_bytes()
    result = run("separate", "song.flac", "--pitches", "21-59", *words.split())
    assert result.exit_code == 2 and cause in result.stderr
    assert list(song.parent.iterdir()) == [song] and song.read_bytes() == before
