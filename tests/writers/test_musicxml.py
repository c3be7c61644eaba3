import itertools
import json
import zipfile
from fractions import Fraction

import numpy as np
import pytest
from lxml import etree
from reading_scores import load_schema, printed_notes, read_score
from tones import TUNE

import mirost
from mirost import Notes
from mirost.core.refining import Context
from mirost.errors import MirostError, MirostWarning
from mirost.notes.beats import Beats, Metre
from mirost.notes.key import Key
from mirost.notes.ticks import FINEST
from mirost.refiners import Quantize, Spelling, Staves, Voices
from mirost.writers import MusicXml
from mirost.writers.musicxml import rhythm
from mirost.writers.musicxml.rhythm import Span

METRES = ["4/4", "3/4", "2/2", "6/8", "3/8", "5/4", "12/8", "7/8", "6/4", "9/16", "3/2", "2/32"]
QUARTERS = {"whole": 4, "half": 2, "quarter": 1, "eighth": Fraction(1, 2), "breve": 8}


def exact(rows, metre="4/4", key="C", **more):
    """Rows of (position, value, midi) at a quarter note a second, from 4 s on."""
    position, value, midi = np.array(rows, float).T
    beats = Beats.steady(60 / Metre.parse(metre).beat_length, 4, 40, metre)
    times = {"onset": 4 + position, "offset": 4 + position + value}
    return Notes.from_columns(times, midi=midi, beats=beats, key=Key.parse(key), **more)


def scribble(seed, count=60):
    """Random notes on uneven beats, in bars of which one is too short."""
    rng = np.random.default_rng(seed)
    metre = Metre.parse(METRES[seed])
    number = np.delete(np.arange(1, 31) % metre.beats + 1, 2 * metre.beats - 2)
    onset = rng.uniform(0, 12, count)
    return Notes.from_columns(
        onset=onset,
        offset=onset + rng.exponential(0.5, count),
        midi=rng.integers(21, 109, count),
        beats=Beats(np.cumsum(rng.uniform(0.4, 0.9, len(number))), number, metre),
        key=Key(int(rng.integers(-7, 8))),
        pedal=np.sort(rng.uniform(0, 12, 8)).reshape(-1, 2),
    )


def band():
    rows = [(at, 1, pitch) for at in range(8) for pitch in (33, 36, 42, 57, 60, 64, 69)]
    parts = ["bass", "drums", "drums", "other", "other", "other", "voice"]
    return exact(rows, part=parts * 8)


@pytest.fixture
def saved(tmp_path):
    """Write notes, and give the XML tree; the file is `saved.path`."""

    def save(notes):
        mirost.save(notes, save.path)
        return etree.parse(save.path)

    save.path = tmp_path / "piece.musicxml"
    return save


def symbols(tree):
    """Such as 'quarter. eighth~ eighth (half)', where ~ is a tie and brackets hold a rest."""
    words = []
    for note in tree.xpath("//note[type and not(chord)]"):
        word = note.findtext("type") + "." * len(note.findall("dot"))
        word += "3" * len(note.findall("time-modification"))
        word += "~" * len(note.findall("tie[@type='start']"))
        words.append(word if note.find("rest") is None else f"({word})")
    return " ".join(words)


def test_every_kind_of_score_is_valid(saved, shared_data):
    schema = load_schema(shared_data / "formats" / "musicxml")
    small = [Notes(), exact([(0, 1, 60)]), exact([(0, 1, 48), (0, 1, 64), (0, 1, 67)])]
    for notes in [*small, band(), *map(scribble, range(len(METRES)))]:
        schema.assertValid(saved(notes))


