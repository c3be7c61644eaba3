"""A poor fit is put right or warned of, and a good one comes with honest intervals."""

import warnings

import numpy as np
import pytest
from scipy.signal import hilbert

import mirost
from mirost import MirostWarning

pytestmark = pytest.mark.filterwarnings("error::mirost.MirostWarning")

PPM = np.linspace(9, 0, 4500)
MOLES = {"ethanol": 0.5, "toluene": 0.3, "acetone": 0.2}
TRUTH = list(MOLES.values())


@pytest.fixture
def solve(save, library):
    """The layers for one mixture's intensities."""

    def run(intensity, ppm=PPM, files=library, protons=(5, 8, 6), **unmixer):
        recipe = {"extends": "nmr", "unmixer": unmixer}
        recipe["dictionary"] = {"protons": protons and list(protons)}
        found = mirost.unmix(save("mix.csv", ppm, intensity), recipe=recipe, library=files)
        return {name: one[..., 0] for name, one in {"values": found.values, **found.layers}.items()}

    return run


@pytest.mark.parametrize("shift", [0.14, -0.45, 0.9])
def test_a_wrong_reference_is_found_and_reported(solve, spectrum, shift):
    with pytest.warns(MirostWarning, match=f"lies .{abs(shift):.2f} ppm from the library"):
        found = solve(spectrum(PPM - shift, **MOLES))
    assert found["molar"] == pytest.approx(TRUTH, abs=0.005)
    assert found["overall_shift"] == pytest.approx(shift, abs=0.002)


def test_one_peak_is_not_moved_onto_any_other(solve, spectrum, library):
    with pytest.warns(MirostWarning, match="leaves 100% .* the same reference"):
        found = solve(spectrum(PPM, ethanol=1), files=library[2:], protons=None)
    assert found["values"] == pytest.approx([0], abs=1e-3)


def test_a_missing_neighbour_is_not_absorbed(solve, spectrum):
    with pytest.warns(MirostWarning, match="unexplained, at 1.* ppm .* likely missing"):
        found = solve(spectrum(PPM, **MOLES, ether=0.1))
    assert found["unexplained"] == pytest.approx(1 / 7.1, abs=0.01)
    assert found["molar"] == pytest.approx(TRUTH, abs=0.01)
    low, high, share = found["unexplained_ranges"][:2].T
    assert (low + high) / 2 == pytest.approx([1.21, 3.58], abs=0.015)
    assert share == pytest.approx([0.6 / 7.1, 0.4 / 7.1], abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_multiplets_that_move_alone_are_no_missing_compound(solve, spectrum, seed):
    random = np.random.default_rng(seed)
    moves = np.where(PPM > 3, random.uniform(0.04, 0.07), -0.01)
    found = solve(spectrum(PPM - moves, 0.015, **MOLES) + random.normal(0, 0.1, len(PPM)))
    assert found["unexplained"] < 0.015 and found["molar"] == pytest.approx(TRUTH, abs=0.01)


def test_a_solvent_is_named_and_can_be_left_out(solve, spectrum, save):
    wet = spectrum(PPM, **MOLES) + spectrum(PPM, 0.03, water=20)
    with pytest.warns(MirostWarning, match=r"if that is water, .*exclude=\[\[4\."):
        solve(wet)
    save("ethanol.csv", PPM, spectrum(PPM, ethanol=1, water=3))
    with pytest.warns(MirostWarning, match="leaves out 55% of the area of 'ethanol'"):
        found = solve(wet, exclude=[[5, 4.5]])
    assert found["molar"] == pytest.approx(TRUTH, abs=0.003) and found["unexplained"] < 0.003


def test_a_solvent_in_the_library_alone(solve, spectrum, save):
    save("ethanol.csv", PPM, spectrum(PPM, ethanol=1, water=1))
    with pytest.warns(MirostWarning, match="lacks .* near 4.75 ppm in 'ethanol'"):
        found = solve(spectrum(PPM, **MOLES), protons=(7, 8, 6))
    assert found["molar"] == pytest.approx(TRUTH, abs=0.005)


@pytest.mark.parametrize("width", [0.004, 0.016, 0.025])
def test_another_line_width_is_no_missing_compound(solve, spectrum, width):
    assert solve(spectrum(PPM, width, **MOLES))["unexplained"] < 0.01


def test_a_wrong_phase_and_a_curved_baseline(solve, spectrum):
    clean = spectrum(PPM, **MOLES)
    with pytest.warns(MirostWarning, match="correct its phase"):
        solve((hilbert(clean) * np.exp(0.6j)).real)
    with pytest.warns(MirostWarning, match="baseline"):
        solve(clean + 0.5 * np.exp(-(((PPM - 5.5) / 0.9) ** 2)))


def test_intervals_hold_the_truth_under_noise_and_are_not_idle(solve, spectrum):
    random, held, errors, margins = np.random.default_rng(0), [], [], []
    for _ in range(6):
        with warnings.catch_warnings(action="ignore"):  # of the noise
            found = solve(spectrum(PPM, **MOLES) + random.normal(0, 1, len(PPM)), response=0)
        low, high = found["molar_interval"]
        held += [*((low <= TRUTH) & (high >= TRUTH))]
        errors, margins = [*errors, *(found["molar"] - TRUTH)], [*margins, *(high - low) / 2]
    assert np.mean(held) >= 0.85 and np.mean(margins) < 5 * np.std(errors)


def test_the_response_alone_gives_the_closed_form(solve, spectrum, library):
    found = solve(spectrum(PPM, ethanol=1, toluene=1), files=library[:2], protons=(5, 8))
    margin = 1.96 * 0.25 * 0.04 * np.sqrt(2)
    assert found["molar_interval"][:, 0] == pytest.approx([0.5 - margin, 0.5 + margin], abs=1e-3)


def test_twins_get_intervals_that_span_their_sum(solve, spectrum, library, save):
    twin = save("twin.csv", *np.loadtxt(library[0], delimiter=",").T)
    low, high = solve(spectrum(PPM, ethanol=1), files=[library[0], twin], protons=None)["interval"]
    assert (low < 0.05).all() and (high > 0.95).all()


def test_a_raw_mixture_with_a_wrong_reference(shared_data):
    folder = shared_data / "exports" / "raw_metabolites"
    protons = {"alanine": 4, "choline": 13, "creatine": 5, "creatinine": 5, "lactate": 4}
    recipe = {"extends": "nmr", "dictionary": {"protons": protons}}
    with pytest.warns(MirostWarning, match=r"\+0.14 ppm"), pytest.warns(match="water"):
        found = mirost.unmix(folder / "mixture.csv", recipe=recipe, library=folder)
    truth = [0.2240, 0.1457, 0.1253, 0.2028, 0.3022]
    assert found.layers["molar"][:, 0] == pytest.approx(truth, abs=0.02)


@pytest.mark.parametrize(("left_out", "share"), [(2, 0.111), (3, 0.180)])
def test_a_real_mixture_with_a_compound_left_out(shared_data, save, solve, left_out, share):
    data = np.load(shared_data / "exp05.npz")
    ppm, spectra = data["ppm"][::4], np.delete(data["W"][::4], left_out, axis=1)
    files = [save(f"{n}.csv", ppm, one) for n, one in enumerate(spectra.T)]
    with pytest.warns(MirostWarning, match="likely missing"):
        found = solve(data["mix"][::4], ppm, files, protons=None)
    assert found["unexplained"] == pytest.approx(share, abs=0.05)
