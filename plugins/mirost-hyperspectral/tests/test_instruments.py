"""Field spectrometers' files and the public libraries, singly and in folders."""

import struct
from pathlib import Path

import numpy as np
import pytest
from mirost_hyperspectral.formats.libraries import read_library
from scenes import ABUNDANCES, cube, reflectance, save_envi

from mirost import MirostError, MirostWarning

FINE = np.arange(350.0, 1051, 2)
LEAF, SOIL, PAINT = reflectance(FINE).T
PANEL = 1e4 * np.exp(-FINE / 900)


def rows(*columns, separator="\t"):
    return "".join(separator.join(f"{x:.7g}" for x in row) + "\r\n" for row in np.c_[columns])


def sig(values):
    head = "/*** Spectra Vista SIG Data ***/\r\nname= a.sig\r\ntemp= 31.2, -5.0\r\ndata= \r\n"
    return (head + rows(FINE, PANEL, PANEL * values, 100 * values, separator="  ")).encode()


def sed(titles, *columns):
    head = f"Comment: \r\nVersion: 2.3\r\nColumns [4]:\r\nData:\r\n{titles}\r\n"
    return (head + rows(*columns)).encode()


def asd(values, mark=b"as7", kind=1, panel=PANEL, note=b"panel"):
    head = bytearray(mark.ljust(484, b"\0"))
    head[186] = kind
    struct.pack_into("<ffB4xH", head, 191, 350, 2, 2, len(FINE))
    if panel is None:
        return bytes(head) + values.tobytes()
    between = struct.pack("<H16xH", 0xFFFF * panel.any(), len(note)) + note
    return bytes(head) + (values * PANEL).tobytes() + between + panel.tobytes() + bytes(50)


def ecostress(values, unit="Reflectance (percent)", nanometres=FINE):
    head = "Name: Old  leaf\nType: Vegetation\nDescription: 3 leaves,\n2 cm wide\nFirst Column: X\n"
    head += (
        f"X Units: Wavelength (micrometers)\nY Units:{unit}\nNumber of X Values: {len(FINE)}\n\n"
    )
    return (head + rows(nanometres[::-1] / 1000, 100 * values[::-1])).encode()


def usgs(title, values):
    return (f" splib07a Record=7: {title}\n" + rows(values)).encode()


def save(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)
    return Path(name)


FILES = {
    "a.sig": sig(LEAF),
    "german.sig": sig(LEAF).replace(b".", b","),
    "a.sed": sed("Wvl\tRad. (Ref.)\tRad. (Target)\tTgt./Ref. %", FINE, PANEL, PANEL, 100 * LEAF),
    "fraction.sed": sed("Chan.#\tWvl\tReflect. [1.0]", FINE * 0, FINE, LEAF),
    "counts.sed": sed("Wvl\tNorm. DN (Ref.)\tNorm. DN (Target)", FINE, PANEL, PANEL * LEAF),
    "sed.csv": sed("Wvl\tReflect. %", FINE, 100 * LEAF).replace(b"\t", b","),
    "a.asd": asd(LEAF),
    "raw.asd": asd(LEAF, b"as8", kind=0, note=b""),
    "old.001": asd(LEAF, b"ASD", panel=None),
    "a.spectrum.txt": ecostress(LEAF),
}


@pytest.mark.parametrize("name", FILES)
def test_one_reflectance_from_each_file(name):
    library = read_library(save({name: FILES[name]}))
    order = np.argsort(library.bands.centres)
    assert len(library.names) == 1 and library.bands.centres[order] == pytest.approx(FINE)
    assert library.values[order, 0] == pytest.approx(LEAF, abs=1e-6)


BAD = {
    "dark.asd": (asd(LEAF, kind=0, panel=0 * PANEL), "without a white reference"),
    "short.asd": (asd(LEAF)[:4000], "cut short"),
    "radiance.sed": (sed("Wvl\tRad. (Target)", FINE, PANEL), "without a white reference"),
    "bare.sed": (rows(FINE, PANEL, PANEL, LEAF).encode(), "lacks its instrument's header"),
    "torn.sig": (sig(LEAF) + b"1052  3\r\n", "line 356, has '1052 3'"),
    "clear.txt": (ecostress(LEAF, "Transmittance (percent)"), "not reflectance"),
    "half.txt": (b"\n".join(ecostress(LEAF).split(b"\n")[:109]), "100 of its 351 rows"),
    "alone.txt": (usgs("Leaf L1  ASDFRa AREF", LEAF), "no wavelengths; put the one"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_file_without_a_reflectance(name):
    with pytest.raises(MirostError, match=BAD[name][1]):
        read_library(save({name: BAD[name][0]}))


def test_a_folder_of_all_kinds(unmix):
    spiked = np.where(FINE == 700, 9.4, PAINT)
    save(
        {
            "lib/splib07a_Wavelengths_ASD.txt": usgs("Wavelengths ASD", FINE / 1000),
            "lib/splib07a_Wavelengths_BECK.txt": usgs("Wavelengths BECK", FINE / 500),
            "lib/splib07a_Bandpass_(FWHM)_ASDFR.txt": usgs("Bandpass (FWHM)", FINE * 0 + 0.005),
            "lib/ChapterS_Soils/s.txt": usgs("Soil S1   ASDFRa AREF", np.r_[-1.23e34, SOIL[1:]]),
            "lib/errorbars/errorbars_for_splib07a_s.txt": usgs("errorbars", SOIL),
            "lib/leaf.spectrum.txt": ecostress(LEAF),
            "lib/leaf.ancillary.txt": b"Name: Old leaf",
            "lib/thermal.spectrum.txt": ecostress(LEAF, nanometres=10 * FINE),
            "lib/roofs/p.sig": sig(spiked),
            "lib/roofs/._p.sig": bytes(9),
            "lib/roofs/q.asd": asd(LEAF)[:500],
            "lib/README.txt": b"Our spectra",
        }
    )
    with pytest.warns(MirostWarning) as caught:
        found = unmix(save_envi(cube()), "lib", dictionary={"classes": True})
    assert found.names == ["vegetation", "Soils", "roofs"]
    assert found.values == pytest.approx(ABUNDANCES, abs=0.005)
    words = ["1 of 5 files are left out", "940% at 700 nm", "1 of the library's 4 spectra"]
    assert all(word in str(one.message) for word, one in zip(words, caught, strict=True))


@pytest.mark.parametrize(
    ("pattern", "points", "ends", "at", "value"),
    [
        ("darwin.sed", 2151, (350, 2500), 550, 0.11971),
        ("svc_overlapping.sig", 1024, (338.5, 2513.2), 876.4, 0.2309),
        ("svc_decimal_comma.sig", 992, (338.5, 2513.2), 549.4, 0.127),
        ("soil.asd", 2151, (350, 2500), 1344, 0.5138),
        ("field.asd", 2151, (350, 2500), 1085, 0.3789),
        ("concrete.*", 561, (300, 15000), 1840, 0.4094),
        ("granite.*", 2844, (14011.2, 400), 9208.1, 0.305591),
        ("*/*/*Kaolinite*", 480, (205.1, 2976), 851, 0.7969),
        ("*/*/*Calcite*", 2151, (350, 2500), 1147, 0.9326),
    ],
)
def test_real_files(shared_data, pattern, points, ends, at, value):
    library = read_library(next((shared_data / "exports").glob(pattern)))
    centres = library.bands.centres
    assert library.values.shape == (points, 1) and centres[[0, -1]] == pytest.approx(ends)
    assert library.values[np.abs(centres - at).argmin(), 0] == pytest.approx(value, abs=1e-4)
