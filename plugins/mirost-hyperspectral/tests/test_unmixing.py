import warnings
from pathlib import Path

import numpy as np
import pytest
from mirost_hyperspectral.cost import Wavelength
from mirost_hyperspectral.least_squares import nonnegative, on_simplex
from scenes import ABUNDANCES, NAMES, NANOMETRES, cube, reflectance, save_envi, save_library
from scipy.optimize import lsq_linear, minimize, nnls

import mirost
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


@pytest.mark.parametrize(("seed", "bands", "noise"), [(0, 120, 1e-3), (1, 9, 1e-3), (2, 70, 0)])
def test_a_large_library_is_solved_as_scipy_solves_it(seed, bands, noise):
    random, x = np.random.default_rng(seed), np.linspace(0, 1, bands)[:, None, None]
    dips = np.exp(-(((x - random.random((4, 300))) / random.uniform(0.03, 0.3, (4, 300))) ** 2))
    templates = 1e4 * (np.prod(1 - dips / 2, axis=1) + random.normal(0, noise, (bands, 300)))
    pixels = templates[:, :12].reshape(bands, 4, 3) @ [0.5, 0.3, 0.2] + random.normal(
        0, 50, (bands, 4)
    )
    pixels = np.c_[pixels, templates[:, 7], -pixels[:, 0]]
    found = nonnegative(templates, pixels)
    best = [nnls(templates, pixel, maxiter=10_000)[1] for pixel in pixels.T]
    assert found.min() >= 0
    assert np.linalg.norm(pixels - templates @ found, axis=0) == pytest.approx(best, 1e-5, 0.01)
    shares = on_simplex(templates, pixels[:, :2])
    used = np.flatnonzero(shares.any(axis=1))
    some = np.union1d(used, range(100))
    exact = templates[:, some] @ on_simplex(templates[:, some], pixels[:, :2])
    assert templates @ shares == pytest.approx(exact, abs=2)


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
    with warnings.catch_warnings(action="ignore"):
        assert np.abs(unmix(scene, unmixer="nnls").values - ABUNDANCES).max() > 0.01


@pytest.mark.filterwarnings("ignore:The library fits")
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


@pytest.mark.parametrize(
    "classes", [True, {"plants": "LEAF*", "soil": ["soil_1", "soil_2"]}, "classes.csv"]
)
def test_abundances_by_class(unmix, classes):
    Path("classes.csv").write_text("name;site;class\nleaf;x;plants\nsoil_1;y;soil\nsoil_2;z;soil\n")
    names = ["leaf", "soil_1", "soil_2"]
    library = save_library("a.csv", NANOMETRES, reflectance(NANOMETRES), names)
    found = unmix(save_envi(cube()), library, dictionary={"classes": classes})
    assert found.names == ["leaf" if classes is True else "plants", "soil"]
    assert found.values == pytest.approx(np.array([ABUNDANCES[0], 1 - ABUNDANCES[0]]), abs=1e-4)


@pytest.mark.parametrize(
    ("classes", "words"),
    [
        ({"a": "sand"}, "no 'sand'"),
        ({"a": "*l*", "b": "soil"}, "in the classes 'a' and 'b'"),
        ("classes.csv", "no class for 'paint'"),
    ],
)
def test_classes_that_do_not_fit(unmix, classes, words):
    Path("classes.csv").write_text("leaf,a\nsoil,b\n")
    with pytest.raises(MirostError, match=words):
        unmix(save_envi(cube()), dictionary={"classes": classes})


def test_endmembers_are_found_in_any_block_and_saved_as_a_library(unmix, monkeypatch):
    monkeypatch.setattr("mirost_hyperspectral.scene._BLOCK", 1)
    values, pure = cube(), reflectance(NANOMETRES)
    values[4, 4:] = pure.T
    scene = save_envi(values + np.random.default_rng(0).normal(0, 5e-4, values.shape))
    with pytest.warns(MirostWarning, match="hold 3 materials"):
        found = unmix(scene, (), dictionary="endmembers")
    order = np.argsort(pure.mean(axis=0))
    assert found.values[:, :-3] == pytest.approx(ABUNDANCES[order, :-3], abs=5e-3)
    mirost.save(found, "a.h5", recipe={"writer": {"name": "maps", "overview": False}})
    assert unmix(scene, "a_endmembers.csv").values == pytest.approx(found.values, abs=1e-4)


def spoilt(kind):
    values = cube(32 if kind == "shift" else 0)
    if kind == "bands":
        values[..., 40:44] += np.random.default_rng(0).uniform(0.2, 0.8, (5, 7, 4))
    if kind == "noise":
        values += np.random.default_rng(0).normal(0, 0.06, values.shape)
    if kind == "radiance":
        values *= np.exp((500 - NANOMETRES) / 200) * (1 - 0.5 * (abs(NANOMETRES - 762) < 8))
    if kind == "stranger":
        values[:2] += 0.3 * np.exp(-(((NANOMETRES - 620) / 40) ** 2))
    return values * (0.3 if kind == "shade" else 1)


@pytest.mark.parametrize(
    ("kind", "unmixer", "words"),
    [
        ("bands", "nnls", r"reader.exclude=\[\[732, 772\]\]"),
        ("shift", "nnls", "seem shifted"),
        ("noise", "nnls", "is noisy"),
        ("radiance", "nnls", "as radiance does"),
        ("stranger", "recalibrated", "fits 40% of the pixels poorly.* lacks some"),
        ("shade", "fcls", "brighter or darker"),
    ],
)
def test_a_poor_fit_is_warned_of_with_its_cause(unmix, kind, unmixer, words):
    with pytest.warns(MirostWarning, match=words):
        unmix(save_envi(spoilt(kind)), unmixer=unmixer)


@pytest.mark.filterwarnings("ignore:.*in every pixel of 41 bands")
@pytest.mark.parametrize(
    "scene",
    ["envi/emit20250324t221005_jpl_unmix_ex", "exports/emit_no_bbl.hdr", "exports/emit_l2a_rfl.nc"],
)
def test_emit_in_any_form_and_a_library_with_zeros(shared_data, unmix, scene):
    found = unmix(shared_data / scene, shared_data / "envi" / "basic_endmember_library.csv")
    assert len(found.attributes["kept"]) == 244
    assert found.values.mean(axis=1) == pytest.approx([0.133, 0.212, 0.31, 0.201, 0.144], abs=1e-3)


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
        "dictionary endmembers",
        *(f"unmixer {name}" for name in ("recalibrated", "nnls", "fcls", "transport")),
        "writer maps",
    ],
)
def test_contracts(stage, library):
    recipe = {"extends": "hyperspectral", "dictionary": {"files": [library]}}
    if stage == "dictionary endmembers":
        recipe["dictionary"] = {"name": "endmembers", "count": 3}
    recipe["writer"] = {"overview": False}
    check_stage(*stage.split(), recipe=recipe, source=save_envi(cube()))


@pytest.mark.filterwarnings("ignore::mirost.MirostWarning")
@pytest.mark.parametrize("bands", [-4, -2, 0, 1, 2, 3, 4])
def test_the_areas_of_real_targets_under_a_wrong_header(shared_data, unmix, bands):
    library = shared_data / "hysu" / "DLR_HySU_HS_library_ASCII.txt"
    np.savetxt("bands.txt", np.loadtxt(library, skiprows=9)[:, 0] + bands * 0.003622)
    found = unmix(shared_data / "hysu" / "Large.hdr", library, reader={"wavelengths": "bands.txt"})
    assert np.abs(found.values[:5].sum(axis=1) / 18.37 - 1).mean() <= 0.05
