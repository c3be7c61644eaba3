import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mirost
from mirost.costs.harmonic import Harmonic
from mirost.costs.learned import Learned
from mirost.costs.quadratic import Quadratic

SPECTRA = mirost.Spectra(np.array([[1.0], [2.0], [4.0]]), np.array([100.0, 200.0, 300.0]), "Hz")


def unmix(cost):
    dictionary, unmixer = {"lowest": 60, "highest": 61}, {"entropy": 0}
    recipe = {"extends": "ost", "cost": cost, "dictionary": dictionary, "unmixer": unmixer}
    return mirost.unmix(SPECTRA, recipe=recipe).values[:, 0].tolist()


def test_the_quadratic_cost():
    source, target = np.array([220.0, 443.0]), np.array([440.0])
    assert Quadratic()(source, target)[:, 0].tolist() == [220**2, 9]
    assert Quadratic(scale="cents")(source, target)[0, 0] == pytest.approx(1200**2)


@pytest.mark.parametrize("scale", ["linear", "cents"])
@pytest.mark.parametrize("penalty", ["linear", "constant"])
@given(st.sampled_from([0, 0.1, 30, 1e3, 1e5, 1e8]), st.integers(0, 99))
def test_the_harmonic_cost_is_the_minimum_over_all_multiples(scale, penalty, epsilon, seed):
    rng = np.random.default_rng(seed)
    source, target = np.exp(rng.uniform(2, 9, 12)), np.exp(rng.uniform(3, 8, 5))

    def price(f, nu, q):
        distance = f - q * nu if scale == "linear" else 1200 * math.log2(f / (q * nu))
        return distance**2 + (q > 1) * epsilon * (q if penalty == "linear" else 1)

    wanted = [
        [min(price(f, nu, q) for q in range(1, math.ceil(f / nu) + 1)) for nu in target]
        for f in source
    ]
    found = Harmonic(epsilon=epsilon, penalty=penalty, scale=scale)(source, target)
    np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-9)


def test_the_learned_cost_is_cheap_at_harmonics_and_the_same_for_every_note():
    cost = Learned()
    multiples = np.array([1, 2, 3, 1.3, 2.4, 0.7])
    low, high = (cost(hertz * multiples, np.array([hertz]))[:, 0] for hertz in (110.0, 523.0))
    np.testing.assert_allclose(low, high)
    assert low[:3].max() < low[3:].min()


@pytest.mark.parametrize("name", ["costs.npy", "costs.csv"])
def test_a_matrix_from_a_file(tmp_path, name):
    costs, path = np.array([[0, 1], [1.5, 0], [0, np.inf]]), tmp_path / name
    np.save(path, costs) if name.endswith("npy") else np.savetxt(path, costs, delimiter=",")
    assert unmix({"name": "matrix", "file": path}) == [5, 2]


def test_a_pickled_matrix_is_refused(tmp_path):
    np.save(tmp_path / "costs.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(mirost.RecipeError, match=r"costs\.npy is not"):
        unmix({"name": "matrix", "file": tmp_path / "costs.npy"})


def test_any_callable_is_a_cost():
    assert unmix(lambda source, target: np.abs(source[:, None] - target)) == [3, 4]


def test_a_wrong_shape_or_a_nan_is_refused_by_name():
    def turned(source, target):
        return np.zeros((len(target), len(source)))

    def holed(source, target):
        return np.full((len(source), len(target)), np.nan)

    with pytest.raises(mirost.MirostError, match=r"'turned'.*\(2, 3\).*\(3, 2\)"):
        unmix(turned)
    with pytest.raises(mirost.MirostError, match="'holed' is NaN"):
        unmix(holed)
