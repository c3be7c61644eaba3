"""Libraries with metadata, records that are no materials, and scenes without data."""

import numpy as np
import pytest
from mirost_hyperspectral.formats.libraries import read_library
from mirost_hyperspectral.materials import Materials
from mirost_hyperspectral.scene import Scene

from mirost import MirostError, RecipeError, Spectra

BANDS = np.arange(400, 520)
VALUES = (np.c_[BANDS / 1000, 1 - BANDS / 1000, BANDS / 2000]).round(4)
METADATA = {"id": [7, 8, 9], "sample name": ["x", "y", "z"], "genus": ["oak", "fir", "oak"]}
METADATA["year"] = [2013, 2013, 2014]
ABOVE = [[title, *values] for title, values in METADATA.items()]
POINTS = [[band, *values] for band, values in zip(BANDS, VALUES, strict=True)]
LAYOUTS = {
    "above": ABOVE + POINTS,
    "before": list(zip(*ABOVE, *POINTS, strict=True)),
    "around": list(zip(*ABOVE[1:], *POINTS, ABOVE[0], strict=True)),
}


def templates(path, **options):
    return Materials(files=[path], **options)(Spectra(VALUES, BANDS * 1.0, "nm"), None)


@pytest.fixture(params=LAYOUTS)
def table(request, tmp_path):
    path = tmp_path / "leaves.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in LAYOUTS[request.param]))
    return path


def test_metadata_is_no_spectrum_and_gives_names_and_classes(table):
    found = templates(table)
    assert found.names == ["x", "y", "z"] and found.values == pytest.approx(VALUES)
    assert templates(table, class_column="Genus").names == ["oak", "fir"]
    with pytest.raises(RecipeError, match=r"no column 'family'; choose from .*genus"):
        templates(table, class_column="family")


def test_spectra_are_left_out_by_name(table):
    assert templates(table, exclude=["Y*"]).names == ["x", "z"]
    with pytest.raises(RecipeError, match="leaves no spectrum"):
        templates(table, exclude="*")


def envi(path, values, fields):
    values.astype("<f4").tofile(path)
    header = f"ENVI\ndata type = 4\nbyte order = 0\ninterleave = bsq\n{fields}\n"
    path.with_suffix(".hdr").write_text(header)
    return path


def test_error_bars_are_no_material_and_a_table_beside_has_the_classes(tmp_path):
    names = "Wavelengths in microns, calcite, error bars to preceding"
    fields = f"samples = 120\nlines = 3\nbands = 1\nspectra names = {{{names}}}\n"
    fields += f"wavelength = {{{', '.join(map(str, BANDS))}}}\nfile type = ENVI Spectral Library"
    path = envi(tmp_path / "a.sli", VALUES.T, fields)
    found = read_library(path)
    assert found.names == ["calcite"] and found.values[:, 0] == pytest.approx(VALUES[:, 1])
    path.with_suffix(".csv").write_text("name,level 1,level 2\ncalcite,rock,carbonate\n")
    assert templates(path, class_column="level 2").names == ["carbonate"]


@pytest.mark.parametrize("fill", [-0.005, 65535])
def test_a_scene_of_fill_values_is_refused(tmp_path, fill):
    path = envi(tmp_path / "a.img", np.full(40, fill), "samples = 2\nlines = 2\nbands = 10")
    with pytest.raises(MirostError, match=f"only fill values: {fill}"):
        list(Scene()(path))
