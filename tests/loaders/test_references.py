import json

import jams
import pytest

import mirost
from mirost import Notes

TWO = Notes([(0.5, 1.0, 69), (0.75, 1.5, 57)])


@pytest.fixture
def read(tmp_path):
    def read(text, name="notes.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return mirost.read_notes(tmp_path / name)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "OnsetTime\tOffsetTime\tMidiPitch\r\n0.5\t1.0\t69\r\n0.75\t1.5\t57\r\n\r\n",
        "0.5 1.0 69\n0.75 1.5 57",
        "# MIREX\n0.5\t1.0\t440.00\n0.75\t1.5\t220.00",
        "Pitch;Start (s);Duration\n69;0,5;0,5\n57;0,75;0,75",
        "onset,offset,note\n0.5,1,A4\n0.75,1.5,A3",
        "onset,offset,Frequency (Hz)\n0.5,1,443\n0.75,1.5,218.5",
        "onset,offset,midi\n0.5,1,68.8\n0.75,1.5,57.1",
    ],
)
def test_tables_of_notes(read, text):
    assert read(text) == read(text, encoding="utf-16") == TWO


def test_a_bass_line_in_hertz_is_not_taken_for_midi(read):
    assert read("0 1 55.00\n1 2 82.41").midi.tolist() == [33, 40]


def test_dense_notes_are_not_taken_for_frames(read):
    assert len(read("\n".join(f"{100 + n / 100} {101 + n / 100} {40 + n}" for n in range(9)))) == 9


@pytest.mark.parametrize(
    "text",
    [
        "0.00\n0.01\t440\n0.02\t441\t220\n0.03\t220\n0.04\t\n0.05\t440",
        "2024 take\nViolin\ntime,f0\n"
        "0.00,0,0\n0.01,440,0\n0.02,441,220\n0.03,0,220\n0.04,-1,0\n0.05,440,0",
        "0,00\n0,01;440,0\n0,02;441,0;220,0\n0,03;220,0\n0,05;440,0",
    ],
)
def test_frames_become_notes(read, text):
    rows = [(round(on, 6), round(off, 6), midi) for on, off, midi, _ in read(text)]
    assert rows == [(0.01, 0.03, 69), (0.02, 0.04, 57), (0.05, 0.06, 69)]


@pytest.mark.parametrize("text", ["", "\n", "onset\toffset\tmidi\n", "0.01\n0.02\n0.03\n"])
def test_no_notes_is_no_error(read, text):
    assert read(text) == Notes()


@pytest.mark.parametrize("name", ["a.json", "a.jams", "a.tsv", "a.csv"])
@pytest.mark.parametrize("notes", [TWO, Notes()])
def test_what_is_saved_is_read_back(tmp_path, name, notes):
    mirost.save(notes, tmp_path / name)
    assert mirost.read_notes(tmp_path / name) == notes


@pytest.mark.parametrize(
    ("namespace", "values"), [("note_midi", (69.1, 57)), ("note_hz", (440, 220))]
)
def test_jams_as_its_library_writes_it(tmp_path, namespace, values):
    document = jams.JAMS(file_metadata={"duration": 2})
    document.annotations.append(jams.Annotation("beat"))
    for note, value in zip(TWO, values, strict=True):
        string = jams.Annotation(namespace)
        string.append(time=note.onset, duration=note.offset - note.onset, value=value)
        document.annotations.append(string)
    document.save(str(tmp_path / "a.jams"))
    assert mirost.read_notes(tmp_path / "a.jams") == TWO


def annotated_by(*names):
    one = {"namespace": "note_midi", "data": []}
    return json.dumps(
        {"annotations": [one | {"annotation_metadata": {"annotator": {"name": n}}} for n in names]}
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "0 1 60.3\n1 2 62.4", "line 1, has the pitch 60.3.*'midi' or 'hz'"),
        ("a.txt", "0 1 60\n1 2 600\n2 3 61", "line 2, has a pitch"),
        ("a.txt", "0 1 60\n3 2 61", "line 2, has a note that does not end"),
        ("a.txt", "0.01 440\n0.02 44O\n0.03 440", "line 2, has '44O'"),
        ("a.txt", "0.01 440\n0.02\n0.03\n0.03 440", "line 4, .* a later time"),
        ("a.txt", "0.01 440\n0.02\n#N/A 440\n0.04", "line 3, has '#N/A'"),
        ("a.csv", "onset_ms,offset_ms,midi\n0,500,60", "in seconds"),
        ("a.csv", "7,0,1,60,80\n8,1,2,62,80", "needs the header"),
        ("a.csv", "onset,drum\n#DIV/0!,kick\n1,snare", "line 2, has '#DIV/0!'"),
        ("a.json", "{", "not valid JSON"),
        ("a.json", "[1]", "neither JAMS"),
        ("a.json", '{"version": 2, "notes": []}', "upgrade"),
        ("a.json", '{"notes": [{"onset": 0, "offset": 1, "midi": null}]}', "note 1, has a pitch"),
        ("a.jams", annotated_by(), "no annotation"),
        ("a.jams", annotated_by("one", "other"), "2 annotators"),
    ],
)
def test_faults_are_named(read, name, text, message):
    with pytest.raises(mirost.MirostError, match=message):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "velocities"),
    [
        ("onset;drum\n0,5;kick\n1,25;open hihat", [80, 80]),
        ("0,5;kick\n1,25;open hihat", [80, 80]),
        ("0,5\tkick\t100\n1,25\topen hihat\t30", [100, 30]),
        ("onset,drum,velocity\n0.5,kick,100\n1.25,46,30", [100, 30]),
    ],
)
def test_tables_of_drums(read, text, velocities):
    found = [(note.onset, note.midi, note.velocity) for note in read(text)]
    assert found == list(zip([0.5, 1.25], [36, 46], velocities, strict=True))
