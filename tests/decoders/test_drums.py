"""Drum hits, from probabilities that are made by hand."""

import numpy as np
import pytest

from mirost.decoders.drums import hits
from mirost.model.inputs import DRUM_KEYS

KICK, SNARE, TOM = 36, 38, 45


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
