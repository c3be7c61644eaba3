from pathlib import Path

import numpy as np
import pytest
from mirost_nmr.reader import Nmr

from mirost import MirostError

PPM = np.linspace(9.5, -0.25, 40)
INTENSITY = np.round(1000 / (1 + ((PPM - 3.5) / 0.3) ** 2)) - 7
ROWS = list(zip(PPM, INTENSITY, strict=True))
VALUES = " ".join(f"{value:.0f}" for value in INTENSITY)


def expect_the_spectrum(path, **options):
    (spectra,) = Nmr(**options)(path)
    assert spectra.unit == "ppm"
    assert spectra.axis == pytest.approx(PPM[::-1], abs=1e-6)
    assert spectra.values[:, 0] == pytest.approx(INTENSITY[::-1])
    return spectra


def lines(form, header=""):
    return header + "".join(form.format(x=x, y=y, n=n, hz=400 * x) for n, (x, y) in enumerate(ROWS))


TEXTS = {
    "bare": lines("{x},{y}\n").encode(),
    "spaces": lines("  {x:.4e}   {y}\n", "Chemical shift (ppm)  Intensity\n").encode(),
    "German Excel": lines("{x};{y}\r\n", "δ;Höhe\r\n").replace(".", ",").encode("utf-8-sig"),
    "Unicode text": lines("{x}\t{y}\t\r\n", "Sample 12\r\n\r\nppm\tI\r\n").encode("utf-16"),
    "old Mac": lines("{x},{y}\r,\r", "Café\rppm,I\r").encode("cp1252"),
    "remarks": lines("{x},{y},good\n", "ppm,I,remark\n").encode(),
    "swapped": lines("{y},{x}\n").encode(),
    "pandas": lines("{n},{x},{y}\n", ",ppm,intensity\n").encode(),
    "TopSpin": lines("{n}, {y}, {hz}, {x}\n", "a title\n").encode(),
    "complex": lines("{x},{y},{y}e-3\n", "ppm,real,imaginary\n").encode(),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_as_it_is_exported(tmp_path, form):
    (tmp_path / "a.txt").write_bytes(TEXTS[form])
    expect_the_spectrum(tmp_path / "a.txt")


def test_hertz_with_a_frequency(tmp_path):
    (tmp_path / "a.csv").write_text(lines("{hz},{y}\n", "Hz,I\n"))
    expect_the_spectrum(tmp_path / "a.csv", frequency=400)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lines("{y}\n"), "needs two columns"),
        (lines("{x},{y},{y}\n"), "no clear pair"),
        (lines("{x},{y}\n") + "11,n/a\n", "line 41"),
        (lines("{x},{y}\n") + "11,nan\n", "NaN"),
        ("1.2,3\n3.7,2\n", "list of peaks"),
    ],
)
def test_text_that_is_no_spectrum(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(MirostError, match=words):
        Nmr()(tmp_path / "a.csv")


def jcamp(labels, first=3800, last=-100, unit="HZ", kind="NMR SPECTRUM", points=40):
    return (
        f"##TITLE= a\n##JCAMP-DX= 5.01\n##DATA TYPE= {kind}\n##.OBSERVE FREQUENCY= 400\n{labels}"
        f"##XUNITS= {unit}\n##FIRSTX= {first}\n##LASTX= {last}\n##NPOINTS= {points}\n"
        f"##YFACTOR= 1\n##XYDATA= (X++(Y..Y))\n{first} {VALUES}\n##END=\n"
    )


NTUPLES = f"""##TITLE= a
##DATA TYPE= NMR SPECTRUM
##DATA CLASS= NTUPLES
##.OBSERVE FREQUENCY= 400
##$OFFSET= 9.5
##NTUPLES= NMR SPECTRUM
##SYMBOL= X, R, I
##VAR_DIM= 40, 40, 40
##UNITS= HZ, ARBITRARY UNITS, ARBITRARY UNITS
##FACTOR= 100, 1, 0.5
##FIRST= 3900, 0, 0
##LAST= 0, 0, 0
##PAGE= N=1
##DATA TABLE= (X++(R..R)), XYDATA
39 {VALUES}
##PAGE= N=2
##DATA TABLE= (X++(I..I)), XYDATA
39 {VALUES}
##END NTUPLES= NMR SPECTRUM
##END=
"""
JCAMPS = {
    "hertz": jcamp("").encode(),
    "ppm": jcamp("", 9.5, -0.25, "PPM").encode(),
    "reference": jcamp("##.SHIFT REFERENCE= (INTERNAL, CDCl3, 1, 9.5)\n", 3900, 0).encode(),
    "ntuples": NTUPLES.encode(),
    "Notepad": jcamp("").replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("name", ["a.jdx", "a.txt"])
@pytest.mark.parametrize("form", JCAMPS)
def test_jcamp(tmp_path, form, name):
    (tmp_path / name).write_bytes(JCAMPS[form])
    expect_the_spectrum(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (jcamp("", kind="NMR FID"), "no processed NMR spectrum"),
        (jcamp("", kind="INFRARED SPECTRUM"), "no processed NMR spectrum"),
        (jcamp("", points=80), "40 of its 80 points"),
        (jcamp("").replace("##FIRSTX", "##OTHER"), "lacks the label ##FIRSTX"),
        (jcamp("", first="x"), "damaged|no processed"),
    ],
)
def test_jcamp_that_is_no_spectrum(tmp_path, text, words):
    (tmp_path / "a.dx").write_text(text)
    with pytest.raises(MirostError, match=words):
        Nmr()(tmp_path / "a.dx")


@pytest.fixture
def bruker(tmp_path):
    folder = tmp_path / "menthol" / "10" / "pdata" / "1"
    folder.mkdir(parents=True)
    (4 * INTENSITY).astype(">i4").tofile(folder / "1r")
    known = {"OFFSET": 9.5, "SW_p": 4000, "SF": 400, "SI": 40, "XDIM": 40}
    known |= {"BYTORDP": 1, "NC_proc": -2}
    (folder / "procs").write_text("".join(f"##${k}= {v}\n" for k, v in known.items()) + "##END=\n")
    return folder


@pytest.mark.parametrize("start", ["", "10", "10/pdata", "10/pdata/1", "10/pdata/1/1r"])
def test_bruker_from_any_level(bruker, tmp_path, start):
    attributes = expect_the_spectrum(Path(tmp_path, "menthol", start)).attributes
    assert attributes["name"] == "menthol" and bruker / "1r" in attributes["files"]


def test_bruker_that_is_incomplete(bruker):
    (bruker / "1r").write_bytes(bytes(80))
    with pytest.raises(MirostError, match="20 of its 40 points"):
        Nmr()(bruker)
    (bruker / "procs").unlink()
    with pytest.raises(MirostError, match="copy the whole folder"):
        Nmr()(bruker)
    (bruker / "1r").unlink()
    with pytest.raises(MirostError, match="transform and phase"):
        Nmr()(bruker)
