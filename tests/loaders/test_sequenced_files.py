"""What other programs' MIDI files state is kept, and not guessed anew."""

import json

import mido
import numpy as np
import pytest
from lxml import etree
from sequencing import change, line, metre, save, tempo, track

import mirost
from mirost import Beats, MirostError, MirostWarning, Notes
from mirost.notes.parts import by_part
from mirost.notes.pedal import pedals

HIGH, LOW = [72, 74, 76, 77] * 2, [48, 43, 45, 47] * 2


@pytest.fixture
def load(tmp_path):
    """The notes of a file of these tracks, once they have proved to survive MIDI and JSON."""

    def load(*tracks, **options):
        notes = mirost.load(save(tmp_path / "given.mid", *tracks, **options))
        for name in ("again.mid", "again.json"):
            mirost.save(notes, tmp_path / name)
            back = mirost.load(tmp_path / name)
            np.testing.assert_allclose(list(back), list(notes), atol=1e-3)
            rest = {"onset": notes.onset, "offset": notes.offset, "beats": notes.beats}
            assert back.replace(**rest) == notes
        return notes

    return load


@pytest.fixture
def score(tmp_path):
    def score(notes):
        mirost.save(notes, tmp_path / "a.musicxml")
        return etree.parse(tmp_path / "a.musicxml")

    return score


@pytest.mark.parametrize("stated", [[], [(0, tempo(120)), (0, metre(4, 4))], [(0, tempo(96))]])
def test_notes_on_the_grid_keep_it_whatever_the_tempo(load, stated):
    beats = load(track(*stated, *line(HIGH))).beats
    assert (str(beats.metre), round(beats.tempo)) == ("4/4", 96 if len(stated) == 1 else 120)


def test_playing_to_a_click_keeps_the_grid_and_free_playing_does_not(load):
    rng = np.random.default_rng(0)
    clicked = 1 + np.arange(64) / 2 + rng.normal(0, 0.04, 64)
    found = load(track((0, tempo(94)), *line(HIGH * 8, starts=list(clicked))))
    assert found.beats.tempo == pytest.approx(94)
    free = np.cumsum(rng.uniform(0.55, 0.75, 64))
    with pytest.warns(MirostWarning, match="do not fit its grid"):
        assert load(track((0, tempo(94)), *line(HIGH * 8, starts=list(free)))).beats is None


@pytest.mark.parametrize(
    ("signs", "bars"),
    [
        ({0: (4, 4), 4: (7, 8), 7.5: (4, 4)}, ["4/4", "7/8", "4/4"]),
        ({0: (6, 8), 3: (3, 4), 6: (6, 8)}, ["6/8", "3/4", "6/8", "6/8"]),
        ({0: (4, 4), 5.5: (3, 4)}, ["4/4", "3/8", "3/4", "3/4"]),
        ({0: (1, 8), 0.5: (3, 4)}, ["3/4"] * 5),
    ],
    ids=["odd", "compound", "cut short", "pickup"],
)
def test_each_bar_has_its_metre(load, signs, bars):
    notes = load(track(*((at, metre(*sign)) for at, sign in signs.items()), *line([60] * 11)))
    found = notes.beats.bars(*notes.beats.to_quarters(notes.onset[[0, -1]]))
    assert [str(bar.metre) for bar in found] == bars


def test_an_impossible_signature_is_set_aside_alone(load):
    with pytest.warns(MirostWarning, match="255/4"):
        notes = load(track((0, metre(255, 4)), (0, tempo(100)), *line(HIGH)))
    assert (len(notes), round(notes.beats.tempo)) == (8, 100)


def test_every_tempo_is_played_and_those_that_last_are_printed(load, score):
    marks = {0: 100, 4: 104, 8: 90, 8.5: 80, 9: 70}
    page = score(load(track(*((at, tempo(n)) for at, n in marks.items()), *line(HIGH * 2))))
    assert list(map(float, page.xpath("//sound/@tempo"))) == list(marks.values())
    assert page.xpath("//per-minute/text()") == ["100", "104", "70"]


def test_tempo_marks_give_way_to_beats_that_were_moved(load, tmp_path):
    load(track((0, tempo(100)), *line(HIGH)))
    document = json.loads((path := tmp_path / "again.json").read_text())
    assert mirost.load(path).beats.tempos.tolist() == [[0, 100]]
    document["beats"]["time"][1] = 0.7
    path.write_text(json.dumps(document))
    assert mirost.load(path).beats.to_quarters(0.7) == 1


def test_a_metre_that_is_asked_for_replaces_all_of_the_files(load):
    notes = load(track((4, metre(7, 8)), (7.5, metre(4, 4)), *line(HIGH * 2)))
    beats = mirost.refine(notes, {"name": "beats", "metre": "4/4"}).beats
    assert (beats.changes, set(np.diff(beats.time))) == ({}, {0.5})
    with pytest.raises(MirostError, match="downbeat"):
        Beats([0, 1, 2], [1, 2, 1], changes={1: "3/8"})


@pytest.mark.parametrize(
    ("names", "program", "parts"),
    [
        (["Voice", "Voice"], 52, ["Voice 1", "Voice 2"]),
        ([None, None], 52, ["track 1", "track 2"]),
        (["Violin", "Violin"], 0, ["Violin 1", "Violin 2"]),
        (["Guitar R", "Guitar L"], 29, ["Guitar R", "Guitar L"]),
        (["Soprano", "Bass"], 0, ["Soprano", "Bass"]),
    ],
)
def test_tracks_stay_apart_and_in_order(load, names, program, parts):
    tunes = zip((HIGH, LOW), names, strict=True)
    notes = load(*(track(*line(tune, program=program), name=name) for tune, name in tunes))
    assert list(by_part(notes)) == parts
    if names[0] == "Voice":
        assert len(mirost.refine(notes, {"name": "parts", "keep": "voice"})) == 16


