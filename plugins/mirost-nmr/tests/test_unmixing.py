from pathlib import Path

import numpy as np
import pytest

import mirost
from mirost.testing import check_stage

PPM = np.linspace(9, 0, 4500)
MOLES = {"ethanol": 0.5, "toluene": 0.3, "acetone": 0.2}
AREAS = np.array([2.5, 2.4, 1.2]) / 6.1


@pytest.fixture
def mixture(save, spectrum):
    return save("mix.csv", PPM, spectrum(PPM, **MOLES))


def solve(path, library, **stages):
    return mirost.unmix(path, recipe={"extends": "nmr", **stages}, library=library)


def test_the_command_writes_area_and_molar_shares(unmix, mixture):
    done = unmix(mixture, "--set", "dictionary.protons=[5, 8, 6]")
    assert (done.returncode, done.stderr) == (0, "")
    assert [row["component"] for row in done.rows] == list(MOLES)
    assert [float(row["proportion"]) for row in done.rows] == pytest.approx(AREAS, abs=1e-3)
    molar = [float(row["molar_share"]) for row in done.rows]
    assert molar == pytest.approx(list(MOLES.values()), abs=1e-3)
    assert float(done.rows[0]["unexplained"]) < 1e-3


@pytest.mark.filterwarnings("error:The library leaves")
@pytest.mark.parametrize("seed", range(4))
def test_moved_broadened_noisy_peaks_on_a_negative_baseline(save, spectrum, library, seed):
    random = np.random.default_rng(seed)
    moles = random.dirichlet([3, 3, 3])
    shifts = dict(zip(MOLES, random.uniform(-0.04, 0.04, 3) + 0.03, strict=True))
    intensity = spectrum(PPM, 0.016, shifts, **dict(zip(MOLES, moles, strict=True)))
    path = save("mix.csv", PPM, intensity - 2 + random.normal(0, 0.05, len(PPM)))
    found = solve(path, library, dictionary={"protons": {"acetone": 6, "toluene": 8, "ethanol": 5}})
    assert found.layers["molar"][:, 0] == pytest.approx(moles, abs=0.01)
    assert found.layers["shift"][:, 0] == pytest.approx(list(shifts.values()), abs=0.002)


@pytest.mark.parametrize("level", [-3, 3])
def test_a_components_baseline_is_no_part_of_its_area(save, spectrum, library, mixture, level):
    noise = np.random.default_rng(0).normal(0, 0.1, len(PPM))
    save("ethanol.csv", PPM, spectrum(PPM, ethanol=1) + level + noise)
    assert solve(mixture, library).values[:, 0] == pytest.approx(AREAS, abs=0.01)


@pytest.mark.filterwarnings("ignore:The library leaves")
def test_what_the_library_lacks_is_unexplained(library, mixture):
    found = solve(mixture, library[::2])
    assert found.values[0, 0] == pytest.approx(AREAS[0], abs=0.005)
    found = solve(mixture, library[:1])
    assert found.layers["unexplained"] == pytest.approx(1 - AREAS[0], abs=0.005)


def test_an_absent_component_gets_nothing(save, spectrum, library):
    path = save("mix.csv", PPM, spectrum(PPM, ethanol=1, toluene=1))
    assert solve(path, library).values[:, 0] == pytest.approx([5 / 13, 8 / 13, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("ppm", "header", "words"),
    [
        (PPM + 100, "", "do not overlap"),
        (PPM * 400, "", "another unit"),
        (PPM * 60, "", "same unit"),
        (PPM * 400, "Frequency (Hz),Intensity", "is in Hz"),
        (PPM, "Wavelength (nm),Absorbance", "give an NMR spectrum in ppm"),
    ],
)
def test_a_library_on_another_axis_is_refused(save, spectrum, mixture, ppm, header, words):
    other = save("other.csv", ppm, spectrum(PPM, ethanol=1), header)
    with pytest.raises(mirost.MirostError, match=words):
        solve(mixture, [other])


def test_peaks_outside_the_mixtures_range_are_warned_of(save, spectrum, library):
    ppm = PPM[PPM < 5]
    with pytest.warns(mirost.MirostWarning, match="toluene.csv .* leaves out 6[23]% of its area"):
        solve(save("mix.csv", ppm, spectrum(ppm, **MOLES)), library)


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ({"dictionary": {"protons": [5, 8]}}, "one count for each"),
        ({"dictionary": {"protons": {"a": 1, "b": 2, "c": 3}}}, "one count for each"),
        ({"unmixer": {"exclude": [-1, 10]}}, "not those to keep"),
        ({"unmixer": {"exclude": [2, 2.25]}}, "no peak of 'acetone'"),
        ({"cost": lambda source, target: source[:, None] - target}, "the unmixer 'entropic'"),
        ({"unmixer": {"reach": 50}}, "over the limit"),
    ],
)
def test_wrong_options_are_refused(library, mixture, stages, words):
    with pytest.raises(mirost.RecipeError, match=words):
        solve(mixture, library, **stages)


def test_flat_spectra_are_refused(save, library, mixture):
    flat = save("flat.csv", PPM, np.full(len(PPM), 2))
    with pytest.raises(mirost.MirostError, match="is flat"):
        solve(flat, library)
    with pytest.raises(mirost.MirostError, match="no peaks"):
        solve(mixture, [flat])


def test_names_stay_text(unmix, mixture, library):
    files = [library[0].rename("=1+1.csv"), library[1].rename("β, $^$.csv")]
    assert [row["component"] for row in unmix(mixture, files=files).rows] == ["'=1+1", "β, $^$"]
    assert unmix(mixture, files=files, output="fit.svg").returncode == 0
    assert "β, $^$" in Path("fit.svg").read_text("utf-8")


def test_no_output_replaces_an_input(unmix, mixture):
    before = Path("ethanol.csv").read_bytes()
    assert unmix(mixture, output="ethanol.csv").returncode == 2
    assert Path("ethanol.csv").read_bytes() == before


def test_the_fitted_curve_follows_the_mixture(library, mixture):
    layers = solve(mixture, library).layers
    assert np.abs(layers["fit"] - layers["mixture"]).sum() < 0.03 * layers["mixture"].sum()


@pytest.mark.parametrize(
    "stage",
    [
        "reader nmr",
        "cost ppm",
        "dictionary compounds",
        "unmixer discard",
        "writer proportions",
        "writer fit",
    ],
)
def test_contracts(stage, library, mixture):
    recipe = {"extends": "nmr", "dictionary": {"files": library}}
    check_stage(*stage.split(), recipe=recipe, source=mixture)


@pytest.mark.parametrize(("shift", "limit"), [(0, 1.3), (0.03, 2.0)])
def test_real_mixtures(shared_data, save, shift, limit):
    errors = []
    for data in map(np.load, sorted(shared_data.glob("*.npz"))):
        library = [save(f"{n}.csv", data["ppm"], one) for n, one in enumerate(data["W"].T)]
        mixture = save("mix.csv", data["ppm"] + shift, data["mix"])
        found = solve(mixture, library, dictionary={"protons": data["protons"].tolist()})
        errors.append(100 * np.abs(found.layers["molar"][:, 0] - data["truth"]).mean())
    assert len(errors) == 7 and np.mean(errors) <= limit
