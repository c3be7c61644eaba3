"""An unaccompanied singer's own tuning and key."""

import numpy as np
import pytest

from mirost.decoders.intonation import STEPS, meant

TUNE = np.array([60, 62, 64, 65, 67, 69, 71, 72, 71, 67, 64, 65, 62, 59, 60] * 6)


def read(sung):
    """What is heard by a model that knows only standard tuning, and what is made of that."""
    heard = np.rint(sung)
    votes = np.exp(-0.5 * ((heard[:, None] + STEPS - sung[:, None]) / 0.35) ** 2)
    return heard, meant(heard, votes, sung, np.ones(len(sung)))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("tuning", [-0.42, 0.32])
def test_a_singer_who_is_out_of_tune_throughout_means_the_same_notes(tuning, seed):
    heard, corrected = read(TUNE + tuning + np.random.default_rng(seed).normal(0, 0.17, len(TUNE)))
    assert np.sum(corrected != TUNE) < np.sum(heard != TUNE) / 4


@pytest.mark.parametrize("seed", range(5))
def test_notes_outside_any_key_stay_if_they_are_in_tune(seed):
    rng = np.random.default_rng(seed)
    notes = rng.integers(50, 75, rng.integers(1, 150))
    _, corrected = read(notes + rng.uniform(-0.2, 0.2, len(notes)))
    np.testing.assert_array_equal(corrected, notes)
