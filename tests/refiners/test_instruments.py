from xml.etree import ElementTree

import music21
import numpy as np
import pytest
from tones import render

import mirost
from mirost import Beats, MirostWarning, Notes, RecipeError

CHORALE = {
    "soprano": [72, 71, 72, 74, 76, 74, 72, 72],
    "alto": [67, 67, 67, 69, 67, 67, 65, 64],
    "tenor": [64, 62, 60, 62, 60, 59, 57, 55],
    "bass": [48, 55, 52, 53, 48, 43, 41, 48],
}


def chords(*pitches, gap=0.5):
    rows = [(n * gap, (n + 1) * gap, m) for n, one in enumerate(pitches) for m in np.ravel(one)]
    return Notes(rows).replace(beats=Beats.steady(60 / gap, 0, len(pitches) * gap), key="C")


def played(notes, *names, **options):
    return mirost.refine(notes, [{"name": "instruments", "names": names, **options}, "strings"])


def score(notes, folder):
    mirost.save(notes, folder / "score.musicxml")
    return ElementTree.parse(folder / "score.musicxml").getroot()


def test_a_choir_gets_its_four_lines_and_clefs(tmp_path):
    notes = played(chords(*zip(*CHORALE.values(), strict=True)), *CHORALE)
    assert {name: notes.midi[notes.part == name].tolist() for name in CHORALE} == CHORALE
    clefs = ["".join(clef.itertext()).split() for clef in score(notes, tmp_path).iter("clef")]
    assert clefs == [["G", "2"], ["G", "2"], ["G", "2", "-1"], ["F", "4"]]


def test_a_flute_takes_the_tune_and_a_piano_the_rest(tmp_path):
    notes = played(chords(*zip(*CHORALE.values(), strict=True)), "flute", "piano")
    assert notes.midi[notes.part == "flute"].tolist() == CHORALE["soprano"]
    assert np.sum(notes.part == "piano") == 24
    assert [one.text for one in score(notes, tmp_path).iter("staves")] == ["1", "2"]


def test_two_of_a_kind_are_numbered_and_the_first_is_higher():
    notes = played(chords((72, 76), (74, 77), (71, 79)), "violin", "violin")
    assert notes.midi[notes.part == "violin 1"].tolist() == [76, 77, 79]


def test_written_notes_are_not_lost_in_silence():
    with pytest.warns(MirostWarning, match="1 of 3 notes are left out"):
        assert len(played(chords(72, (74, 77)), "flute")) == 2
    with pytest.warns(MirostWarning, match="1 notes are moved by octaves"):
        assert played(chords(48, *[62] * 9), "flute").midi.tolist() == [60, *[62] * 9]


def test_a_low_voice_is_moved_up_as_a_whole_for_a_flute():
    sung, heard = chords(48, 55, 60, 52).replace(part="voice"), mirost.Context(signal=object())
    with pytest.warns(MirostWarning, match="4 notes are moved"):
        notes = mirost.refiners.Instruments(names="flute")(sung, heard)
    assert notes.midi.tolist() == [60, 67, 72, 64]


@pytest.mark.parametrize(
    ("name", "written", "sharps"),
    [("clarinet", "D4", 2), ("alto sax", "A4", 3), ("tenor saxophone", "D5", 2), ("horn", "G4", 1)],
)
def test_a_transposing_instrument_is_written_higher_and_sounds_the_same(
    tmp_path, name, written, sharps
):
    score(played(chords(60, 63, 66, 67), name), tmp_path)
    read = music21.converter.parse(tmp_path / "score.musicxml")
    assert read.pitches[0].nameWithOctave == written
    assert read[music21.key.KeySignature][0].sharps == sharps
    assert [pitch.midi for pitch in read.toSoundingPitch().pitches] == [60, 63, 66, 67]
    assert mirost.read_notes(tmp_path / "score.musicxml").midi.tolist() == [60, 63, 66, 67]


def test_open_chords_get_the_shapes_that_everyone_knows(tmp_path):
    c, g, e = (48, 52, 55, 60, 64), (43, 47, 50, 55, 59, 67), (40, 47, 52, 56, 59, 64)
    notes = played(chords(c, g, e), "guitar")
    assert "".join(map(str, notes.fret)) == "32010" + "320003" + "022100"
    assert [int(one.text) for one in score(notes, tmp_path).iter("fret")] == notes.fret.tolist()
    assert mirost.read_notes(tmp_path / "score.musicxml").midi.tolist() == notes.midi.tolist()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, []),
        ({"capo": 2}, ["capo 2"]),
        ({"tuning": "DADGAD", "capo": 1}, ["D A D G A D, capo 1"]),
    ],
)
def test_only_an_unusual_tuning_is_printed(options, words, tmp_path):
    printed = score(played(chords(60, 62), "guitar", **options), tmp_path)
    assert [one.text for one in printed.iter("words")] == words
    assert printed.findtext(".//part-symbol") == "bracket"


def heard_by(name, notes):
    return mirost.refiners.Instruments(names=name)(notes, mirost.Context(signal=object()))


