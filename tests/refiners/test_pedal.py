import mido
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from playback import synthesise

import mirost
from mirost import Notes
from mirost.core.refining import Context
from mirost.notes.pedal import is_down, next_strike, sustained
from mirost.refiners.pedal import Pedal, cues
from mirost.refiners.pedal.spans import damped, heard_spans, releases

PEDALLED = {"extends": "default", "refiners": ["pedal"]}
CHORDS = [(36, 48, 55, 64, 67, 72), (41, 53, 57, 65, 69, 72), (43, 50, 59, 62, 67, 74)] * 2
# Broken chords, of which the first three are pedalled.
KEYS = Notes(
    (1.5 * bar + n / 4, 1.5 * bar + n / 4 + 0.2, midi)
    for bar, chord in enumerate(CHORDS)
    for n, midi in enumerate(chord)
).replace(pedal=[(0.1, 1.5), (1.65, 3), (3.15, 4.5)])


def test_the_pedal_of_a_synthesised_piano_is_heard_and_played_back_alike(tmp_path):
    mirost.save(KEYS, tmp_path / "true.mid")
    sound, times = synthesise(tmp_path / "true.mid", 16_000), np.arange(0, 9, 0.01)
    notes = mirost.transcribe(sound, sample_rate=16_000, recipe=PEDALLED)
    assert np.mean(is_down(notes.pedal, times) == is_down(KEYS.pedal, times)) > 0.85
    plain = mirost.transcribe(sound, sample_rate=16_000)
    mirost.save(notes, path := tmp_path / "found.mid")
    assert {one.control for one in mido.MidiFile(path) if one.type == "control_change"} == {64}
    assert mirost.evaluate(plain, path, pedal=True)["onset_offset_f1"] == 1
    by_keys = [mirost.evaluate(KEYS, one)["frame_f1"] for one in (plain, notes)]
    assert by_keys[1] > by_keys[0] + 0.2


@given(st.integers(0, 1000))
def test_whatever_is_heard_every_note_sounds_as_long_as_before(seed):
    rng = np.random.default_rng(seed)
    onset, times = rng.uniform(0, 10, 60).round(3), np.arange(0, 14, 0.032)
    notes = Notes(np.c_[onset, onset + rng.uniform(0.05, 3, 60), rng.integers(55, 75, 60)])
    notes = notes.replace(offset=np.minimum(notes.offset, next_strike(notes)).round(4))
    heard = heard_spans(times, np.convolve(rng.normal(0.2, 1, len(times)), np.ones(9), "same"))
    pedal = damped(heard, notes, ring=0)
    assert len(pedal) and (np.diff(pedal.ravel()) > 0).all()
    keys = notes.replace(offset=releases(notes, pedal), pedal=pedal)
    assert (keys.offset <= notes.offset).all() and (keys.offset >= notes.onset).all()
    longer = sustained(keys).offset - notes.offset
    assert (longer >= 0).all()
    assert (longer <= np.maximum(0.05, 0.2 * (notes.offset - notes.onset))).all()


def test_the_pedal_flicks_only_for_a_note_that_may_not_ring():
    notes, heard = Notes([(0, 1, 60), (0.5, 3, 64)]), np.array([[0.1, 3]])
    np.testing.assert_allclose(damped(heard, notes, ring=0), [[0.1, 1], [1.012, 3]])
    np.testing.assert_allclose(damped(heard, notes, ring=10), heard)


def test_notes_alone_will_do_and_the_blocks_change_nothing(monkeypatch):
    sounding = sustained(KEYS).replace(pedal=None)
    notes, times = Pedal()(sounding, Context()), np.arange(0, 9, 0.01)
    assert np.mean(is_down(notes.pedal, times) == is_down(KEYS.pedal, times)) > 0.85
    monkeypatch.setattr(cues, "_BLOCK", 50)
    np.testing.assert_allclose(Pedal()(sounding, Context()).pedal, notes.pedal, atol=1e-3)


def test_a_pedal_that_is_there_and_the_other_parts_are_left_alone():
    assert Pedal()(KEYS, Context()) == KEYS
    assert Pedal()(Notes(), Context()) == Notes()
    song = sustained(KEYS).replace(pedal=None, part=np.where(KEYS.midi < 45, "bass", "other"))
    found = Pedal()(song, Context())
    assert len(found.pedal) and list(found[found.part == "bass"]) == list(song[song.part == "bass"])


def test_real_pedalling(shared_data):
    right = []
    for path in sorted((shared_data / "music/grand").glob("*.flac")):
        notes = mirost.transcribe(path, recipe=PEDALLED)
        times = np.arange(0, notes.offset.max(), 0.01)
        truth = np.loadtxt(path.with_suffix(".pedal.tsv"), skiprows=1)
        right.append(np.mean(is_down(notes.pedal, times) == is_down(truth, times)))
    assert np.mean(right) > 0.8
