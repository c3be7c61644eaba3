import itertools
import struct
import warnings

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mirost import MirostError, MirostWarning, Notes
from mirost.loaders.midi import read_midi_parts

# Middle C for 100 ticks, then E for 100 more, in running status and with velocity 0 for an end.
TWO_NOTES = bytes([0, 0x90, 60, 80, 100, 60, 0, 0, 64, 90, 100, 0x80, 64, 0])
EXPECTED = [(0, 0.5, 60, 80), (0.5, 1, 64, 90)]


def smf(*tracks, division=100, layout=1):
    chunks = [b"MTrk" + struct.pack(">I", len(one) + 4) + one + b"\0\xff\x2f\0" for one in tracks]
    return struct.pack(">4sI2Hh", b"MThd", 6, layout, len(tracks), division) + b"".join(chunks)


def notes_of(path, **options):
    return Notes(itertools.chain(*read_midi_parts(path, **options)))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("midi") / "a.mid"

    def read(data, **options):
        path.write_bytes(data)
        return [tuple(note) for note in notes_of(path, **options)]

    return read


@pytest.mark.parametrize(
    "data",
    [
        smf(TWO_NOTES),
        b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + smf(TWO_NOTES) + b"LIST\0\0\0\0",
        smf(TWO_NOTES).replace(b"MTrk", b"Junk\0\0\0\3abcMTrk"),
        smf(TWO_NOTES[:4] + b"\0\xf0\2\x7e\xf7" + TWO_NOTES[4:]),
        smf(b"\0\xff\x51\3\1\0\0" + TWO_NOTES, division=-25 * 256 + 8),
        smf(b"\0\xff\x51\3" + (1_000_000).to_bytes(3), TWO_NOTES, division=200),
    ],
    ids=["plain", "RMID", "unknown chunk", "sysex", "SMPTE", "tempo track"],
)
def test_each_form_gives_the_same_notes(read, data):
    assert np.allclose(read(data), EXPECTED)


def test_tracks_of_type_2_play_in_turn(read):
    assert [note[0] for note in read(smf(TWO_NOTES, TWO_NOTES, layout=2))] == [0, 0.5, 1, 1.5]


def test_the_pedal_holds_notes_on_request(read):
    data = smf(b"\0\xb0\x40\x7f" + TWO_NOTES + b"\x64\xb0\x40\0")
    assert read(data) == EXPECTED
    assert [note[1] for note in read(data, pedal=True)] == [1.5, 1.5]


@pytest.mark.parametrize(
    ("track", "caveat", "notes"),
    [
        (bytes([0, 0x99, 38, 80, 9, 38, 0]), "only drums", []),
        (bytes([0, 0xB0, 101, 0, 0, 100, 2, 0, 6, 66]) + TWO_NOTES, "transposes", EXPECTED),
        (b"\0\xf0\x0a\x41\x10\x42\x12\x40\x11\x15\2\x18\xf7" + TWO_NOTES, "its drums", EXPECTED),
    ],
)
def test_a_file_that_sounds_other_than_it_reads_gets_a_warning(read, track, caveat, notes):
    with pytest.warns(MirostWarning, match=caveat):
        assert read(smf(track)) == notes


def test_a_file_cut_anywhere_is_refused(read):
    data = smf(TWO_NOTES, TWO_NOTES)
    for length in range(len(data)):
        with pytest.raises(MirostError, match=r"not a MIDI file|cut short"):
            read(data[:length])


@given(st.dictionaries(st.integers(4, 39), st.integers(0, 255), max_size=3))
def test_damage_gives_valid_notes_or_a_sentence(read, changes):
    data = bytes(changes.get(n, byte) for n, byte in enumerate(smf(TWO_NOTES)))
    try:
        notes = read(data)
    except MirostError:
        return
    assert all(0 <= onset < offset and 0 <= midi < 128 for onset, offset, midi, _ in notes)


def test_other_projects_files_agree_with_mido(shared_data):
    beyond_mido = {
        "generated_smpte_division.mid": (2, 1.5),
        "jazzsoft_test-2-tracks-type-2.mid": (16, 9),
        "jazzsoft_test-non-midi-track.mid": (8, 4),
        "jazzsoft_test-running-status-sysex.mid": (8, 4),
    }
    paths = sorted((shared_data / "formats/midi").iterdir())
    assert len(paths) == 35
    for path in paths:
        with warnings.catch_warnings(action="ignore", category=MirostWarning):
            notes = notes_of(path)
        if path.name in beyond_mido:
            assert (len(notes), notes.offset.max()) == pytest.approx(beyond_mido[path.name])
            continue
        with path.open("rb") as file:
            file.seek(path.read_bytes().index(b"MThd"))
            messages = list(mido.MidiFile(file=file))
        times = itertools.accumulate(message.time for message in messages)
        struck = [
            (message.note, time)
            for message, time in zip(messages, times, strict=True)
            if message.type == "note_on" and message.velocity and message.channel != 9
        ]
        found = sorted(zip(notes.midi, notes.onset, strict=True))
        np.testing.assert_allclose(found, sorted(struck), atol=1e-6, err_msg=path.name)
