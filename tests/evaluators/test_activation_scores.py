import numpy as np
import pytest

from mirost import Activations, MirostError, Notes
from mirost.evaluators import L1, Oracle

# In the four frames: C4; C4 and D4; nothing; and a note that is not a target.
TRUTH = Notes([(0, 2, 60), (1, 2, 62), (3, 4, 90)])


def activations(values, names=("C4", "D4", "E4")):
    return Activations(np.array(values, float), names, times=np.arange(len(values[0]), dtype=float))


def test_the_oracle_keeps_as_many_as_sound():
    found = activations([[5, 9, 1, 1], [4, 1, 1, 0], [0, 2, 1, 0]])
    assert set(Oracle()(TRUTH, found).values()) == {2 / 4}


def test_silence_is_never_a_note():
    assert set(Oracle()(TRUTH, activations(np.zeros((3, 4)))).values()) == {0}
    half = Oracle()(TRUTH, activations([[1, 1, 0, 0], [0] * 4, [0] * 4]))
    assert (half["oracle_precision"], half["oracle_recall"]) == (1, 0.5)


def test_l1_against_notes():
    found = activations([[5, 3, 1, 1], [0, 1, 1, 0], [0, 0, 1, 0]])
    assert L1()(TRUTH, found) == {"l1_error": pytest.approx((0 + 0.5 + 2) / 3)}


def test_l1_matches_targets_by_name_at_any_scale():
    truth = activations([[1, 0], [3, 2]], ("sand", "clay"))
    assert L1()(truth, activations([[30, 1], [10, 0]], ("clay", "sand"))) == {"l1_error": 0}
    assert L1()(truth, activations([[1, 1]], ("clay",))) == {"l1_error": 0.25}
    with pytest.raises(MirostError, match="2 samples and the estimate 1"):
        L1()(truth, activations([[1]], ("clay",)))
