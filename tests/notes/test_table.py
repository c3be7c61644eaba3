import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mirost
from mirost import Note, Notes

BAND = Notes([(0, 1, 36), (0, 1, 60, 90), (1, 2, 64)]).replace(
    part=["bass", "voice", "voice"], bend=[None, [(0, 0.5), (1, 0)], None], pedal=[(0, 1.5)]
)


def test_a_number_gives_a_note_and_a_slice_or_mask_gives_notes():
    assert BAND[1] == Note(0, 1, 60, 90) and BAND[np.int64(-1)].midi == 64
    assert BAND[1:] == BAND[BAND.part == "voice"] == BAND[[1, 2]] != BAND
    assert BAND[1:].bend[0].tolist() == [[0, 0.5], [1, 0]]
    assert BAND[:0].pedal.tolist() == [[0, 1.5]] and not BAND[[]]
    with pytest.raises(IndexError):
        BAND[3]


def test_replace_gives_a_copy_and_none_removes():
    plain = BAND.replace(part=None, bend=None, pedal=None)
    assert plain == Notes(list(BAND)) and plain.part is None
    plain.midi += 1
    assert BAND.midi.tolist() == [36, 60, 64]
    assert BAND.replace(sure=0.5).sure.tolist() == [0.5] * 3
    assert not hasattr(BAND, "sure")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 127)), max_size=8))
def test_further_columns_stay_with_their_notes(pairs):
    onset, midi = np.reshape(pairs, (-1, 2)).T
    notes = Notes.from_columns(onset=onset, offset=9, midi=midi, mark=1000 * onset + midi)
    assert [(note.onset, note.midi) for note in notes] == sorted(pairs)
    turned = notes.replace(onset=3 - notes.onset)
    assert (turned.mark == 1000 * (3 - turned.onset) + turned.midi).all()
    assert Notes.join([notes[notes.midi > 60], notes[notes.midi <= 60]]) == notes


def test_joining_fills_in_what_some_notes_lack():
    both = Notes.join([Notes([(5, 6, 70)]).replace(sure=1.0), BAND])
    assert both.part.tolist() == ["bass", "voice", "voice", ""]
    assert both.bend[3].shape == (0, 2) and np.isnan(both.sure[:3]).all()
    assert both.pedal.tolist() == [[0, 1.5]]


def test_pandas_takes_the_columns_and_gives_them_back():
    frame = pytest.importorskip("pandas").DataFrame(BAND.columns)
    assert list(frame) == ["onset", "offset", "midi", "velocity", "part", "bend"]
    assert Notes.from_columns(frame, pedal=BAND.pedal) == BAND


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"part": ["bass"]}, "'part'.*3 notes"),
        ({"midi": "C4"}, "'midi' cannot be 'C4'"),
        ({"bend": [0.5, 0, 0]}, "A bend cannot be 0.5"),
        ({"pedal": [0, 1, 2, 3]}, "give pairs"),
        ({"beats": [0, 1]}, "give mirost.Beats"),
    ],
)
def test_values_of_another_form_are_refused(change, message):
    with pytest.raises(mirost.MirostError, match=message):
        BAND.replace(**change)


def test_a_key_may_be_named():
    assert BAND.replace(key="Eb")[:1].key == mirost.Key(-3)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"offset": np.nan}, "not a finite number"),
        ({"offset": 0.5}, "ends before it starts"),
        ({"midi": 128}, "0 to 127"),
        ({"midi": np.nan}, "MIDI nan"),
        ({"bend": [[(0, np.nan)]] * 3}, "bend"),
    ],
)
def test_impossible_notes_are_not_written(change, fault, tmp_path):
    with pytest.raises(mirost.MirostError, match=fault):
        mirost.save(BAND.replace(**change), tmp_path / "notes.tsv")
    assert not list(tmp_path.iterdir())


def test_notes_pickle_and_those_with_four_columns_still_load():
    assert pickle.loads(pickle.dumps(BAND)) == BAND
    old = pickle.loads(b"cmirost.notes\nNotes\n.").__new__(Notes)
    vars(old).update({name: BAND.columns[name] for name in Note._fields})
    assert old == Notes(list(BAND)) and old.replace(part="all")[1:].part.tolist() == ["all"] * 2