def test_a_false_start_is_dropped_and_a_quick_repeat_is_not():
    repeats = [(2 + 0.15 * n, 2.14 + 0.15 * n, 74) for n in range(3)]
    notes = Notes([(0.9, 1, 72), (1, 2, 72), *repeats])
    assert heard_by("flute", notes).onset.tolist() == notes.onset[1:].tolist()
    assert len(played(notes, "flute")) == len(heard_by("piano", notes)) == 5


@pytest.mark.parametrize(("velocity", "tonic", "kept"), [(50, 58, 0), (80, 58, 1), (50, 60, 1)])
def test_a_faint_open_string_outside_the_key_is_dropped(velocity, tonic, kept):
    scale = [(n, n + 1, tonic + step, 80) for n, step in enumerate([0, 2, 4, 5, 7, 9, 11, 12])]
    notes = heard_by("guitar", Notes([*scale, (3.5, 3.7, 40, velocity)]))
    assert (len(notes), np.sum(notes.midi == 40)) == (8 + kept, kept)


@pytest.mark.parametrize(
    ("midi", "velocity", "kept"), [(86, 30, 0), (86, 70, 1), (74, 30, 1), (85, 30, 1)]
)
def test_a_faint_overtone_does_not_send_the_hand_up_the_neck(midi, velocity, kept):
    notes = heard_by("guitar", Notes([(0, 1, 62, 50), (0.01, 1, midi, velocity)]))
    assert np.sum(notes.midi == midi) == kept and 62 in notes.midi


def test_frets_count_from_the_capo_in_the_tuning():
    notes = played(chords((40, 47, 52, 57, 59, 64)), "guitar", tuning="DADGAD", capo=2)
    assert (notes.string.tolist(), notes.fret.tolist()) == ([6, 5, 4, 3, 2, 1], [0] * 6)


@pytest.mark.filterwarnings("ignore:.*notes are")
@pytest.mark.parametrize("name", ["guitar", "bass", "ukulele"])
def test_any_chord_is_left_so_that_one_hand_can_finger_it(name):
    rng = np.random.default_rng(0)
    notes = played(chords(*(rng.integers(35, 85, rng.integers(1, 9)) for _ in range(30))), name)
    nuts = np.array(notes.parts[0].instrument.open_strings)
    assert (nuts[notes.string - 1] + notes.fret == notes.midi).all()
    assert len(np.unique(notes.onset)) == 30
    for onset in np.unique(notes.onset):
        chord = notes[notes.onset == onset]
        assert len(set(chord.string)) == len(chord)
        assert not chord.fret.any() or np.ptp(chord.fret[chord.fret > 0]) <= 4


def test_a_recipe_and_a_plugin_add_instruments_and_json_keeps_them(tmp_path):
    class Plugin:
        @mirost.hookimpl
        def mirost_tables(self):
            return {"instruments": {"mandolin": entry}}

    entry, notes = {"like": "guitar", "tuning": "G3 D4 A4 E5", "clefs": "treble"}, chords(55, 56)
    by_recipe = played(notes, "mandolin", table={"mandolin": entry})
    refiners = [{"name": "instruments", "names": "mandolin"}, "strings"]
    assert mirost.refine(notes, refiners, plugins=[Plugin()]) == by_recipe
    assert by_recipe.fret.tolist() == [0, 1]
    mirost.save(by_recipe, tmp_path / "notes.json")
    assert mirost.read_notes(tmp_path / "notes.json").parts == by_recipe.parts


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("violn", {}, "violin"),
        ("flute", {"capo": 2}, "needs frets"),
        ("guitar", {"tuning": "DAD"}, "does not name 6 strings"),
        ("x", {"table": {"x": {"clefs": "trebel"}}}, "no clef 'trebel'"),
    ],
)
def test_mistakes_are_named(name, options, message):
    with pytest.raises(RecipeError, match=message):
        played(chords(60), name, **options)


def test_a_program_names_a_scores_instrument(tmp_path, run):
    mirost.save(chords((55, 64), (57, 72), (59, 74)), tmp_path / "in.json")
    call = ["convert", str(tmp_path / "in.json"), "-o", str(tmp_path / "out.musicxml")]
    assert run(*call, "--program", "viola").exit_code == 0
    root = ElementTree.parse(tmp_path / "out.musicxml").getroot()
    found = [root.findtext(f".//{tag}") for tag in ("part-name", "staves", "sign", "midi-program")]
    assert found == ["Viola", "1", "C", "42"]


def test_a_player_is_separated():
    high, low = (render(chords(*line), 16_000) for line in ([76, 77, 79, 81], [48, 50, 47, 43]))
    band = ["flute", "cello"]
    part, _, _ = mirost.separate(high + low, part="flute", instruments=band, sample_rate=16_000)
    assert np.corrcoef(part[:, 0], high)[0, 1] > 0.9


def test_strings_are_read_from_a_table_as_a_spreadsheet_saves_it(tmp_path):
    (path := tmp_path / "tab.csv").write_text("Onset,Offset,MIDI,Velocity,String\n0,1,64,80,3.0\n")
    notes = played(mirost.load(path), "guitar")
    assert (notes.string.tolist(), notes.fret.tolist()) == ([3], [9])
