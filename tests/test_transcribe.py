"""The main job, from end to end, with both of the main recipes."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.evaluators.transcription import match_notes
from mirost.plugins import load_plugins

EXAMPLE = Path(__file__).parents[1] / "examples" / "prelude.flac"
both = pytest.mark.parametrize("recipe", ["default", "ost"])


def shifted(notes, seconds):
    return mirost.Notes((a + seconds, b + seconds, midi, v) for a, b, midi, v in notes)


def transcribe(audio, recipe="default", rate=RATE, **decoder):
    return mirost.transcribe(
        audio, sample_rate=rate, recipe={"extends": recipe, "decoder": decoder}
    )


def f1(reference, estimate):
    return mirost.evaluate(reference, estimate)["onset_f1"]


@both
def test_the_command_a_path_and_an_array_give_the_same_notes(run, song, recipe):
    assert run("transcribe", song, "--recipe", recipe).exit_code == 0
    notes = mirost.transcribe(song, recipe=recipe)
    assert f1(TUNE, notes) > 0.95
    assert transcribe(soundfile.read(song)[0], recipe) == notes
    written = mirost.read_notes(song.with_suffix(".mid"))
    np.testing.assert_allclose(sorted(written), sorted(notes), atol=1e-3)


def test_the_example():
    scores = mirost.evaluate(EXAMPLE.with_suffix(".tsv"), mirost.transcribe(EXAMPLE))
    assert scores["onset_f1"] > 0.95
    assert scores["onset_offset_f1"] > 0.75


@both
def test_onsets_are_on_time_at_the_start_and_at_the_end(recipe):
    reference = mirost.Notes([*TUNE, *shifted(TUNE, 120.007)])
    notes = transcribe(render(reference), recipe)
    pairs = np.array(match_notes(reference, notes, 0.05, None))
    errors = notes.onset[pairs[:, 1]] - reference.onset[pairs[:, 0]]
    for part in (pairs[:, 0] < len(TUNE), pairs[:, 0] >= len(TUNE)):
        assert part.sum() >= len(TUNE) - 1
        assert abs(errors[part].mean()) < 0.005


@both
def test_notes_at_the_very_ends_of_a_file_are_found(recipe):
    reference = mirost.Notes([(0, 0.4, 60), (0.6, 2, 67)])
    notes = transcribe(render(reference, seconds=1.2), recipe)
    assert f1(reference, notes) == 1
    assert notes.onset[0] >= 0
    assert notes.offset[1] == pytest.approx(1.2, abs=0.07)


@both
@pytest.mark.parametrize(("block", "jobs"), [(1, 1), (7, 2), (100, 3)])
def test_the_block_size_changes_nothing(song, recipe, block, jobs):
    loaded = Recipe.load(recipe, load_plugins())
    whole, cut = Pipeline(loaded).run(song), Pipeline(loaded, block=block, jobs=jobs).run(song)
    np.testing.assert_allclose(list(cut), list(whole), atol=0.005, rtol=0.02)


@both
def test_gain_and_leading_silence_change_nothing(recipe):
    audio, rate = soundfile.read(EXAMPLE)
    notes = transcribe(audio, recipe, rate)
    quiet = transcribe(audio * 10 ** (-45 / 20), recipe, rate)
    assert f1(notes, quiet) > 0.99
    assert quiet.velocity.mean() == pytest.approx(notes.velocity.mean(), abs=2)
    # Whole hops of both recipes, which must then agree almost exactly. Other delays are below.
    whole_hops = transcribe(np.r_[np.zeros(round(3.072 * rate)), audio], recipe, rate)
    assert f1(shifted(notes, 3.072), whole_hops) > 0.99


# `ost` has 0.92: it thresholds each frame's own rise, so its faintest notes come and go.
@pytest.mark.parametrize(("recipe", "least"), [("default", 0.95), ("ost", 0.9)])
def test_it_matters_little_where_the_frames_fall(recipe, least):
    audio, rate = soundfile.read(EXAMPLE)
    late = transcribe(np.r_[np.zeros(round(3.21 * rate)), audio], recipe, rate)
    assert f1(shifted(transcribe(audio, recipe, rate), 3.21), late) > least


@pytest.mark.parametrize("cents", [-40, 40])
def test_another_tuning_is_followed(cents):
    assert f1(TUNE, transcribe(render(TUNE, cents=cents))) > 0.95


@both
@pytest.mark.parametrize(("level", "slope"), [(0, 0), (1e-4, 0), (0.1, 0), (0.1, 0.5), (0.1, 1)])
def test_silence_and_hiss_give_no_notes(recipe, level, slope):
    white = np.fft.rfft(np.random.default_rng(0).normal(size=20 * 16_000))
    hiss = np.fft.irfft(white / (np.arange(len(white)) + 400) ** slope)
    assert len(transcribe(level * hiss / hiss.std(), recipe, 16_000)) == 0


@both
def test_velocities_follow_loudness(recipe):
    played = mirost.Notes((n, n + 0.6, 64, v) for n, v in enumerate([100, 60, 85, 45, 120], 1))
    notes = transcribe(render(played), recipe)
    assert np.argsort(notes.velocity).tolist() == np.argsort(played.velocity).tolist()


@both
def test_the_decoders_controls(recipe):
    audio, rate = soundfile.read(EXAMPLE)
    notes = transcribe(audio, recipe, rate)
    fewer, more = (transcribe(audio, recipe, rate, sensitivity=value) for value in (0, 1))
    assert len(fewer) < len(notes) < len(more)
    ranged = transcribe(audio, recipe, rate, lowest=55, highest=72)
    assert [note[:3] for note in ranged] == [note[:3] for note in notes if 55 <= note.midi <= 72]
    long = transcribe(audio, recipe, rate, min_length=0.5)
    assert 0 < len(long) == (notes.offset - notes.onset >= 0.5).sum()


@pytest.mark.parametrize("content", [None, b"", b"<html>Not found</html>"])
def test_a_bad_input_gets_one_sentence_and_no_output(run, tmp_path, content):
    path = tmp_path / "song.wav"
    if content is not None:
        path.write_bytes(content)
    result = run("transcribe", path)
    assert result.exit_code == 1
    assert result.stderr.count("\n") == 1
    assert "song.wav" in result.stderr
    assert list(tmp_path.iterdir()) == [path] * (content is not None)


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("cost=harmonic", "behind the cost 'learned', not 'harmonic'"),
        ("frontend=stft", "behind the frontend 'pitch', not 'stft'"),
        ("unmixer=ost", "use 'rise'"),
        ("dictionary.lowest=12", "21 to 108"),
        ("cost.model=missing.npz", "missing.npz"),
    ],
)
def test_stages_that_do_not_fit_the_model_are_refused(run, song, setting, remedy):
    result = run("transcribe", song, "--set", setting)
    assert (result.exit_code, remedy in result.stderr) == (2, True)
    assert not song.with_suffix(".mid").exists()


def imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "mirost", *map(str, words)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.split("|")[-1].strip() for line in lines}


def test_heavy_libraries_wait_for_their_job(song):
    assert not imported_by("--help") & {"numpy", "librosa", "scipy", "h5py"}
    heavy = {"librosa", "scipy", "pydantic", "torch", "matplotlib", "av"}
    assert imported_by("transcribe", song) & {*heavy, "onnxruntime"} == {"onnxruntime"}
    assert not imported_by("transcribe", song, "--recipe", "ost") & {*heavy, "onnxruntime"}


@pytest.mark.parametrize(
    ("recipe", "folder", "least"),
    [
        ("ost", "piano", 0.62),
        ("default", "piano", 0.891),
        ("default", "grand", 0.87),
        ("default", "ensemble", 0.846),
        ("default", "violin", 0.655),
        ("default", "guitar", 0.87),
        ("default", "voice", 0.691),
        ("default", "singing", 0.631),
        ("live", "piano", 0.846),
        ("melody", "singing", 0.678),
    ],
)
def test_accuracy_on_real_recordings(shared_data, recipe, folder, least):
    paths = sorted((shared_data / "music" / folder).glob("*.flac"))
    scores = [f1(p.with_suffix(".tsv"), mirost.transcribe(p, recipe=recipe)) for p in paths]
    assert np.mean(scores) >= least


@pytest.mark.parametrize(
    ("recipe", "folder", "least"),
    [("default", "bass", 0.816), ("melody", "song", 0.696)],
)
def test_accuracy_where_the_labels_are_coarser(shared_data, recipe, folder, least):
    evaluator = {"name": "transcription", "onset_tolerance": 0.1}
    scores = [
        mirost.evaluate(
            path.with_suffix(".tsv"), mirost.transcribe(path, recipe=recipe), evaluator=evaluator
        )["onset_f1"]
        for path in (shared_data / "music" / folder).glob("*.flac")
    ]
    assert np.mean(scores) >= least


# These have few notes, so each floor allows for one more mistake than is made.
@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("power_chords", 0.88),
        ("speech", 0.86),
        ("wide_vibrato", 0.8),
        ("sub_bass", 0.9),
        ("glockenspiel", 0.85),
        ("trill", 0.89),
        ("tongued", 0.95),
        ("flat_singer", 0.92),
        ("mains_hum", 0.88),
        ("reverb", 0.92),
    ],
)
def test_sounds_that_are_hard_to_transcribe(shared_data, name, least):
    path = shared_data / "hard" / f"{name}.flac"
    assert f1(path.with_suffix(".tsv"), mirost.transcribe(path)) >= least
