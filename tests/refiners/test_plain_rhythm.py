"""Steady tempos, swing, tuplets and the shortest value."""

from xml.etree import ElementTree

import mido
import music21
import numpy as np
import pytest
from pieces import drummer, piece

import mirost
from mirost import Beats, Notes
from mirost.refiners.beats.bars import in_even_bars
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.steady import steadied

SCATTER = np.random.default_rng(0).normal(0, 0.006, 400)


def line(quarters, **stated):
    onset = np.array(quarters) / 2
    plain = Beats.steady(120, 0, onset[-1] + 2)
    midi = 60 + np.arange(len(onset)) * 5 % 12
    notes = Notes.from_columns(onset=onset, offset=np.r_[onset[1:], onset[-1] + 0.5], midi=midi)
    return notes.replace(beats=Beats(plain.time, plain.number, **stated), key="C")


def test_a_steady_song_gets_one_tempo(tmp_path):
    notes, _ = piece("4/4", 108, bars=16)
    late = np.abs(np.resize(SCATTER, len(notes)))
    notes = notes.replace(onset=notes.onset - notes.onset[0] + late)
    mirost.save(mirost.refine(notes, "beats"), tmp_path / "song.mid")
    tempos = [one.tempo for one in mido.MidiFile(tmp_path / "song.mid") if one.type == "set_tempo"]
    assert tempos == [mido.bpm2tempo(108)]


def test_a_sudden_change_gives_two_tempos_and_rubato_keeps_its_map():
    sudden = 1 + np.r_[0, np.cumsum(np.repeat([0.5, 0.4], 40))]
    assert set(np.diff(steadied(sudden + SCATTER[:81])).round(6)) == {0.5, 0.4}
    free = np.cumsum(0.5 + 0.03 * np.sin(np.arange(80) / 4))
    assert (steadied(free) == free).all()


@pytest.mark.parametrize("tempo", [50, 80, 181, 220])
def test_each_click_of_a_metronome_is_a_beat(tempo):
    clicks = Notes((n * 60 / tempo, n * 60 / tempo + 0.03, 84) for n in range(32))
    assert mirost.refine(clicks, "beats").beats.time == pytest.approx(clicks.onset, abs=1e-3)


def test_faint_attacks_around_the_music_are_hiss():
    notes, _ = drummer()
    rows = np.array(list(notes), float) + np.array([5, 5, 0, 0])
    hiss = np.column_stack([[0.1, 2, 500], np.full((3, 6), 0.8)])
    events = Events.gather(rows[:0], rows, hiss).without_hiss()
    assert events.time[[0, -1]] == pytest.approx(rows[[0, -1], 0])


def test_a_long_bar_is_given_the_metres_beats():
    time, number = in_even_bars(np.arange(9.0), np.array([4, 1, 2, 3, 4, 5, 1, 2, 3]), 4)
    assert time.tolist() == [0, 1, 2.25, 3.5, 4.75, 6, 7, 8]
    assert number.tolist() == [4, 1, 2, 3, 4, 1, 2, 3]


def test_swing_is_written_even_marked_and_still_played(tmp_path):
    played = sorted([*range(16), *(np.arange(16) + 0.66), 7.33])
    notes = mirost.refine(line(played), ["swing", "quantize"])
    assert notes.beats.swing == 0.66
    written = [at for at in np.arange(0, 16, 0.5) if at != 7.5] + [7 + 1 / 3, 7 + 2 / 3]
    assert notes.position == pytest.approx(sorted(written))
    assert notes.onset == pytest.approx(np.array(played) / 2, abs=0.005)
    mirost.save(notes, tmp_path / "swung.json")
    mirost.save(mirost.read_notes(tmp_path / "swung.json"), tmp_path / "swung.musicxml")
    assert ElementTree.parse(tmp_path / "swung.musicxml").findtext(".//words") == "Swing"


@pytest.mark.parametrize(
    "figure", [[0, 0.5], [0.09, 0.59], [0, 0.75], [0, 1 / 3, 2 / 3], [0, 0.25, 0.5, 0.75]]
)
def test_other_rhythms_do_not_swing(figure):
    notes = line((np.arange(16)[:, None] + figure).ravel())
    assert mirost.refine(notes, "swing").beats.swing is None


@pytest.mark.parametrize("parts", [5, 7, 10])
def test_a_sequenced_file_keeps_its_tuplets(tmp_path, parts):
    places = [0, 1, *(2 + np.arange(parts) / parts), 3, 4, 5, 5 + 2 / parts, 6, 7]
    mirost.save(line(places, tempos=[(0, 120)]), tmp_path / "odd.musicxml")
    read = music21.converter.parse(tmp_path / "odd.musicxml").stripTies().flatten().notes
    assert [float(note.offset) for note in read] == pytest.approx(places)


def test_nothing_is_finer_than_the_shortest_value():
    notes = line([0, 1, 1.25, 1.5, 1.75, 2, 2.33, 2.67, 3, 4])
    assert (mirost.refine(notes, "quantize").position % 0.5).any()
    coarse = mirost.refine(notes, {"name": "quantize", "shortest": 8})
    assert not (np.r_[coarse.position, coarse.value] % 0.5).any()


def test_players_who_are_not_together_make_no_rhythm():
    late = np.random.default_rng(1).uniform(-0.06, 0.1, (24, 4))
    rows = [
        (1 + n * 0.7 + late[n, voice], 1.7 + n * 0.7, 48 + 8 * voice + n % 3)
        for n, voice in np.ndindex(late.shape)
    ]
    notes = Notes(rows).replace(beats=Beats.steady(60 / 0.7, 1, 20))
    assert mirost.refine(notes, "quantize").position.tolist() == np.arange(24).repeat(4).tolist()


def test_a_pianists_slow_march_keeps_its_dotted_rhythm():
    quarters = (4 * np.arange(8)[:, None] + [0, 1, 1.75, 2, 3]).ravel()
    random = np.random.default_rng(1)
    strokes = 1 + 0.7 * quarters + random.normal(0, 0.02, len(quarters))
    rows = [(on + random.uniform(0, 0.01), on + 0.7, key) for on in strokes for key in (46, 53, 58)]
    notes = Notes(rows).replace(beats=Beats.steady(60 / 0.7, 1, 25))
    assert mirost.refine(notes, "quantize").position.tolist() == quarters.repeat(3).tolist()


def test_a_rest_keeps_clear_of_the_other_voice(tmp_path):
    notes = Notes([(0, 2, 71), (0.5, 1, 79)]).replace(beats=Beats.steady(120, 0, 2), key="C")
    notes = notes.replace(position=[0, 1], value=[4, 1], staff=1, voice=[2, 1])
    mirost.save(notes, tmp_path / "two.musicxml")
    rest = ElementTree.parse(tmp_path / "two.musicxml").find(".//rest")
    assert "".join(rest.itertext()).split() == ["A", "5"]
