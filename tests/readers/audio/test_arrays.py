import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.readers.audio import array_recording

STEREO = (np.c_[render(TUNE), 0.5 * render(TUNE)] * 2**15).astype(np.int16)


@pytest.mark.parametrize(
    "array",
    [
        STEREO,
        STEREO.T.copy(),
        STEREO[None],
        STEREO.astype(">i2"),
        STEREO.astype(np.int32) << 16,
        STEREO.astype(np.int64),
        (STEREO.astype(np.int32) + 2**15).astype(np.uint16),
        STEREO / 2**15,
    ],
    ids=lambda array: f"{array.dtype} {array.shape}",
)
def test_an_array_is_read_as_its_file_would_be(array):
    found = np.concatenate(list(array_recording(array, RATE).read()))
    assert found.dtype == np.float32
    assert np.array_equal(found, STEREO / 2**15)


@pytest.mark.parametrize("excerpt", [{}, {"start": 1.5, "end": 4}])
def test_an_array_and_its_file_give_the_same_notes(tmp_path, excerpt):
    soundfile.write(tmp_path / "a.flac", STEREO, RATE)
    notes = mirost.transcribe(STEREO.T, sample_rate=RATE, **excerpt)
    assert len(notes) > 5
    assert notes == mirost.transcribe(tmp_path / "a.flac", **excerpt)


@pytest.mark.parametrize("array", [[], [0.5], np.zeros((2, 0)), np.ones((7, 2), np.uint8)])
def test_tiny_arrays_give_no_notes(array):
    assert len(mirost.transcribe(array, sample_rate=RATE)) == 0


@pytest.mark.parametrize(
    ("array", "rate", "cause"),
    [
        (np.array([0, np.nan]), RATE, "NaN"),
        (np.zeros(9, complex), RATE, "complex128"),
        (None, RATE, "NoneType"),
        ([[0, 1], [0]], RATE, "differ in length"),
        (np.zeros((2, 3, 4)), RATE, "shape"),
        (np.zeros((513, 900)), RATE, "513 channels"),
        (np.zeros(9), 44.1, "44.1 Hz"),
        (np.zeros(9), 0, "0 Hz"),
        (np.zeros(9), np.nan, "nan Hz"),
        (np.zeros(9), "44100", "give a number"),
        (np.zeros(9), None, "pass sample_rate"),
    ],
)
def test_a_bad_array_is_refused_with_the_cause(array, rate, cause):
    with pytest.raises(mirost.MirostError, match=cause):
        mirost.transcribe(array, sample_rate=rate)
