import pytest
from pieces import drummer, piece

from mirost import Context, Key, Notes
from mirost.refiners import FindKey

NAMES = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"]


def find(notes, **options):
    return str(FindKey(**options)(notes, Context()).key)


def test_every_major_key():
    assert [find(piece(tonic=n)[0]) for n in range(12)] == [f"{name} major" for name in NAMES]


@pytest.mark.parametrize(("tonic", "name"), [(9, "A"), (0, "C"), (6, "F#"), (3, "Eb"), (8, "G#")])
def test_minor_keys(tonic, name):
    assert find(piece(tonic=tonic, minor=True)[0]) == f"{name} minor"


def test_drums_have_no_key():
    drums, _ = drummer(bars=60)
    assert find(Notes.join([piece(tonic=3, bars=4)[0], drums])) == "Eb major"
    assert find(drums) == find(Notes()) == "C major"


def test_the_option_comes_before_the_notes_own_key_and_that_before_a_guess():
    notes = piece()[0].replace(key=Key(2))
    assert (find(notes), find(notes, key="F#m")) == ("D major", "F# minor")