@pytest.mark.parametrize("seed", range(len(METRES)))
def test_music21_reads_back_every_note(saved, seed):
    notes = scribble(seed)
    for stage in (Quantize, Staves, Voices, Spelling):
        notes = stage()(notes, Context())
    tree = saved(notes)
    found = printed_notes(read_score(saved.path))
    position = notes.position - notes.position.min() + found[0].position
    meant = sorted(zip(position.round(4), notes.value, notes.midi, notes.staff, strict=True))
    np.testing.assert_allclose(found, meant, atol=2e-4)

    # What is printed must add up to what is played.
    quarter = int(tree.findtext(".//divisions"))
    for note in tree.xpath("//note[type and duration]"):
        kind = note.findtext("type")
        value = QUARTERS.get(kind) or Fraction(4, int(kind[:-2]))
        value *= Fraction(3, 2) ** (
            len(note.findall("dot")) - len(note.findall("time-modification"))
        )
        assert value * quarter == int(note.findtext("duration"))
    for opened, closed in [
        ("tuplet[@type='start']", "tuplet[@type='stop']"),
        ("beam[.='begin']", "beam[.='end']"),
        ("pedal[@type='start']", "pedal[@type='stop']"),
        ("octave-shift[@type!='stop']", "octave-shift[@type='stop']"),
    ]:
        assert len(tree.xpath(f"//{opened}")) == len(tree.xpath(f"//{closed}"))


@pytest.mark.parametrize(
    ("metre", "values", "expected"),
    [
        ("4/4", [1.5, 0.5, 2], "quarter. eighth half"),
        ("4/4", [1, 2, 1], "quarter half quarter"),
        ("4/4", [1.5, 1.5, 1], "quarter. eighth~ quarter quarter"),
        ("4/4", [0.5, 1, 0.5, 1], "eighth quarter eighth quarter (quarter)"),
        ("4/4", [3, 2], "half. quarter~ quarter (quarter) (half)"),
        ("2/4", [1 / 3, 2 / 3, 0.75, 0.25], "eighth3 quarter3 eighth. 16th"),
        ("2/4", [2 / 3] * 3, "quarter3 quarter3 quarter3"),
        ("2/4", [4 / 3, 2 / 3], "quarter~ eighth3 quarter3"),
        ("3/4", [0.5, 1.5, 1], "eighth quarter. quarter"),
        ("6/8", [1, 1, 1], "quarter eighth~ eighth quarter"),
    ],
)
def test_values_show_where_the_beats_are(saved, metre, values, expected):
    starts = np.cumsum([0, *values[:-1]])
    rows = [(start, value, 72) for start, value in zip(starts, values, strict=True)]
    assert symbols(saved(exact(rows, metre, position=starts, value=values))) == expected


def test_signatures_pickup_and_tempo(saved):
    saved(exact([(-0.5, 0.5, 70), (0, 3, 75), (3, 3, 74)], "6/8", "Cm"))
    score = read_score(saved.path)
    bars = score.parts[0].getElementsByClass("Measure")
    assert [(bar.number, bar.quarterLength) for bar in bars] == [(0, 0.5), (1, 3), (2, 3)]
    assert (bars[0].timeSignature.ratioString, bars[0].keySignature.name) == ("6/8", "C minor")
    [mark] = score.recurse().getElementsByClass("MetronomeMark")
    assert (mark.number, mark.referent.quarterLength) == (40, 1.5)


def test_an_accidental_lasts_to_the_bar_line(saved):
    pitches = (65, 65, 66, 67, 66, 67, 65, 64)
    tree = saved(exact([(at, 1, midi) for at, midi in enumerate(pitches)], key="G"))
    signs = [note.findtext("accidental") for note in tree.xpath("//note[pitch]")]
    assert signs == ["natural", None, "sharp", None, None, None, "natural", None]


def test_pedal_marks_stand_at_the_notes_that_they_catch(saved):
    rows = [(at, 1, pitch) for at in range(8) for pitch in (48, 72)]
    tree = saved(exact(rows, pedal=[(4.15, 6.02), (6.2, 9.0)]))
    marks = [
        (mark.get("type"), int(mark.xpath("count(preceding::note[staff=2])")))
        for mark in tree.iter("pedal")
    ]
    assert marks == [("start", 0), ("stop", 2), ("start", 2), ("stop", 5)]


def test_a_song_has_a_staff_for_each_part(saved):
    tree = saved(band())
    score = read_score(saved.path)
    assert [part.partName for part in score.parts] == ["Voice", "Other", "Bass", "Drums"]
    assert tree.xpath("//clef/sign/text()") == ["G", "G", "F", "percussion"]
    assert tree.xpath("//midi-unpitched/text()") == ["37", "43"]
    hits = {
        (n.findtext("unpitched/display-step"), n.findtext("stem"))
        for n in tree.xpath("//note[unpitched]")
    }
    assert hits == {("F", "down"), ("G", "up")}


