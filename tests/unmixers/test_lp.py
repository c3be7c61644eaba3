import numpy as np
import ot
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import mirost
from mirost.costs.harmonic import Harmonic


@given(st.integers(0, 10_000))
def test_ost_equals_lp_ot_on_diracs(seed):
    random = np.random.default_rng(seed)
    axis = np.sort(random.uniform(50, 2000, 30))
    notes, spectra = random.choice(30, 5, replace=False), random.random((30, 2))
    costs = Harmonic()(axis, axis)
    exact = mirost.lp_ot(spectra, np.eye(30)[:, notes], costs)
    assert exact == pytest.approx(mirost.ost(spectra, costs[:, notes]), abs=1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_no_mixture_is_cheaper_by_pot(unit):
    random = np.random.default_rng(0)
    spectrum, templates = random.dirichlet(np.ones(15)), random.dirichlet(np.ones(11), 2).T
    costs = random.random((15, 11))
    prices = [ot.emd2(spectrum, templates @ [a, 1 - a], costs) for a in np.linspace(0, 1, 201)]
    found = mirost.lp_ot(spectrum, templates, costs * unit)
    assert ot.emd2(spectrum, templates @ found, costs) <= min(prices) + 1e-9


def test_infinite_costs_forbid_moves():
    stay = np.where(np.eye(2), 0, np.inf)
    assert mirost.lp_ot([1, 3], np.eye(2), stay) == pytest.approx([1, 3])
    with pytest.raises(mirost.MirostError, match="forbids"):
        mirost.lp_ot([1, 3], np.ones((2, 1)), stay)


def test_a_large_problem_is_refused_with_its_size_and_the_alternative():
    with pytest.raises(mirost.MirostError, match=r"1 x 4,000,003 unknowns.*entropic"):
        mirost.lp_ot(np.ones(2000), np.ones((2000, 3)), np.zeros((2000, 2000)))


def test_a_long_recording_is_refused(run, tmp_path):
    soundfile.write(tmp_path / "long.wav", np.full(8000 * 60, 0.1), 8000)
    result = run("unmix", tmp_path / "long.wav", "--recipe", "ot_h", "-o", tmp_path / "out.h5")
    assert result.exit_code == 1
    assert "1,290 x" in result.stderr and "'entropic'" in result.stderr
