from pathlib import Path

import h5py
import numpy as np
import pytest
import rasterio
from mirost_hyperspectral import scene
from scenes import NANOMETRES, SHAPE, braces, cube, save_envi
from scipy.io import savemat

from mirost import MirostError, MirostWarning

PIXELS = cube().reshape(-1, len(NANOMETRES)).T


@pytest.fixture(autouse=True)
def two_lines_a_block(monkeypatch):
    monkeypatch.setattr(scene, "_BLOCK", 2 * SHAPE[1] * len(NANOMETRES))


def read(path, **options):
    blocks = list(scene.Scene(**options)(Path(path)))
    return blocks[0].axis, np.hstack([block.values for block in blocks])


def expect_the_scene(path, axis=NANOMETRES, **options):
    found, values = read(path, **options)
    assert found == pytest.approx(axis) and values == pytest.approx(PIXELS, abs=1e-4)


@pytest.mark.parametrize("interleave", ["bsq", "bil", "bip"])
@pytest.mark.parametrize("kind", ["<i2", ">u2", ">f4", "<f8"])
def test_envi_layouts(interleave, kind):
    fields = {"reflectance_scale_factor": 10_000, "header_offset": 13}
    expect_the_scene(save_envi(np.round(cube() * 10_000), "a.dat", kind, interleave, **fields))
    expect_the_scene("a.dat")


@pytest.mark.parametrize(
    "fields",
    [
        {"wavelength": braces(NANOMETRES / 1000), "wavelength_units": "Micrometers"},
        {"wavelength": braces(NANOMETRES / 1000), "wavelength_units": "Unknown"},
        {"wavelength": None, "band_names": braces(f"Band 1 ({x} nm)" for x in NANOMETRES)},
    ],
)
def test_envi_wavelengths(fields):
    expect_the_scene(save_envi(cube(), **fields))


def test_envi_bands_in_any_order_with_gains():
    order = np.random.default_rng(0).permutation(len(NANOMETRES))
    fields = {"data_gain_values": braces(order + 1), "data_offset_values": braces(order / 100)}
    stored = (cube()[..., order] - order / 100) / (order + 1)
    expect_the_scene(save_envi(stored, wavelength=braces(NANOMETRES[order]), **fields))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_header_from_a_windows_editor(encoding):
    header = save_envi(cube(), wavelength=braces(NANOMETRES / 1000))
    text = header.read_text().title() + "\n; bands = 3\nWavelength  Units=µm\n"
    header.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    expect_the_scene(header)


def test_bad_bands_are_dropped_and_no_data_is_nan():
    stored, good = cube(), np.arange(len(NANOMETRES)) % 9 != 3
    stored[1, 2] = -3.4e38
    axis, values = read(save_envi(stored, bbl=braces(good * 1), data_ignore_value=-3.4e38))
    assert axis == pytest.approx(NANOMETRES[good])
    assert np.flatnonzero(np.isnan(values).any(axis=0)).tolist() == [9]


@pytest.mark.parametrize("fill", [-0.01, 0, 65535])
def test_bands_that_hold_only_a_fill_are_dropped(fill):
    stored = cube()
    stored[..., 30:34], stored[:, 0], stored[0, 1] = fill, 0, -9999
    with pytest.warns(MirostWarning, match=rf"{fill} in every pixel of 4 bands \(660 to 684 nm"):
        axis, values = read(save_envi(stored))
    assert axis == pytest.approx(np.delete(NANOMETRES, range(30, 34)))
    assert np.isnan(values[:, 1]).all()


@pytest.mark.parametrize("ranges", [[(500, 600), (990, 900)], [(0.5, 0.6), (0.9, 0.99)]])
def test_bands_can_be_left_out(ranges):
    axis, _ = read(save_envi(cube()), exclude=ranges)
    assert axis.tolist() == [x for x in NANOMETRES if x < 500 or 600 < x < 900]
    with pytest.warns(MirostWarning, match="leaves out nothing"):
        read("scene.hdr", exclude=(1340, 1460))
    with pytest.raises(MirostError, match="not those to keep"):
        read("scene.hdr", exclude=(400, 1000))