def test_the_compressed_file_holds_the_same_score(saved, tmp_path):
    saved(band())
    mirost.save(band(), tmp_path / "piece.mxl")
    assert printed_notes(read_score(tmp_path / "piece.mxl")) == printed_notes(
        read_score(saved.path)
    )
    first = zipfile.ZipFile(tmp_path / "piece.mxl").infolist()[0]
    assert (first.filename, first.compress_type) == ("mimetype", zipfile.ZIP_STORED)


def test_names_stay_text(saved):
    tree = saved(exact([(0, 1, 60)], part="<b>Flûte & \x07"))
    assert tree.findtext(".//part-name") == "<b>Flûte & \ufffd"


def test_a_pitch_below_the_formats_range_is_left_out_with_a_warning(saved):
    with pytest.warns(MirostWarning, match="lacks 1 of the notes"):
        tree = saved(exact([(0, 1, 11), (1, 1, 12), (2, 1, 127)], key="C#"))
    assert tree.xpath("//octave/text()") == ["9", "0"]


def test_a_gap_of_39_hours_is_refused_in_a_sentence(saved):
    with pytest.raises(MirostError, match="over the limit of 20000"):
        saved(exact([(0, 1, 60), (39 * 3600, 1, 62)]))
    assert not saved.path.exists()


def scales(*keys_and_bars):
    tonics = np.repeat(*zip(*keys_and_bars, strict=True))
    pitches = (tonics[:, None] + [0, 2, 4, 5, 7, 9, 11, 12]).ravel()
    return [(at / 2, 0.5, pitch) for at, pitch in enumerate(pitches)]


def test_only_a_long_passage_in_a_far_key_gets_its_own_signature(saved):
    tree = saved(exact(scales((60, 8), (67, 12), (60, 4), (64, 2), (60, 6), (63, 16))))
    changes = [(key.xpath("string(../../@number)"), key[0].text) for key in tree.iter("key")]
    assert changes == [("1", "0"), ("33", "-3")]
    assert not tree.xpath("//measure[@number > 32]//accidental")


def test_a_chosen_key_holds_against_the_notes(saved):
    assert saved(exact(scales((60, 24)), key="Eb")).xpath("//fifths/text()") == ["-3"]


def test_a_lasting_change_of_tempo_is_marked_and_a_pause_is_not(saved):
    lengths = np.r_[np.full(48, 0.6), np.full(48, 0.4)]
    lengths[20] = 3
    time = np.r_[0, lengths.cumsum()]
    beats = Beats(time, np.arange(97) % 4 + 1)
    tree = saved(Notes.from_columns(onset=time[:-1], offset=time[1:], midi=60, beats=beats))
    marks = [
        (m.xpath("string(ancestor::measure/@number)"), m.text) for m in tree.iter("per-minute")
    ]
    assert marks == [("1", "100"), ("13", "150")]


@pytest.mark.filterwarnings("ignore::mirost.MirostWarning")  # of no pulse
@pytest.mark.parametrize("pitches", [(), (60,), (48, 64, 67)])
def test_no_notes_one_note_and_one_chord_convert(run, tmp_path, pitches):
    mirost.save(Notes([(1, 2, pitch) for pitch in pitches]), tmp_path / "few.tsv")
    assert run("convert", tmp_path / "few.tsv", "-o", tmp_path / "few.musicxml").exit_code == 0
    found = printed_notes(read_score(tmp_path / "few.musicxml"))
    assert [(note.position, note.midi) for note in found] == [(0, pitch) for pitch in pitches]


def test_a_recording_becomes_a_score_in_the_metre_and_key_asked_for(run, song):
    result = run("transcribe", song, "--format", "mxl", "--metre", "3/4", "--key", "Eb")
    assert result.exit_code == 0
    score = read_score(song.with_suffix(".mxl"))
    first = score.parts[0].getElementsByClass("Measure")[0]
    assert (first.timeSignature.ratioString, first.keySignature.sharps) == ("3/4", -3)
    assert sorted(note.midi for note in printed_notes(score)) == sorted(TUNE.midi)