@pytest.mark.parametrize(
    ("names", "part"),
    [
        (["Piano", "Piano"], "Piano"),
        (["Piano", None], "Piano"),
        (["Piano (R.H.)", "Piano (L.H.)"], "Piano"),
        (["Klavier rechts", "Klavier links"], "Klavier"),
        (["Right Hand", "Left Hand"], "Piano"),
        ([None, None], ""),
    ],
)
def test_a_track_for_each_hand_is_one_piano(load, names, part):
    crossing = [*HIGH[:-1], 40]
    notes = load(track(*line(crossing), name=names[0]), track(*line(LOW), name=names[1]))
    assert list(by_part(notes)) == [part]
    assert mirost.refine(notes, "staves").midi[notes.staff == 1].tolist() == crossing


def test_ports_keep_channels_apart(load):
    second_port = (0, mido.MetaMessage("midi_port", port=1))
    notes = load(track(*line(HIGH, program=73)), track(second_port, *line(LOW, program=42)))
    assert set(notes.program[notes.midi > 60]) == {73} and set(notes.program) == {42, 73}


def test_instruments_in_one_track(load, score):
    flute = line(HIGH, channel=1, program=73)
    violin = [(4, change(45)), *line(LOW, program=40)]
    notes = load(track(), track(*violin, *flute, name="Duo"))
    assert notes.program[notes.part == "Duo 1"].tolist() == [40] * 4 + [45] * 4
    page = score(notes)
    assert page.xpath("//midi-program/text()") == ["41", "46", "74"]
    assert page.xpath("//note/instrument/@id") == ["P1-40"] * 4 + ["P1-45"] * 4
    assert page.xpath("//words/text()") == ["pizzicato strings"]


def test_each_part_keeps_its_own_pedal(load):
    def pedalled(channel, program, name, *times):
        control = mido.Message("control_change", channel=channel, control=64)
        presses = [(at, control.copy(value=127 * (1 - n % 2))) for n, at in enumerate(times)]
        return track(*line(HIGH, channel=channel, program=program), *presses, name=name)

    notes = load(pedalled(0, 24, "A", 0, 2), pedalled(1, 19, "B"), pedalled(2, 0, "C", 4, 6))
    for one in (notes, mirost.refine(notes, "quantize")):
        assert {k: v.tolist() for k, v in pedals(one).items()} == {"A": [[0, 1]], "C": [[2, 3]]}


@pytest.mark.parametrize(
    ("name", "charset"),
    [
        *((name, "shift_jis") for name in ("フルート", "尺八", "ﾍﾞｰｽ")),
        *((name, "cp1252") for name in ("Flûte", "Flügel", "Bajo eléctrico", "Tom\u2019s")),
        ("Скрипка", "cp1251"),
    ],
)
def test_names_in_older_encodings(load, name, charset):
    assert load(track(), track(*line(HIGH), name=name), charset=charset).part[0] == name


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("lyrics", ["Hap", "py ", "", "day\r"]),
        ("lyrics", ["Hap-", "py", "-", "day"]),
        ("text", ["\\Hap", "py", "", " day"]),
    ],
)
def test_lyrics_find_their_notes(load, score, kind, texts):
    words = [(n, mido.MetaMessage(kind, text=text)) for n, text in enumerate(texts)]
    heading = (0, mido.MetaMessage("text", text="@TA song"))
    band = track(*line(LOW, channel=1, program=32), name="Band")
    notes = load(track(heading, *words), band, track(*line(HIGH[:4]), name="Tune"))
    assert notes.lyric[notes.part == "Tune"].tolist() == ["Hap-", "py", "", "day"]
    sung = score(notes).xpath("part[2]/*/note/lyric/*/text()")
    assert sung == ["begin", "Hap", "end", "py", "single", "day"]


def test_a_drums_grace_note_has_its_instrument_and_head(score):
    flam = Notes([(0.48, 0.49, 42), (0.5, 0.6, 42)]).replace(part="drums")
    page = score(flam.replace(beats=Beats.steady(120, 0, 2)))
    assert page.xpath("//note[grace]/instrument/@id | //note[grace]/notehead/text()") == [
        "P1-42",
        "x",
    ]


def test_bent_notes_that_never_end_lose_their_bends(load):
    held = [(0, mido.Message("note_on", note=30 + n % 60)) for n in range(300)]
    wheel = [(n / 48, mido.Message("pitchwheel", pitch=n)) for n in range(1, 481)]
    with pytest.warns(MirostWarning, match="bends are left out"):
        notes = load(track(*held, *wheel))
    assert (len(notes), notes.bend) == (300, None)


def test_too_many_notes_at_once_and_too_large_a_score_are_refused(score, song):
    crowd = Notes([(0, 1, 60)] * 50_000)
    with pytest.raises(MirostError, match=r"50,000 notes sound around 0 s.*'pedal'"):
        mirost.refine(crowd, "pedal")
    with pytest.raises(MirostError, match=r"50,000 notes sound around 0 s.*'bends'"):
        mirost.refine(crowd, "bends", recording=song)
    tutti = Notes([(0, 1, 60)] * 19 + [(30_000, 30_001, 60)]).replace(
        part=list("abcdefghijklmnopqrst")
    )
    with pytest.raises(MirostError, match="on each of 20 staves"):
        score(tutti.replace(beats=Beats.steady(120, 0, 1)))