def test_a_missing_byte_order_is_mentioned():
    with pytest.warns(MirostWarning, match="little-endian"):
        expect_the_scene(save_envi(cube(), byte_order=None))


def test_wavelengths_from_a_file():
    np.savetxt("bands.txt", NANOMETRES)
    expect_the_scene(save_envi(cube(), wavelength=None), wavelengths=Path("bands.txt"))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"lines": 6}, "9,800 bytes where .* describes 11,760"),
        ({"data_type": 2}, "data type are right"),
        ({"lines": 10**12}, "check that it is complete"),
        ({"data_type": 6}, "the data type 6"),
        ({"samples": None}, "no 'samples'"),
        ({"samples": -7}, "-7 for 'samples'"),
        ({"wavelength": "{400, 500}"}, "2 values for 'wavelength'"),
        ({"bbl": braces([0] * 70)}, "0 good bands"),
        ({"file_type": "ENVI Spectral Library"}, "give it with --library"),
    ],
)
def test_a_header_that_does_not_fit(fields, words):
    with pytest.raises(MirostError, match=words):
        read(save_envi(cube(), **fields))


def test_a_scene_without_data():
    header = save_envi(cube() * 0)
    with pytest.raises(MirostError, match="only zeros"):
        read(header)
    Path("scene.img").unlink()
    with pytest.raises(MirostError, match="no data file"):
        read(header)


@pytest.mark.parametrize("where", ["tags", "imagery", "names", "header", "data set", "from ENVI"])
def test_geotiff(where):
    header = save_envi(cube(), file_type="TIFF", reflectance_scale_factor=10_000)
    layout = {"width": 7, "height": 5, "count": len(NANOMETRES), "dtype": "uint16"}
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    with rasterio.open("scene.tif", "w", "GTiff", compress="lzw", **layout, **place) as file:
        file.write(np.round(cube().transpose(2, 0, 1) * 10_000))
        if where != "header":
            header.unlink()
            file.scales = [1e-4] * len(NANOMETRES)
        if where == "data set":
            file.update_tags(wavelength=braces(NANOMETRES / 1000), wavelength_units="Micrometers")
        for band, x in enumerate(NANOMETRES, 1):
            if where == "tags":
                file.update_tags(band, wavelength=x, wavelength_units="Nanometers")
            elif where == "imagery":
                file.update_tags(band, ns="IMAGERY", CENTRAL_WAVELENGTH_UM=x / 1000)
            elif where == "from ENVI":
                file.update_tags(**{f"Band_{band}": f"{x} Nanometers"})
            elif where == "names":
                file.set_band_description(band, f"{x:g}nm")
    expect_the_scene(header if where == "header" else "scene.tif")


def test_mat_files():
    savemat("cube.mat", {"scene": cube(), "wavelength": NANOMETRES / 1000})
    expect_the_scene("cube.mat")
    by_columns = cube().transpose(2, 1, 0).reshape(len(NANOMETRES), -1)
    savemat("flat.mat", {"Y": 5000 * by_columns, "nRow": 5, "nCol": 7, "maxValue": 5000})
    expect_the_scene("flat.mat", axis=np.arange(len(NANOMETRES)) + 1)
    with h5py.File("new.mat", "w", userblock_size=512) as file:
        file["scene"], file["wl"] = cube().T, NANOMETRES[:, None]
    expect_the_scene("new.mat")


@pytest.mark.parametrize("name", ["a.hdr", "a.tif", "a.mat", "a.img", "a.nc"])
def test_a_file_of_another_kind(name):
    Path(name).write_text("hello")
    with pytest.raises(MirostError, match=name):
        read(name)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("name", ["qps_envi", "toy.bil", "emit20250324t221005_jpl_unmix_ex"])
def test_other_tools_files_read_as_gdal_reads_them(shared_data, name):
    first = next(scene.Scene()(shared_data / "envi" / name))
    with rasterio.open(shared_data / "envi" / name) as file:
        wanted = file.read().reshape(file.count, -1)[first.attributes["kept"], : len(first)]
        assert first.attributes["georeference"].get("crs") == file.crs
        assert first.attributes["georeference"].get("transform", file.transform) == file.transform
    assert np.array_equal(first.values, wanted)
