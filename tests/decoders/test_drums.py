"""Drum hits, from probabilities that are made by hand."""

import numpy as np
import pytest

from mirost.decoders.drums import hits
from mirost.model.inputs import DRUM_KEYS

KICK, SNARE, TOM = 36, 38, 45
HI_HAT, CRASH, RIDE, TAMBOURINE, SHAKER = 42, 49, 51, 54, 70


@pytest.mark.parametrize(
    ("chances", "struck"),
    [
        ({TOM: 0.35}, [TOM]),
        ({KICK: 0.8, TOM: 0.35}, [KICK]),
        ({KICK: 0.8, TOM: 0.5}, [KICK, TOM]),
        ({SNARE: 0.7, TOM: 0.3}, [SNARE]),
        ({SNARE: 0.7, TOM: 0.5}, [TOM]),
        ({KICK: 0.9, SNARE: 0.5}, [KICK, SNARE]),
    ],
)
def test_a_tom_competes_with_the_kick_and_the_snare_at_its_moment(chances, struck):
    frames = np.zeros((30, len(DRUM_KEYS), 2))
    frames[5, DRUM_KEYS.index(KICK)] = 1  # too early to count
    for key, chance in chances.items():
        frames[10, DRUM_KEYS.index(key)] = chance
    found = hits(frames, strictness=1)
    assert found[found[:, 0] == 10, 2].tolist() == struck


def metal_of(strokes):
    """The keys of the metal hits, for strokes that come every ten frames."""
    frames = np.zeros((10 * len(strokes), len(DRUM_KEYS), 2))
    for number, chances in enumerate(strokes):
        for key, chance in chances.items():
            frames[10 * number + 5, DRUM_KEYS.index(key)] = chance
    return [key for key in hits(frames, strictness=1)[:, 2] if key not in (KICK, SNARE, TOM)]


@pytest.mark.parametrize(
    ("usual", "odd", "struck"),
    [
        ({HI_HAT: 0.2, RIDE: 0.6}, {HI_HAT: 0.7, RIDE: 0.1}, 9 * [RIDE]),
        ({HI_HAT: 0.7, RIDE: 0.1}, {HI_HAT: 0.2, RIDE: 0.6}, 9 * [HI_HAT]),
        ({HI_HAT: 0.7}, {HI_HAT: 0.3, TAMBOURINE: 0.9}, 9 * [HI_HAT]),
        ({HI_HAT: 0.2, TAMBOURINE: 0.6}, {HI_HAT: 0.7}, []),
        ({HI_HAT: 0.2, SHAKER: 0.7}, {CRASH: 0.7}, [CRASH]),
    ],
)
def test_a_passage_has_one_timekeeper_and_a_crash_stands_out(usual, odd, struck):
    assert metal_of([*4 * [usual], odd, *4 * [usual]]) == struck


def test_the_timekeeper_changes_where_the_drummer_does():
    assert metal_of(30 * [{HI_HAT: 0.8}] + 30 * [{RIDE: 0.8}]) == 30 * [HI_HAT] + 30 * [RIDE]


def test_the_noise_of_the_snare_does_not_outvote_a_tambourine():
    assert metal_of(8 * [{SNARE: 0.9, HI_HAT: 0.9}, {TAMBOURINE: 0.5}]) == []
