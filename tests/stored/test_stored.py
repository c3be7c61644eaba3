"""Files as each format version wrote them must open whole. Add folders, and edit none."""

from pathlib import Path

import numpy as np
import pytest
from tones import TUNE

import mirost

V1 = Path(__file__).with_name("v1")


@pytest.mark.parametrize("name", ["default.yaml", "ost.yaml"])
def test_recipes(song, name):
    assert mirost.evaluate(TUNE, mirost.transcribe(song, recipe=V1 / name))["onset_f1"] > 0.95


def test_notes():
    assert list(mirost.read_notes(V1 / "notes.json")) == [(0.5, 1.25, 60, 90)]


@pytest.mark.parametrize("name", ["band.json", "band.jams", "band.tsv"])
def test_notes_that_carry_more(name):
    notes = mirost.read_notes(V1 / name)
    assert list(notes) == [(0, 1, 36, 80), (0.5, 1, 60, 80), (1, 2, 64, 80)]
    assert notes.part.tolist() == ["bass", "lead voice", "bass"]
    if name != "band.tsv":
        assert [c.tolist() for c in notes.bend] == [[], [[0, 0.5], [0.25, -1]], [[0, 0.125]]]
        assert (notes.beats.time.tolist(), notes.beats.number.tolist()) == (
            [0, 0.5, 1.1],
            [2, 1, 2],
        )
        assert (str(notes.beats.metre), str(notes.key)) == ("6/8", "C minor")
    if name == "band.json":
        assert (notes.pedal.tolist(), notes.staff.tolist()) == ([[0, 1.5]], [1, 2, 1])
        assert (notes.spelling.tolist(), str(notes.sure)) == (["C", "C", "Fb"], "[0.5 nan 1. ]")


def test_a_recipe_with_refiners(song):
    with pytest.raises(mirost.RecipeError, match="no parts, so none is 'bass'"):
        mirost.transcribe(song, recipe=V1 / "refiners.yaml")


def test_activations():
    stored = mirost.read_activations(V1 / "activations.h5")
    assert stored.values.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert (stored.names, stored.unit) == (["A4", "A#4"], "Hz")
    assert (stored.positions.tolist(), stored.times.tolist()) == ([440, 466.16], [0, 0.5, 1])
    assert stored.layers["noise"].tolist() == [7, 8, 9]
    assert stored.attributes["recipe"] == "extends: ost\n"


def test_a_model(song):
    """It was trained for two steps, so it still gives about its initial probabilities."""
    found = mirost.unmix(song, recipe={"extends": "default", "cost": {"model": V1 / "model.npz"}})
    assert found.values.shape[0] == 88
    assert found.values.mean() == pytest.approx(0.047, abs=0.02)


def test_beats():
    stored = mirost.Beats([0.5, 1, 1.6, 2.1, 2.6], [3, 1, 2, 3, 1], "3/4")
    assert mirost.read_beats(V1 / "beats.tsv") == stored


def test_a_model_of_drums(song):
    """It was never trained, so it gives about its initial probabilities."""
    drums = {"drums": V1.with_name("v2") / "drums.npz"}
    found = mirost.unmix(song, recipe={"extends": "song", "unmixer": drums})
    assert found.layers["drums_onset"][36 - 21].mean() == pytest.approx(0.018, abs=0.01)


def test_activations_of_a_series():
    found = mirost.read_activations(V1 / "series.h5")
    assert found.labels == ["t1", "t2"] and found.times.tolist() == [0, 60]
    assert found.values.tolist() == [[0.75, 0.5], [0.25, 0.5]]


def test_notes_with_what_their_file_stated():
    notes = mirost.read_notes(V1 / "stated.json")
    assert notes.parts == (mirost.Part("Voice"), mirost.Part("Guitar", ((0, 1),)))
    assert (notes.program.tolist(), notes.lyric.tolist()) == ([24, 52, 53], ["", "Hel-", "lo"])
    assert (notes.beats.changes, notes.beats.tempos.tolist()) == ({2: (3, 8)}, [[0, 120], [1, 60]])


@pytest.mark.parametrize("name", ["no_beats.mid", "no_beats_band.mid"])
def test_midi_that_was_saved_without_beats(name):
    notes = mirost.read_notes(V1 / name)
    assert (notes.onset.tolist(), notes.beats) == ([0, 1, 2, 3], None)


def test_a_model_behind_a_recipe(song):
    """It has a gate, and was trained for a few steps behind this front-end and cost."""
    recipe = {"extends": "default", "frontend": {"name": "mel", "bands": 40}, "cost": "harmonic"}
    recipe["unmixer"] = {"model": V1.with_name("v3") / "behind.npz"}
    found = mirost.unmix(song, recipe=recipe).values
    assert found.max() > 0.9 and np.mean(found > 0) == pytest.approx(0.07, abs=0.01)
    with pytest.raises(mirost.RecipeError, match="'mel' with bands 40, not bands 41"):
        mirost.unmix(song, recipe=recipe | {"frontend": {"name": "mel", "bands": 41}})


@pytest.mark.parametrize("version", ["v1", "v3"])
def test_a_model_of_hands(version):
    """The first is bare weights, as the refiners' models were before they had a version."""
    notes = mirost.Notes([(n / 2, n / 2 + 0.5, low + n % 5) for n in range(8) for low in (40, 72)])
    refiner = mirost.refiners.Staves(model=V1.with_name(version) / "hands.npz")
    assert refiner(notes).staff.tolist() == [2, 1] * 8


@pytest.mark.parametrize("extension", ["json", "mid", "lab"])
def test_chords_marks_and_mistakes(extension):
    path = V1 / f"chords.{extension}"
    assert list(mirost.load(path, mirost.Chords)) == [(0, 2, "C:maj7"), (2, 3, "Bb:min/5")]
    if extension != "lab":
        notes = mirost.load(path)
        assert notes.status.tolist() == ["matched", "missing", "extra"]
        assert notes.rehearsal_marks == ((0, "A"),)
