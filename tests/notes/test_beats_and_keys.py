import numpy as np
import pytest

from mirost import Beats, Key, Metre, MirostError


def test_seconds_and_quarters_are_inverse_also_beyond_the_ends():
    beats = Beats([1, 1.5, 2.5, 3], [2, 1, 2, 1], "6/8")
    assert beats.to_quarters([0.5, 1.5, 2, 3.5]).tolist() == [-3, 0, 0.75, 4.5]
    seconds = np.linspace(-5, 9, 50)
    assert beats.to_seconds(beats.to_quarters(seconds)) == pytest.approx(seconds)


def test_bars_have_a_pickup_odd_lengths_and_go_on_after_the_last_beat():
    beats = Beats(np.arange(7), [3, 1, 2, 3, 1, 2, 1], "3/4")
    bars = [(bar.position, str(bar.metre)) for bar in beats.bars(-1, 9)]
    assert bars == [(-3, "3/4"), (0, "3/4"), (3, "2/4"), (5, "3/4"), (8, "3/4")]


def test_the_tempo_ignores_a_pause():
    assert Beats([0, 0.5, 1, 1.5, 5, 5.5], [1, 2] * 3).tempo == 120


@pytest.mark.parametrize("time", [[1], [1, 1], [2, 1], [0, np.nan]])
def test_impossible_beats_are_refused(time):
    with pytest.raises(MirostError):
        Beats(time, [1] * len(time))


def test_the_beats_of_metres():
    counts = {"C": 4, "cut": 2, "3/8": 3, "6/8": 2, "6/4": 2, "9/8": 3, "12/8": 4, "7/8": 7}
    assert {name: Metre.parse(name).beats for name in counts} == counts


def test_every_key_is_read_back_from_its_name():
    keys = [Key(sharps, minor) for sharps in range(-7, 8) for minor in (False, True)]
    assert [Key.parse(str(key)) for key in keys] == keys
    assert [Key.parse(name) for name in ("bb", "Bm", "D#")] == [Key(-2), Key(2, True), Key(-3)]
