import numpy as np
import pytest
from mirost_hyperspectral.cost import Wavelength
from mirost_hyperspectral.least_squares import nonnegative, on_simplex
from scenes import ABUNDANCES, NAMES, NANOMETRES, cube, reflectance, save_envi, save_library
from scipy.optimize import lsq_linear, minimize

from mirost import MirostError, MirostWarning
from mirost.testing import check_stage


@pytest.mark.parametrize("seed", range(5))
def test_the_solvers_agree_with_general_optimisers(seed):
    random = np.random.default_rng(seed)
    templates, pixel = random.random((20, 5)), random.normal(0.3, 0.5, 20)
    bounded = lsq_linear(templates, pixel, (0, np.inf), "bvls").x
    assert nonnegative(templates, pixel[:, None])[:, 0] == pytest.approx(bounded, abs=1e-8)
    constrained = minimize(
        lambda shares: np.sum((templates @ shares - pixel) ** 2),
        np.full(5, 0.2),
        bounds=[(0, 1)] * 5,
        constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1},
        tol=1e-12,
    )
    assert on_simplex(templates, pixel[:, None])[:, 0] == pytest.approx(constrained.x, abs=1e-5)


@pytest.mark.parametrize(
    ("unmixer", "error"),
    [("recalibrated", 3e-3), ("nnls", 3e-3), ("fcls", 3e-3), ("transport", 0.1)],
)
def test_known_abundances(unmix, unmixer, error):
    found = unmix(save_envi(cube()), unmixer=unmixer)
    assert found.names == NAMES and found.values == pytest.approx(ABUNDANCES, abs=error)


@pytest.mark.parametrize("shift", [-32, -5, 13.5, 32])
def test_a_shift_is_found_and_undone(unmix, shift):
    noise = np.random.default_rng(0).normal(0, 1e-3, cube().shape)
    scene = save_envi(0.6 * cube(shift) + noise)
    with pytest.warns(MirostWarning, match=r"moved by [-+]\d.\d bands"):
        found = unmix(scene)
    assert found.layers["shift"] == pytest.approx(shift, abs=0.2)
    assert found.values == pytest.approx(ABUNDANCES, abs=0.01)
    assert np.median(found.layers["residual"]) == pytest.approx(1e-3, rel=0.15)
    assert np.abs(unmix(scene, unmixer="nnls").values - ABUNDANCES).max() > 0.01


def test_a_library_that_lacks_a_material_does_not_pass_for_a_shift(unmix):
    assert not unmix(save_envi(cube()), dictionary={"select": ["leaf"]}).layers["shift"].any()


@pytest.mark.parametrize("unmixer", ["recalibrated", "fcls"])
def test_each_pixel_is_fitted_on_the_bands_it_has(unmix, unmixer):
    values = cube()
    values[0, 0], values[0, 1], values[0, 2, 10:20], values[..., 50] = 0, -9999, np.nan, np.nan
    found = unmix(save_envi(values, data_ignore_value=-9999), unmixer=unmixer)
    assert np.isnan(found.values[:, :2]).all() and np.isnan(found.layers["residual"][:2]).all()
    assert found.values[:, 2:] == pytest.approx(ABUNDANCES[:, 2:], abs=3e-3)


def test_equal_spectra_do_not_share_at_random(unmix):
    twins = save_library("a.csv", NANOMETRES, reflectance(NANOMETRES)[:, [0, 1, 2, 0]], "abcd")
    with pytest.warns(MirostWarning, match="'d' equals 'a'"):
        found = unmix(save_envi(cube()), twins)
    assert found.values == pytest.approx(np.r_[ABUNDANCES, ABUNDANCES[:1] * 0], abs=1e-4)


def test_fcls_needs_one_scale(unmix):
    percent = save_library("a.csv", NANOMETRES, 100 * reflectance(NANOMETRES), NAMES)
    with pytest.raises(MirostError, match="times as bright"):
        unmix(save_envi(cube()), percent, unmixer="fcls")
    found = unmix("scene.hdr", percent, unmixer="fcls", dictionary={"scale": 100})
    assert found.values == pytest.approx(ABUNDANCES, abs=1e-4)


def test_the_cost():
    axis, target = np.array([400.0, 410, 420, 500]), np.array([420.0])
    assert Wavelength()(axis, target)[:, 0].tolist() == [4, 1, 0, 64]
    assert Wavelength(power=1, measure="axis")(axis, target)[:, 0].tolist() == [20, 10, 0, 80]


@pytest.mark.parametrize(
    "stage",
    [
        "reader scene",
        "cost wavelength",
        "dictionary materials",
        *(f"unmixer {name}" for name in ("recalibrated", "nnls", "fcls", "transport")),
        "writer maps",
    ],
)
def test_contracts(stage, library):
    recipe = {"extends": "hyperspectral", "dictionary": {"files": [library]}}
    recipe["writer"] = {"overview": False}
    check_stage(*stage.split(), recipe=recipe, source=save_envi(cube()))


@pytest.mark.filterwarnings("ignore::mirost.MirostWarning")
@pytest.mark.parametrize("bands", [-4, -2, 0, 1, 2, 3, 4])
def test_the_areas_of_real_targets_under_a_wrong_header(shared_data, unmix, bands):
    library = shared_data / "hysu" / "DLR_HySU_HS_library_ASCII.txt"
    np.savetxt("bands.txt", np.loadtxt(library, skiprows=9)[:, 0] + bands * 0.003622)
    found = unmix(shared_data / "hysu" / "Large.hdr", library, reader={"wavelengths": "bands.txt"})
    assert np.abs(found.values[:5].sum(axis=1) / 18.37 - 1).mean() <= 0.05
