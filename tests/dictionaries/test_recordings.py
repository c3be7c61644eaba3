import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.evaluators.oracle import Oracle

RECIPE = {"extends": "plca", "dictionary": {"name": "recordings", "lowest": 48, "highest": 78}}


def test_a_few_recorded_notes_explain_a_tune(song, tmp_path):
    folder = tmp_path / "notes"
    folder.mkdir()
    names = {"piano_D3": 50, "056_v2": 56, "MAPS_ISOL_NO_F_S0_M62_X": 62, "G#4": 68, "74": 74}
    for name, midi in names.items():
        soundfile.write(folder / f"{name}.wav", render(mirost.Notes([(0, 0.5, midi)])), RATE)
    (folder / "README.txt").write_text("Five notes.")
    found = mirost.unmix(song, recipe=RECIPE, library=[folder])
    assert Oracle()(TUNE, found)["oracle_f1"] > 0.9


def test_a_name_without_a_note_is_refused(song):
    with pytest.raises(mirost.MirostError, match=r"song\.flac does not give one note"):
        mirost.unmix(song, recipe=RECIPE, library=[song])
