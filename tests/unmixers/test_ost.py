import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

import mirost


def problem(seed, frames=9):
    rng = np.random.default_rng(seed)
    return rng.random((40, frames)) ** 4, 100 * rng.random((40, 7)) ** 2


def plainly(spectrum, costs, entropy=0, group=0, rounds=10, noise=None):
    """The paper's definition, for one frame, in float64."""
    targets, offsets = costs.shape[1], 0
    if noise is not None:
        costs = np.c_[costs, np.full(len(costs), noise)]
    for _ in range(rounds if group else 1):
        total = costs + offsets
        plan = softmax(-total / entropy, 1) if entropy else np.eye(len(total.T))[total.argmin(1)]
        shares = spectrum / spectrum.sum() @ plan
        offsets = group / 2 / np.sqrt(shares + 1e-200) * (np.arange(len(shares)) < targets)
    return shares[:targets] * spectrum.sum()


@pytest.mark.parametrize("entropy", [0, 1e-3, 0.3, 10, 1e6])
@pytest.mark.parametrize("group", [0, 3, 100])
@pytest.mark.parametrize("noise", [None, 8])
@pytest.mark.parametrize("order", ["C", "F"])
def test_every_variant_equals_its_definition(entropy, group, noise, order):
    spectra, costs = problem(0)
    options = {"entropy": entropy, "group": group, "noise": noise}
    wanted = np.array([plainly(spectrum, costs, **options) for spectrum in spectra.T]).T
    found = mirost.ost(np.array(spectra, order=order), costs, **options)
    assert found.dtype == np.float32
    np.testing.assert_allclose(found, wanted, atol=2e-3)


@pytest.mark.filterwarnings("error")
@given(st.integers(0, 99), st.sampled_from([0, 1e-300, 1e-9, 1, 1e9, 1e300]), st.booleans())
def test_mass_is_kept_at_any_entropy_and_silence_stays_silent(seed, entropy, grouped):
    spectra, costs = problem(seed, 300)
    spectra[:, 3], spectra[:, 4] = 0, 1e-25
    costs[::3, 2] = np.inf
    found = mirost.ost(spectra, costs, entropy=entropy, group=20 * grouped)
    np.testing.assert_allclose(found.sum(axis=0), spectra.sum(axis=0), rtol=1e-4, atol=1e-24)
    assert not found[:, 3].any()


def test_the_noise_target_takes_what_is_dearer_than_it():
    spectra = mirost.Spectra(np.array([[1.0], [2.0]]), np.array([440.0, 600.0]), "Hz")
    stages = {"dictionary": {"lowest": 69, "highest": 69}, "unmixer": {"entropy": 0, "noise": 50}}
    found = mirost.unmix(spectra, recipe={"extends": "ost", **stages})
    assert (found.values.item(), found.layers["noise"].item()) == (1, 2)


def test_the_single_pass_over_long_rows_equals_the_product():
    spectra, costs = problem(3, 1500)
    np.testing.assert_allclose(
        mirost.ost(spectra, costs), np.eye(7)[costs.argmin(1)].T @ spectra, 1e-5
    )


def test_one_spectrum_gives_one_vector():
    spectra, costs = problem(1)
    np.testing.assert_allclose(
        mirost.ost(spectra[:, 0], costs), plainly(spectra[:, 0], costs), 1e-5
    )


@pytest.mark.parametrize("value", [np.nan, np.inf, -100])
def test_spectra_that_are_no_mass_are_refused(value):
    spectra, costs = problem(2)
    spectra[5, 5] = value
    with pytest.raises(mirost.MirostError, match="finite and not negative"):
        mirost.ost(spectra, costs)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("bins", [1, 97])
def test_many_spectra_are_summed_in_either_layout(order, bins):
    random = np.random.default_rng(0)
    spectra, costs = random.random((bins, 5000)).copy(order), random.random((bins, 40))
    costs[:, 7] = 2  # a target that gets nothing
    expected = np.zeros((40, 5000))
    np.add.at(expected, costs.argmin(axis=1), spectra)
    np.testing.assert_allclose(mirost.ost(spectra, costs), expected, rtol=1e-5)
