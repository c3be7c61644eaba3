import base64
import io
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from tones import TUNE

from mirost import Activations, Notes, Spectra


def parts(result, tag):
    return ElementTree.fromstring(result._repr_svg_()).findall(f".//{{*}}{tag}")


def opacity(result):
    (image,) = parts(result, "image")
    png = base64.b64decode(image.get("href").split(",")[1])
    return np.array(Image.open(io.BytesIO(png)).convert("RGBA"))[..., 3]


def test_notes_show_as_bars_in_their_places():
    bars = [bar for bar in parts(TUNE, "rect") if bar.get("y")]
    x, y = (np.array([float(bar.get(name)) for bar in bars]) for name in "xy")
    np.testing.assert_allclose(x * TUNE.offset.max(), TUNE.onset, atol=1e-3)
    assert np.corrcoef(y, TUNE.midi)[0, 1] == pytest.approx(1)
    assert [text.text for text in parts(TUNE, "text")][-6:] == list("012345")


def test_no_notes_show_as_an_empty_roll():
    assert parts(Notes(), "text")[0].text.startswith("0 notes")


def test_one_loud_sample_shows_among_many_and_names_stay_text():
    values = np.zeros((3, 100_000))
    values[1, 50_001], values[0, 0] = 7, np.nan
    result = Activations(values, ["<script>", "a&b", "c"])
    assert np.argwhere(opacity(result)).tolist() == [[1, 360]]
    assert {"<script>", "a&b"} <= {text.text for text in parts(result, "text")}


def test_spectra_show_with_their_axis():
    result = Spectra(np.array([[0.0], [1], [4]]), np.array([400, 500, 600]), "nm")
    assert opacity(result)[:, 0].tolist() == [0, 128, 255]
    assert "500 nm" in [text.text for text in parts(result, "text")]


def test_showing_needs_no_matplotlib():
    code = "import sys, mirost; mirost.Notes([(0, 1, 60)])._repr_svg_(); print(*sys.modules)"
    assert "matplotlib" not in subprocess.check_output([sys.executable, "-c", code], text=True)
