import numpy as np
import pytest

import mirost
from mirost.dictionaries.dirac import Dirac
from mirost.dictionaries.harmonic import Harmonic

AXIS = np.arange(5.0, 2000, 5)
LIKE = mirost.Spectra(np.ones((len(AXIS), 1)), AXIS, "Hz")


@pytest.mark.parametrize("width", [2, 60])
def test_a_template_is_the_sum_of_its_peaks(width):
    templates = Harmonic(lowest=33, highest=57, width=width, damping=0.4)(LIKE, None)
    for column, hertz in ((0, 55), (-1, 220)):
        peaks = sum(
            np.exp(-0.4 * (q - 1) - (AXIS - q * hertz) ** 2 / (2 * width**2)) for q in range(1, 99)
        )
        assert templates.values[:, column] == pytest.approx(peaks / peaks.sum())
    assert (templates.names[0], templates.positions[-1]) == ("A1", 220)


def test_a_dirac_lies_in_the_nearest_bin():
    templates = Dirac(lowest=69, highest=69, tuning=443)(LIKE, None)
    assert AXIS @ templates.values == [445] and templates.positions == [443]


def test_a_note_above_the_axis_is_named():
    with pytest.raises(mirost.RecipeError, match="C8 is empty"):
        Harmonic(lowest=108)(LIKE, None)
