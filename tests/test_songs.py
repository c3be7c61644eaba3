"""The recipes `song` and `melody`, from end to end."""

from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile
from band import PARTS, SONG, play, sung
from playback import synthesise
from tones import RATE, TUNE, render

import mirost
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.plugins import load_plugins

EXAMPLE = Path(__file__).parents[1] / "examples" / "prelude.flac"


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    soundfile.write(path := tmp_path_factory.mktemp("band") / "band.flac", play(*PARTS), RATE)
    return path


def transcribe(audio, recipe="song", **decoder):
    recipe = {"extends": recipe, "decoder": decoder}
    return mirost.transcribe(audio, sample_rate=RATE, recipe=recipe)


def f1(reference, estimate):
    return mirost.evaluate(reference, estimate)["onset_f1"]


def test_each_part_is_found(band):
    notes = mirost.transcribe(band, recipe="song")
    scores = mirost.evaluate(SONG, notes, evaluator="parts")
    assert min(scores["voice_f1"], scores["bass_f1"]) > 0.85
    assert scores["other_f1"] > 0.5
    assert mirost.evaluate(SONG, notes, evaluator="drums")["drums_f1"] > 0.85
    for part in ("voice", "bass"):
        line = notes[notes.part == part]
        assert (line.offset[:-1] <= line.onset[1:]).all()


@pytest.mark.parametrize(
    ("timekeeper", "hi_hats", "cymbals"),
    [(42, 48, 0), (51, 0, 48), (54, 0, 0), (69, 0, 0)],
    ids=["hi-hat", "ride", "tambourine", "cabasa"],
)
def test_only_a_hi_hat_passes_for_one(tmp_path, timekeeper, hi_hats, cymbals):
    """The model was never trained on this soundfont."""
    beat = PARTS["drums"]
    beat = beat.replace(midi=np.where(beat.midi == 42, timekeeper, beat.midi), part="drums")
    mirost.save(beat, path := tmp_path / "beat.mid")
    notes = transcribe(synthesise(path, RATE))
    keys = notes[notes.part == "drums"].midi
    found = [np.isin(keys, kind).sum() for kind in ((42, 46), (49, 51), (36, 38))]
    assert found == pytest.approx([hi_hats, cymbals, 24], abs=3)


def test_accuracy_on_real_mixes(shared_data):
    voice, drums = [], []
    for path in (shared_data / "music" / "song").glob("*.flac"):
        notes = mirost.transcribe(path, recipe="song")
        parts = {"name": "parts", "part": "voice", "onset_tolerance": 0.1}
        voice.append(mirost.evaluate(path.with_suffix(".tsv"), notes, evaluator=parts)["voice_f1"])
        if (hits := path.with_suffix(".drums.tsv")).exists():
            drums.append(mirost.evaluate(hits, notes, evaluator="drums")["drums_f1"])
    assert np.mean(voice) >= 0.7
    assert np.mean(drums) >= 0.9


def test_the_command_writes_a_track_for_each_chosen_part(run, band, tmp_path):
    chosen = ["--part", "voice", "--part", "drums"]
    result = run("transcribe", band, "--recipe", "song", *chosen, "-o", tmp_path / "band.mid")
    assert (result.exit_code, "Hint" in result.stderr) == (0, False)
    channels = {
        track.name: {message.channel for message in track if message.type == "note_on"}
        for track in mido.MidiFile(tmp_path / "band.mid").tracks
        if any(message.type == "note_on" for message in track)
    }
    assert channels == {"voice": {0}, "drums": {9}}


@pytest.mark.parametrize("absent", ["voice", "bass", "drums"])
def test_a_part_that_is_not_played_stays_empty(absent):
    assert set(transcribe(play(*PARTS.keys() - {absent})).part) == PARTS.keys() - {absent}


def test_solo_piano_is_the_defaults_notes_as_other():
    notes = mirost.transcribe(EXAMPLE, recipe="song")
    assert set(notes.part) == {"other"}
    assert f1(mirost.transcribe(EXAMPLE), notes) > 0.98


@pytest.mark.parametrize("recipe", ["song", "melody"])
@pytest.mark.parametrize(
    "audio", [np.zeros(0), np.zeros(RATE), np.random.default_rng(0).random(RATE)]
)
def test_silence_and_hiss_give_no_notes(recipe, audio):
    assert len(transcribe(0.1 * audio, recipe)) == 0


