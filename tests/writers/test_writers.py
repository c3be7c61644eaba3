import csv
import json

import h5py
import jams
import mido
import numpy as np
import pytest
from tones import TUNE

import mirost

NOTES = mirost.Notes([(0, 0.5, 60, 1), (0.5, 1.2345, 60, 127), (3599.25, 3600, 21, 64)])


@pytest.mark.parametrize("tempo", [4, 73.3, 120, 1000])
def test_the_tempo_moves_no_note(tmp_path, tempo):
    writer = {"name": "midi", "tempo": tempo, "program": 24}
    mirost.save(NOTES, tmp_path / "a.mid", recipe={"writer": writer})
    file = mido.MidiFile(tmp_path / "a.mid")
    times = np.cumsum([message.time for message in file])
    setting, program, *played, _ = file
    assert len(file.tracks) == 1
    assert (mido.tempo2bpm(setting.tempo), program.program) == (pytest.approx(tempo, 1e-4), 24)
    assert [message.type for message in played] == ["note_on", "note_off"] * 3
    assert [(m.note, m.velocity) for m in played[::2]] == [note[2:] for note in NOTES]
    np.testing.assert_allclose(times[2:-1], np.ravel([note[:2] for note in NOTES]), atol=5e-4)


@pytest.mark.parametrize(("name", "separator"), [("a.tsv", "\t"), ("A.CSV", ",")])
def test_tables(tmp_path, name, separator):
    mirost.save(NOTES, tmp_path / name)
    header, *rows = csv.reader((tmp_path / name).read_text().splitlines(), delimiter=separator)
    assert header == ["onset", "offset", "midi", "velocity"]
    assert [(float(a), float(b), int(c), int(d)) for a, b, c, d in rows] == list(NOTES)


@pytest.mark.parametrize("note", [(-1, 1, 60), (0, 1, 128)])
def test_what_midi_cannot_hold_is_refused(tmp_path, note):
    with pytest.raises(mirost.MirostError, match=r"times from 0 on|from 0 to 127"):
        mirost.save(mirost.Notes([note]), tmp_path / "a.mid")


def test_json(tmp_path):
    mirost.save(NOTES, tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_text())
    assert document["version"] == 1
    assert document["notes"][1] == {"onset": 0.5, "offset": 1.2345, "midi": 60, "velocity": 127}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_jams_validates(tmp_path):
    mirost.save(TUNE, tmp_path / "a.jams")
    (annotation,) = jams.load(str(tmp_path / "a.jams"), validate=True).search(namespace="note_midi")
    intervals, pitches = annotation.to_interval_values()
    np.testing.assert_allclose(intervals, np.c_[TUNE.onset, TUNE.offset], atol=1e-5)
    assert pitches == TUNE.midi.tolist()


def test_unmix_writes_axes_names_and_a_recipe_that_repeats_it(run, song, tmp_path):
    output = tmp_path / "a.h5"
    settings = ["--set", "unmixer.noise=500", "--set", "frontend.overlap=0.96875"]
    assert run("unmix", song, "--recipe", "ost", *settings, "-o", output).exit_code == 0
    with h5py.File(output) as file:
        assert file["names"].asstr()[41] == "A4"
        assert (file["positions"][41], file.attrs["unit"]) == (440, "Hz")
        assert file["times"][1000] == pytest.approx(4)
        (tmp_path / "again.yaml").write_text(file.attrs["recipe"])
    stored, again = (
        mirost.read_activations(output),
        mirost.unmix(song, recipe=tmp_path / "again.yaml"),
    )
    np.testing.assert_array_equal(stored.values, again.values)
    np.testing.assert_array_equal(stored.layers["noise"], again.layers["noise"])


def test_an_unknown_extension_lists_the_known(tmp_path):
    with pytest.raises(mirost.RecipeError, match=r"'\.docx'.*\.mid"):
        mirost.save(NOTES, tmp_path / "a.docx")
    assert not list(tmp_path.iterdir())
