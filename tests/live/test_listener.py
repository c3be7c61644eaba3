import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tones import RATE, TUNE, render

import mirost
from mirost.core.recipe import Recipe
from mirost.evaluators.transcription import match_notes
from mirost.live.listener import Listener
from mirost.live.raw import decode_raw
from mirost.live.resampling import resample_promptly
from mirost.plugins import load_plugins


def stream(rate, recipe="live"):
    listener, audio = Listener(Recipe.load(recipe, load_plugins())), render(TUNE, rate)
    frames = listener.listen(np.split(audio, range(100, len(audio), 100)), rate)
    return listener, [(event, listener.heard) for events in frames for event in events]


@pytest.mark.parametrize("recipe", ["live", "ost"])
def test_small_blocks_give_the_notes_of_a_file(recipe):
    listener, events = stream(16_000, recipe)
    whole = mirost.transcribe(render(TUNE, 16_000), sample_rate=16_000, recipe=recipe)
    assert (np.abs(np.subtract(list(listener.notes()), list(whole))) <= (0.002, 0.002, 0, 1)).all()
    for midi in set(whole.midi):
        kinds = [event.velocity > 0 for event, _ in events if event.midi == midi]
        assert kinds == [True, False] * (len(kinds) // 2)


def test_an_event_needs_under_100_ms_of_its_note():
    starts = sorted((e.time, e.midi, heard) for e, heard in stream(48_000)[1] if e.velocity)
    sent = mirost.Notes((time, time + 1, midi) for time, midi, _ in starts)
    waits = [starts[n][2] - TUNE.onset[true] for true, n in match_notes(TUNE, sent, 0.05, None)]
    assert len(waits) >= 0.8 * max(len(TUNE), len(sent))
    assert 0 < np.median(waits) < 0.1


@pytest.mark.parametrize("rate", [22_050, 44_100, 48_000])
def test_resampling_keeps_a_tone_in_place_and_aliases_out(rate):
    time = np.arange(rate) / rate
    audio = np.sin(2 * np.pi * 1000 * time) + np.sin(2 * np.pi * 10_000 * time)
    pieces = iter(np.array_split(audio.astype(np.float32), 999))
    result = np.concatenate(list(resample_promptly(pieces, rate, 16_000)))
    expected = np.sin(2 * np.pi * 1000 * np.arange(16_000) / 16_000)
    assert len(result) == 16_000
    np.testing.assert_allclose(result[100:-100], expected[100:-100], atol=0.01)


@given(
    st.sampled_from([("s16", "<i2", 2**15), ("s32", "<i4", 2**31), ("f32", "<f4", 1)]),
    st.integers(1, 40),
)
def test_raw_samples_may_be_cut_anywhere(encoding, size):
    name, dtype, scale = encoding
    stereo = np.random.default_rng(size).uniform(-1, 1, (30, 2))
    data = (stereo * scale).astype(dtype).tobytes()
    pieces = decode_raw((data[n : n + size] for n in range(0, len(data), size)), name, 2)
    np.testing.assert_allclose(np.concatenate(list(pieces)), stereo.mean(axis=1), atol=1e-4)


@pytest.mark.parametrize("centre", [0, 1], ids=["inverted", "wide"])
def test_no_stereo_cancels(centre):
    melody, bass = ([n for n in TUNE if (n.midi >= 60) == high] for high in (True, False))
    side, middle = (render(mirost.Notes(notes), 16_000, 6) for notes in (melody, bass))
    data = np.c_[centre * middle + side, centre * middle - side].astype("<f4").tobytes()
    listener = Listener(Recipe.load("live", load_plugins()))
    pieces = decode_raw((data[n : n + 256] for n in range(0, len(data), 256)), "f32", 2)
    list(listener.listen(pieces, 16_000))
    truth = mirost.Notes(melody + centre * bass)
    assert mirost.evaluate(truth, listener.notes())["onset_recall"] > 0.9


@pytest.mark.parametrize("start", [0, 0.5, 0.508, 0.516, 0.524])
def test_a_note_after_silence_is_as_loud_as_its_equals(start):
    notes = mirost.Notes((start + n / 2, start + n / 2 + 0.4, 60 + 2 * n) for n in range(4))
    first, *others = mirost.transcribe(render(notes), sample_rate=RATE, recipe="live").velocity
    assert first == pytest.approx(np.mean(others), rel=0.2)
