import numpy as np
import ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mirost


@given(st.integers(0, 10_000), st.sampled_from([1e-6, 1, 1e6]))
def test_the_transport_divergence_equals_pots(seed, unit):
    random = np.random.default_rng(seed)
    spectrum, model = random.dirichlet(np.full(12, 0.3)), random.dirichlet(np.full(9, 0.3))
    costs = random.random((12, 9))
    found = mirost.transport_divergence(3 * spectrum, 3 * model, costs * unit)
    assert found == pytest.approx(3 * unit * ot.emd2(spectrum, model, costs), rel=1e-6)


def test_many_spectra_meet_one_model_or_as_many():
    random, axis = np.random.default_rng(0), np.arange(8.0)
    spectra, model = random.dirichlet(np.ones(8), 8).T, random.dirichlet(np.ones(8))
    distances = [stats.wasserstein_distance(axis, axis, one, model) for one in spectra.T]
    costs = np.abs(axis[:, None] - axis)
    assert mirost.transport_divergence(spectra, model, costs) == pytest.approx(distances)
    assert mirost.kl_divergence(spectra, model) == pytest.approx(
        stats.entropy(spectra, model[:, None])
    )
    assert mirost.l2_divergence(spectra, spectra + 0.5) == pytest.approx([2**0.5] * 8)


def test_impossible_fits_are_infinite():
    assert mirost.kl_divergence([1, 0], [0, 1]) == np.inf
    assert mirost.transport_divergence([1, 0], [0, 1], np.where(np.eye(2), 0, np.inf)) == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mirost.transport_divergence([1, 1], [1, 2], np.eye(2)), "not 2 and 3"),
        (lambda: mirost.transport_divergence([1, 1], [1, 1], np.eye(3)), "cost matrix"),
        (lambda: mirost.kl_divergence([1, -1], [1, 1]), "not negative"),
        (lambda: mirost.l2_divergence([1, 1], [1, 1, 1]), "cannot be compared"),
    ],
)
def test_bad_arrays_are_refused(call, message):
    with pytest.raises(mirost.MirostError, match=message):
        call()
