import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
import rasterio
from matplotlib.image import imread
from scenes import ABUNDANCES, NAMES, NANOMETRES, PLACE, SHAPE, braces, cube, save_envi

import mirost

MAPS = ABUNDANCES.reshape(-1, *SHAPE)
GEOTRANSFORM = (500_000, 30, 0, 4_000_000, 0, -30)


@pytest.fixture
def result(unmix):
    return unmix(save_envi(cube(), map_info=PLACE))


def command(*words):
    line = [sys.executable, "-m", "mirost", "unmix", "scene.hdr", "--recipe", "hyperspectral"]
    return subprocess.run([*line, *words], capture_output=True, text=True)


def test_the_command_writes_maps_a_residual_and_an_overview(library):
    save_envi(cube(), map_info=PLACE)
    done = command("--library", library, "-o", "out/a.tif")
    assert (done.returncode, done.stderr) == (0, "")
    written = {path.name for path in Path("out").iterdir()}
    assert written == {"a.tif", "a_residual.tif", "a_overview.png"}
    assert imread("out/a_overview.png").std() > 0.1


@pytest.mark.parametrize(("name", "data"), [("a.tif",) * 2, ("a.hdr", "a.img"), ("a.dat",) * 2])
def test_rasters_keep_the_place_and_the_names(result, name, data):
    mirost.save(result, name, recipe="hyperspectral")
    with rasterio.open(data) as maps, rasterio.open(data.replace(".", "_residual.")) as residual:
        assert maps.read() == pytest.approx(MAPS, abs=3e-3)
        assert maps.descriptions == tuple(NAMES) and np.isnan(maps.nodata)
        assert np.array_equal(residual.read().ravel(), result.layers["residual"])
        for file in (maps, residual):
            assert file.crs.to_epsg() == 32633 and file.transform.to_gdal() == GEOTRANSFORM


def test_hdf5(result):
    mirost.save(result, "a.h5", recipe="hyperspectral")
    with h5py.File("a.h5") as file:
        assert file["abundances"][()] == pytest.approx(MAPS, abs=3e-3)
        assert list(file["names"].asstr()) == NAMES and file["residual"].shape == SHAPE
        assert tuple(file.attrs["geotransform"]) == GEOTRANSFORM
        assert rasterio.CRS.from_wkt(file.attrs["crs"]).to_epsg() == 32633


def test_an_emit_swath_is_put_on_its_map(unmix):
    values, good = cube(), np.arange(len(NANOMETRES)) % 9 != 3
    values[..., ~good], values[0, 0] = 7, -9999
    # The map shows the swath turned by a quarter, within an empty frame.
    lines, samples = (np.pad(np.rot90(one) + 1, 1) for one in np.indices(SHAPE))
    with h5py.File("a.nc", "w") as file:
        file["reflectance"], file["location/glt_y"], file["location/glt_x"] = values, lines, samples
        file["sensor_band_parameters/wavelengths"] = NANOMETRES
        file["sensor_band_parameters/good_wavelengths"] = good * 1
        file.attrs.update(geotransform=GEOTRANSFORM, spatial_ref=rasterio.CRS.from_epsg(32633).wkt)
    mirost.save(unmix("a.nc"), "a.tif", recipe={"writer": {"name": "maps", "overview": False}})
    wanted = MAPS.copy()
    wanted[:, 0, 0] = np.nan
    wanted = np.pad(np.rot90(wanted, axes=(1, 2)), [(0, 0), (1, 1), (1, 1)], constant_values=np.nan)
    with rasterio.open("a.tif") as maps:
        assert maps.read() == pytest.approx(wanted, abs=3e-3, nan_ok=True)
        assert maps.crs.to_epsg() == 32633 and maps.transform.to_gdal() == GEOTRANSFORM


def test_a_name_cannot_break_out_of_a_header(result):
    named = mirost.Activations(
        result.values, ["a, b", "}\nbands = 9", "c"], attributes=result.attributes
    )
    mirost.save(named, "a.hdr", recipe="hyperspectral")
    with rasterio.open("a.img") as maps:
        assert maps.descriptions == ("a b", "bands 9", "c")


@pytest.mark.parametrize("output", ["scene.img", "scene.dat", "minerals.img"])
def test_no_sidecar_replaces_an_input(output):
    save_envi(cube())
    fields = {"file_type": "ENVI Spectral Library", "spectra_names": braces(NAMES)}
    save_envi(cube()[0, :3, :, None], "minerals.sli", **fields)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = command("--library", "minerals.sli", "-o", output, "--set", "writer.overview=false")
    assert done.returncode == 2 and "is also an input" in done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_full_disk(result, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=100))
    with pytest.raises(mirost.MirostError, match="No space left"):
        mirost.save(result, "a.tif", recipe="hyperspectral")
