import mido
import pytest

import mirost
from mirost.notes.instruments import PROGRAMS, parse_program
from mirost.notes.scale import parse_pitch


def test_flags_take_what_musicians_say(run, song):
    run("transcribe", song, "--lowest", "C4", "--highest", "f♯4", "--program", "Violin")
    midi = song.with_suffix(".mid")
    assert [m.program for m in mido.MidiFile(midi) if m.type == "program_change"] == [40]
    numbers = {"extends": "default", "decoder": {"lowest": 60, "highest": 66}}
    assert list(mirost.read_notes(midi).midi) == list(mirost.transcribe(song, recipe=numbers).midi)


@pytest.mark.parametrize(
    ("text", "midi"), [("E2", 40), ("40", 40), ("bb3", 58), ("BB3", 58), ("E♭4", 63), ("C-1", 0)]
)
def test_pitches(text, midi):
    assert parse_pitch(text) == midi


def test_programs():
    assert [parse_program(name) for name in PROGRAMS] == list(range(128))
    # One from each family of the General MIDI table, which counts from 1.
    table = {"Honky-tonk Piano": 4, "marimba": 13, "Church Organ": 20, "electric_bass (pick)": 35}
    table |= {"Acoustic Guitar (steel)": 26, "cello": 43, "Choir Aahs": 53, "French Horn": 61}
    table |= {"tenor saxophone": 67, "flute": 74, "square lead": 81, "warm pad": 90, "rain": 97}
    table |= {"banjo": 106, "steel drums": 115, "gunshot": 128, "24": 25}
    assert {name: parse_program(name) + 1 for name in table} == table


@pytest.mark.parametrize(
    ("flag", "text", "remedy"),
    [
        ("--program", "violn", "did you mean 'violin' or 'viola'"),
        ("--program", "synth str", "'synth strings 1'"),
        ("--program", "128", "from 0 to 127"),
        ("--lowest", "H2", "did you mean B2?"),
        ("--lowest", "E", "E2 or E3 or E4"),
        ("--lowest", "F sharp 3", "F#3"),
        ("--highest", "C5#", "C#5"),
        ("--highest", "A9", "from C-1 to G9"),
    ],
)
def test_a_miss_gets_the_nearest_names(run, song, flag, text, remedy):
    result = run("transcribe", song, flag, text)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert remedy in result.stderr
