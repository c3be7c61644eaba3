from pathlib import Path

import numpy as np
import pytest
from mirost_hyperspectral.formats.tables import read_text_library
from mirost_hyperspectral.materials import Materials
from scenes import NAMES, NANOMETRES, braces, reflectance, save_envi, save_library
from scipy.io import savemat

from mirost import MirostError, MirostWarning, RecipeError, Spectra

WANTED = reflectance(NANOMETRES)
ROWS = np.c_[NANOMETRES, WANTED]


def load(*files, unit="nm", attributes=None, **options):
    like = Spectra(WANTED, NANOMETRES, unit, attributes=attributes or {})
    return Materials(files=list(map(Path, files)), **options)(like, None)


def table(header, rows, separator=",", end="\n"):
    return header + "".join(separator.join(map(str, row)) + end for row in rows)


PLOT = "ENVI ASCII Plot File [Mon Jun 07 11:45:37 2021]\nColumn 1: Wavelength\n"
PLOT += "".join(f"Column {n + 2}: {name}~~{n + 1}\n" for n, name in enumerate(NAMES))
TEXTS = {
    "columns": table("nm,leaf,soil,paint\n", ROWS).encode(),
    "descending": table("nm,leaf,soil,paint\n", ROWS[::-1]).encode(),
    "micrometres": table("λ (µm),leaf,soil,paint\n", ROWS / [1000, 1, 1, 1]).encode("utf-8-sig"),
    "German Excel": table("Spektren 2024\r\n\r\nx;leaf;soil;paint\r\n", ROWS, ";", "\r\n;;;\r\n")
    .replace(".", ",")
    .encode("cp1252"),
    "more columns": table(
        "band,wavelength,FWHM (nm),leaf,soil,paint\n",
        np.c_[range(len(ROWS)), NANOMETRES, NANOMETRES * 0 + 8, WANTED],
    ).encode(),
    "remarks, and the wavelengths last": table(
        "leaf,soil,paint,remark,Wavelength\n", [[*row[1:], "dry", row[0]] for row in ROWS]
    ).encode(),
    "rows": table("", np.c_[["Class", *NAMES], ROWS.T]).encode("utf-8-sig"),
    "rows with a total": table(
        "", np.c_[["Class", *NAMES, "Total"], np.c_[ROWS, WANTED.sum(axis=1)].T]
    ).encode(),
    "plot": table(PLOT, ROWS, "   ").encode(),
    "plot from Notepad": table(PLOT, ROWS, " ", "\n\n").replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text(form):
    Path("a.txt").write_bytes(TEXTS[form])
    templates = load("a.txt")
    assert templates.names == NAMES and templates.values == pytest.approx(WANTED)


def test_a_damaged_first_wavelength_in_a_row_is_refused():
    cells = np.c_[["Class", *NAMES], ROWS.T]
    cells[0, 1] = "4OO"
    Path("a.txt").write_text(table("", cells))
    with pytest.raises(MirostError, match="4OO"):
        load("a.txt")


def test_a_material_is_not_taken_for_a_column_of_another_kind():
    names = ["Nontronite", "Wavellite", "Sand at 70 wavelengths"]
    templates = load(save_library("a.csv", NANOMETRES, WANTED, names, label="x"))
    assert templates.names == names and templates.values == pytest.approx(WANTED)


@pytest.mark.parametrize("name", ["a.sli", "a.hdr"])
def test_sli(name):
    fields = {"file_type": "ENVI Spectral Library", "reflectance_scale_factor": 100}
    save_envi(100 * WANTED.T[..., None], "a.sli", ">f8", spectra_names=braces(NAMES), **fields)
    templates = load(name)
    assert templates.names == NAMES and templates.values == pytest.approx(WANTED)
    assert templates.attributes["files"] == [Path("a.hdr"), Path("a.sli")]


def test_a_mat_without_wavelengths_is_matched_band_by_band():
    savemat("a.mat", {"M": np.r_[WANTED[:1], WANTED], "cood": np.array(NAMES, object)})
    templates = load("a.mat", attributes={"stored bands": 71, "kept": np.arange(1, 71)})
    assert templates.names == NAMES and templates.values == pytest.approx(WANTED)
    with pytest.raises(MirostError, match="71 bands do not match the scene's 70"):
        load("a.mat")


def test_a_fine_library_is_blurred_by_the_bands():
    fine, line, band = np.arange(380.0, 1020, 0.5), 4.0, 12 / np.sqrt(8 * np.log(2))
    save_library("a.csv", fine, np.exp(-(((fine - 700) / line) ** 2) / 2), ["line"])
    width = np.hypot(line, band)
    wanted = line / width * np.exp(-(((NANOMETRES - 700) / width) ** 2) / 2)
    found = load("a.csv", attributes={"fwhm": np.full(len(NANOMETRES), 12.0)}).values[:, 0]
    assert found == pytest.approx(wanted, abs=1e-5)


def test_gaps_and_ends_are_not_made_up():
    values = WANTED.copy()
    values[:5, 0], values[30:40, 1] = np.nan, -1.23e34
    with pytest.warns(MirostWarning, match="only 55 of the scene's 70 bands"):
        covered = load(save_library("a.csv", NANOMETRES, values, NAMES)).attributes["covered"]
    assert np.flatnonzero(~covered).tolist() == [*range(5), *range(30, 40)]


def test_zeros_in_the_water_bands_are_gaps_but_a_fall_to_black_is_not():
    values = WANTED.copy()
    values[30:35, 0], values[50:, 1] = 0, np.linspace(0.1, -0.1, 20).clip(0)
    values[0:2, 2] = -0.01
    covered = load(save_library("a.csv", NANOMETRES, values, NAMES)).attributes["covered"]
    assert np.flatnonzero(~covered).tolist() == [0, 1, *range(30, 35)]


def test_names_scales_and_selection():
    save_library("a.csv", NANOMETRES, 10_000 * WANTED[:, :2], ["soil", "soil"])
    save_library("tar.csv", NANOMETRES, WANTED[:, 2], ["Reflectance"])
    templates = load("a.csv", "tar.csv", attributes={"gain": 1e-4}, select=["tar", "soil 2"])
    assert templates.values == pytest.approx(WANTED[:, [2, 1]])
    with pytest.raises(MirostError, match="save them on one scale"):
        load("a.csv", "tar.csv")
    with pytest.raises(RecipeError, match="no 'sand'; select from soil, soil 2"):
        load("a.csv", select=["sand"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("nm,a,b,c\n", ROWS + np.array([1000, 0, 0, 0])), "does not overlap"),
        (table("microns,a,b,c\n", ROWS), "does not overlap"),
        (table("Wavenumber (cm-1),a,b,c\n", ROWS), "in cm-1 and the scene in nm"),
        (table("a,b,c\n", WANTED), "does not start with wavelengths"),
        (table("nm,a\n", ROWS[:, :2] * [1, 0]), "nowhere above 0"),
        (table(PLOT, ROWS[:, :3], " "), "where 4 numbers should be"),
        ("nm,a\n", "holds no spectra"),
    ],
)
def test_a_library_that_cannot_serve(text, words):
    Path("a.csv").write_text(text)
    with pytest.raises(MirostError, match=words):
        load("a.csv")


def test_metadata_with_its_titles_last_is_refused(tmp_path):
    rows = "".join(f"{0.2 + n / 100},{0.4 + n / 50},{400 + 10 * n}\n" for n in range(9))
    text = f"b,a,File Name\n25,25,FOV\nsouth,north,Site\n{rows}"
    (path := tmp_path / "turned.csv").write_text(text)
    with pytest.raises(MirostError, match="last column"):
        read_text_library(path, text)
