import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mirost import Spectra
from mirost.core.data import join
from mirost.core.streams.blocks import frame, with_context
from mirost.core.streams.threads import ordered_map, read_ahead

small = st.integers(1, 12)


@given(st.lists(st.integers(0, 40), max_size=8), small, small, small)
def test_frames_do_not_depend_on_pieces_or_blocks(lengths, size, hop, block):
    signal = np.arange(1, sum(lengths) + 1, dtype=np.float32)
    pieces = np.split(signal, np.cumsum(lengths)[:-1]) if lengths else []
    frames = np.concatenate(list(frame(pieces, size, hop, size // 2, block)))
    padded = np.pad(signal, (size // 2, size))
    wanted = [padded[start : start + size] for start in range(0, len(signal) + 1, hop)]
    np.testing.assert_array_equal(frames, wanted)


@given(st.lists(small, min_size=1, max_size=6), st.integers(0, 15), st.integers(0, 15))
def test_each_sample_is_in_the_middle_of_one_window(lengths, before, after):
    values = np.arange(1.0, sum(lengths) + 1)
    whole = Spectra(values[None], np.ones(1), "Hz", times=values, layers={"twice": 2 * values})
    edges = np.r_[0, np.cumsum(lengths)]
    blocks = (whole[start : start + n] for start, n in zip(edges, lengths, strict=False))
    windows = list(with_context(blocks, before, after))
    middles = [window[before : len(window) - after] for window in windows]
    np.testing.assert_array_equal(join(middles).times, values)
    padded = np.pad(values, (before, after))
    for window, middle in zip(windows, middles, strict=True):
        wanted = padded[int(middle.times[0]) - 1 :][: len(window)]
        np.testing.assert_array_equal(window.values[0], wanted)
        np.testing.assert_array_equal(window.layers["twice"], 2 * wanted)


@pytest.mark.parametrize("jobs", [1, 3])
def test_threads_keep_the_order_and_read_only_a_little_ahead(jobs):
    drawn = []
    results = ordered_map(abs, read_ahead((drawn.append(n) or -n for n in range(99)), 4), jobs)
    assert next(results) == 0
    assert len(drawn) < 10
    assert list(results) == list(range(1, 99))


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(ordered_map(abs, read_ahead((1 / n for n in (2, 1, 0)), 2), 2))