def test_the_block_size_changes_nothing(band):
    recipe = Recipe.load("song", load_plugins())
    whole, cut = Pipeline(recipe).run(band), Pipeline(recipe, block=70, jobs=2).run(band)
    np.testing.assert_allclose(list(cut), list(whole), atol=0.005, rtol=0.02)


def test_the_range_spares_the_drums():
    notes = transcribe(play(*PARTS), lowest=60)
    assert notes[notes.part != "drums"].midi.min() >= 60
    assert 36 in notes[notes.part == "drums"].midi


def test_the_melody_is_the_singer_or_else_the_top_line(band):
    sung, played = mirost.transcribe(band, recipe="melody"), transcribe(render(TUNE), "melody")
    assert f1(PARTS["voice"], sung) > 0.85
    assert f1(TUNE[TUNE.midi >= 60], played) > 0.9
    for notes in (sung, played):
        assert notes.part is None
        assert (notes.offset[:-1] <= notes.onset[1:]).all()


def test_a_singer_alone_who_is_flat_throughout_means_the_same_tune():
    tune = PARTS["voice"]
    flat = np.random.default_rng(0).uniform(0.3, 0.58, len(tune))
    audio = np.zeros(round((tune.offset[-1] + 1) * RATE))
    for note, by in zip(tune, flat, strict=True):
        sound = sung(note.midi, note.offset - note.onset, (750, 1200, 2700), -by)
        audio[round(note.onset * RATE) :][: len(sound)] += sound
    activations = mirost.unmix(audio, sample_rate=RATE, recipe="melody")
    chances, bends = activations.layers["voice"], activations.layers["voice_bend"]
    exact = 21 + chances.argmax(axis=0) + bends.sum(axis=0)
    held = (activations.times > tune.onset[:, None] + 0.15) & (
        activations.times < tune.offset[:, None] - 0.05
    )
    np.testing.assert_allclose(held @ exact / held.sum(axis=1), tune.midi - flat, atol=0.15)
    found = transcribe(audio, "melody")
    meant = tune.midi[np.searchsorted(tune.onset, found.onset + 0.05) - 1]
    assert found.midi.tolist() == meant.tolist() and len(tune) <= len(found) <= len(tune) + 1


def test_a_whistled_tune_is_a_melody():
    tune = TUNE[TUNE.midi >= 60].replace(midi=TUNE.midi[TUNE.midi >= 60] + 19)
    time = np.arange(6 * RATE) / RATE
    last = (np.searchsorted(tune.onset, time) - 1).clip(0)
    pitch = tune.midi[last] - np.exp(-np.abs(time - tune.onset[last]) / 0.03)
    level = (np.minimum(time - tune.onset[last], tune.offset[last] - time) / 0.03).clip(0, 1)
    audio = level * np.sin(2 * np.pi * np.cumsum(440 * 2 ** ((pitch - 69) / 12)) / RATE)
    assert f1(tune, transcribe(audio, "melody")) > 0.9


def test_the_default_suggests_the_recipe_for_a_band_alone(run, band, song, tmp_path):
    said = [run("transcribe", path, "-o", tmp_path / "out.mid").stderr for path in (band, song)]
    assert [text.count("--recipe song") for text in said] == [1, 0]


@pytest.mark.parametrize("command", ["beats", "chords"])
def test_commands_that_give_no_notes_do_not_suggest_it(run, band, command):
    result = run(command, band)
    assert (result.exit_code, "--recipe song" in result.stderr) == (0, False)


def test_a_chord_that_fades_into_a_room_is_no_band(run, shared_data, tmp_path):
    fugue = shared_data / "music/alignment/bach_fugue_bwv_858.ogg"
    result = run("transcribe", fugue, "-o", tmp_path / "out.mid")
    assert (result.exit_code, "--recipe song" in result.stderr) == (0, False)


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("frontend=pitch", "needs the frontend 'song'"),
        ("unmixer=learned", "needs the unmixer 'song'"),
        ("cost.model=live", "not live"),
    ],
)
def test_stages_that_do_not_fit_are_refused(run, song, setting, remedy):
    result = run("transcribe", song, "--recipe", "song", "--set", setting)
    assert (result.exit_code, remedy in result.stderr) == (2, True)
