"""Files as labs have them: from other instruments, uncropped, or in another solvent."""

import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
from mirost_nmr.reader import Nmr

import mirost
from mirost import MirostError, MirostWarning

PPM = np.linspace(10, -2, 64)
REAL = np.arange(64.0) % 7


def jeol(unit=26):
    """Three points of padding come before the spectrum."""
    header = bytearray(b"JEOL.NMR".ljust(1360, b"\0"))
    header[8], header[12], header[14], header[33] = 1, 1, 1, unit
    for place, kind, value in ((208, "I", 3), (240, "I", 66), (272, "d", 10), (336, "d", -2)):
        struct.pack_into(f">{kind}", header, place, value)
    struct.pack_into(">I", header, 1284, len(header))
    return bytes(header) + np.r_[9, 9, 9, REAL, -REAL].astype("<f8").tobytes()


def spinsolve(axis):
    points = np.r_[axis, np.c_[REAL, -REAL].ravel()].astype("<f4")
    return b"SORPATAD1.1V" + struct.pack("<5i", 504, 64, 1, 1, 1) + points.tobytes()


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "a.jdf": jeol(),
        "fid.jdf": jeol(unit=28),
        "cut.jdf": jeol()[:1500],
        "run/spectrum.1d": spinsolve(PPM),
        "run/data.1d": spinsolve(np.arange(64)),
        "raw/data.1d": spinsolve(np.arange(64)),
        "cut.1d": spinsolve(PPM)[:-4],
        "varian/fid": b"\0",
        "varian/procpar": b"",
        "a.xml": b'<?xml version="1.0"?><nmrML>',
        "fid.dx": b"##TITLE=\n##DATA TYPE=NMR FID\n##END=\n",
    }
    for name, data in contents.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(data)
    with zipfile.ZipFile("run.zip", "w") as archive:
        archive.write("run/spectrum.1d")


@pytest.mark.parametrize("name", ["a.jdf", "run", "run/spectrum.1d", "run.zip"])
def test_jeol_and_spinsolve(files, name):
    (found,) = Nmr()(Path(name))
    assert found.axis == pytest.approx(PPM[::-1], abs=1e-5)
    assert np.array_equal(found.values[:, 0], REAL[::-1]) and found.labels[0] in ("a", "run")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fid.jdf", "JEOL FID; .* JCAMP-DX"),
        ("cut.jdf", "incomplete"),
        ("run/data.1d", "Spinsolve FID; .*spectrum.1d"),
        ("raw", "Spinsolve FID"),
        ("cut.1d", "no whole"),
        ("varian", "Varian or Agilent FID"),
        ("a.xml", "nmrML.* JCAMP-DX"),
        ("fid.dx", "holds an FID"),
    ],
)
def test_what_cannot_be_read_is_named(files, name, words):
    with pytest.raises(MirostError, match=words):
        Nmr()(Path(name))


@pytest.mark.parametrize(
    ("name", "points", "ends", "top"),
    [
        ("mnova.jdx", 65536, [0.591, 8.267], 1.948),
        ("jeol.jdf", 104858, [-2.498, 12.498], 4.813),
        ("spinsolve", 32768, [-10.791, 20.269], 2.706),
    ],
)
def test_instruments_own_files(shared_data, name, points, ends, top):
    (found,) = Nmr()(shared_data.parent / "labs" / name)
    assert len(found.axis) == points
    assert found.axis[[0, -1, found.values.argmax()]] == pytest.approx([*ends, top], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "library", "columns", "words", "truth"),
    [
        ("uncropped_1", "exp10_v1", [0, 1, 2], "water", np.array([0.364, 0.353, 0.283]) * 0.55),
        ("other_solvent", "exp06", [1], "reach=0.2", [0.47]),
    ],
)
@pytest.mark.filterwarnings("ignore:The library leaves")
def test_real_mixtures_as_they_came(shared_data, save, name, library, columns, words, truth):
    data = np.load(shared_data / f"{library}.npz")
    library = [save(f"{n}.csv", data["ppm"], data["W"][:, n]) for n in columns]
    with pytest.warns(MirostWarning, match=words):
        mixture = shared_data.parent / "labs" / f"{name}.csv"
        found = mirost.unmix(mixture, recipe="nmr", library=library)
    shares = found.values[:, 0]
    assert shares.sum() == pytest.approx(sum(truth), abs=0.04)
    assert shares / shares.sum() == pytest.approx(truth / np.sum(truth), abs=0.008)


def test_another_unmixers_proportions_sum_to_one(unmix, save, spectrum):
    ppm = np.linspace(9, 0, 2000)
    done = unmix(save("mix.csv", ppm, spectrum(ppm, ethanol=1)), "--set", "unmixer=least_squares")
    assert [float(row["proportion"]) for row in done.rows] == pytest.approx([1, 0, 0], abs=1e-3)
