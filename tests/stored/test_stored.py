"""Files as each format version wrote them must open whole. Add folders, and edit none."""

from pathlib import Path

import pytest
from tones import TUNE

import mirost

V1 = Path(__file__).with_name("v1")


@pytest.mark.parametrize("name", ["default.yaml", "ost.yaml"])
def test_recipes(song, name):
    assert mirost.evaluate(TUNE, mirost.transcribe(song, recipe=V1 / name))["onset_f1"] > 0.95


def test_notes():
    assert list(mirost.read_notes(V1 / "notes.json")) == [(0.5, 1.25, 60, 90)]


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