def test_a_staff_and_a_name_corrected_in_json_are_printed(run, tmp_path):
    notes = exact([(at, 1, pitch) for at in range(4) for pitch in (42, 66)], key="G")
    mirost.save(mirost.refine(notes, list(MusicXml.refiners)), path := tmp_path / "take.json")
    stored = json.loads(path.read_bytes())
    stored["notes"][1] |= {"staff": 2.0, "spelling": "Gb"}
    path.write_text(json.dumps(stored), encoding="utf-8")
    run("convert", path, "-o", tmp_path / "take.musicxml")
    [note] = etree.parse(tmp_path / "take.musicxml").xpath("//note[pitch/step='G']")
    assert (note.findtext("staff"), note.findtext("accidental")) == ("2", "flat")


def test_a_staff_that_cannot_be_is_named(saved):
    with pytest.raises(MirostError, match="has the staff 0; number them from 1"):
        saved(exact([(0, 1, 60)], staff=0))


@pytest.mark.parametrize("metre", [*METRES, "6/1", "1/4"])
def test_any_bar_is_filled_by_its_symbols(metre):
    """A plugin's places need not lie on one division of each beat."""
    rng, metre = np.random.default_rng(0), Metre.parse(metre)
    length = round(48 * metre.bar_length)
    for _ in range(40):
        cuts = np.unique([0, length, *rng.integers(length, size=rng.integers(6))]).tolist()
        cuts = [FINEST * cut for cut in cuts]
        spans = tuple(Span(a, b, rng.random() < 0.3) for a, b in itertools.pairwise(cuts))
        found = rhythm.symbols(spans, metre)
        assert [0, *(one.end for one in found)] == [*(one.start for one in found), cuts[-1]]
        assert set(cuts[1:]) <= {one.end for one in found}


@pytest.mark.parametrize("metre", ["4/4", "2/2", "6/8", "7/8", "3/16"])
def test_any_mixture_of_tuplets_can_be_written(saved, metre):
    rng = np.random.default_rng(0)
    parts = rng.choice([1, 2, 3, 5, 7, 10, 11, 20], 60)
    position = np.unique(rng.integers(0, 24 * parts) / parts)
    position = position[np.diff(position, prepend=-1) > 0.05]
    beats = Beats.steady(60, 0, 200, metre)
    onset, offset = beats.to_seconds([position, np.r_[position[1:], 25]])
    notes = Notes.from_columns(onset=onset, offset=offset, midi=60, beats=beats, key="C")
    tree = saved(notes.replace(position=position, value=np.diff(position, append=25)))
    assert len(tree.xpath("//note[pitch][not(tie[@type='stop'])]")) == len(position)


def test_clefs_follow_the_hand_but_wait_for_a_tie_to_end(saved):
    low, high = [(at, 1, 43) for at in range(7)], [(at, 1, 76) for at in range(9, 24)]
    tree = saved(exact([*low, (7, 2, 60), *high], staff=2))
    clefs = tree.xpath("//clef[@number=2]")
    found = [(clef.xpath("string(../../@number)"), clef.findtext("sign")) for clef in clefs]
    assert found in ([("1", "F"), ("2", "G")], [("1", "F"), ("4", "G")])


def test_a_kick_just_before_the_snare_is_no_grace_note(saved):
    rows = [(at, 0.02, 38) for at in range(8)] + [(3.95, 0.02, 36)]
    assert not saved(exact(rows, part="drums")).xpath("//grace")


@pytest.mark.parametrize(("count", "lengths"), [(2, [2, 3, 3]), (4, [1, 3, 3, 3])])
def test_an_odd_first_bar_becomes_a_pickup(saved, count, lengths):
    beats = Beats(range(count + 6), [*range(1, count + 1), 1, 2, 3, 1, 2, 3], "3/4")
    tree = saved(Notes.from_columns(onset=beats.time, offset=beats.time + 1, midi=60, beats=beats))
    assert tree.xpath("//time/*/text()") == ["3", "4"]
    assert [len(bar.findall("note")) for bar in tree.iter("measure")] == lengths
