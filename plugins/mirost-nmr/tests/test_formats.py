import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from mirost_nmr.reader import Nmr

from mirost import MirostError, MirostWarning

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


TOTXT = "# Spectral Region:\n# LEFT = 9.5 ppm. RIGHT = -0.25 ppm.\n#\n# SIZE = 40 ( = points)\n"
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
    "totxt": lines("{y}\n", TOTXT).encode(),
    "totxt, complex": lines("{y}-1.5E3i\r\n", TOTXT).encode(),
    "totxt, German": lines("{y}\n", TOTXT).replace(".", ",").encode(),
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
        (lines("{y}\n", TOTXT) + "0\n", "41 of its 40 points"),
        (lines("{y}\n", TOTXT) + "x\n", "line 45"),
        (lines("{y}\n", TOTXT.replace("LEFT", "F1LEFT")), "2D spectrum"),
        ("1.2,3\n3.7,2\n", "list of peaks"),
    ],
)
def test_text_that_is_no_spectrum(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(MirostError, match=words):
        Nmr()(tmp_path / "a.csv")


SIDEWAYS = np.linspace(0, 9, 600)
SEVERAL = {
    "Mnova": (lines("{x}\t{y}\t{y}e1\t\n", "\ta\tb\t\n"), ["a", "b"]),
    "pairs": (lines("{x},{y},{x},{y}e1\n", "ppm,a,ppm,b\n"), ["a", "b"]),
    "times": (lines("{x},{y},{y}e1\n", "ppm,0,60\n"), ["0", "60"]),
    "numbers": (lines("{x}\t{y}\t{y}e1\n", "\t1\t2\n"), ["1", "2"]),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_a_table_of_several_spectra(tmp_path, form):
    text, names = SEVERAL[form]
    (tmp_path / "t.csv").write_text(text)
    (spectra,) = Nmr()(tmp_path / "t.csv")
    assert spectra.labels == names and spectra.axis == pytest.approx(PPM[::-1])
    assert spectra.values == pytest.approx(np.outer(INTENSITY[::-1], [1, 10]))
    assert expect_the_spectrum(tmp_path / "t.csv" / names[0]).labels == names[:1]
    expect_the_spectrum(tmp_path / "t.csv" / "1")
    with pytest.raises(MirostError, match=f"no spectrum 'c'; choose from {names[0]}"):
        Nmr()(tmp_path / "t.csv" / "c")


def test_spectra_in_rows(tmp_path):
    rows = np.c_[["ppm", "a", "b"], [SIDEWAYS, np.sin(SIDEWAYS), np.cos(SIDEWAYS)]]
    np.savetxt(tmp_path / "t.csv", rows, "%s", ",")
    (spectra,) = Nmr()(tmp_path / "t.csv")
    assert spectra.labels == ["a", "b"] and spectra.values[:, 1] == pytest.approx(np.cos(SIDEWAYS))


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


def packed(values, first=3800, step=-100):
    """In differences with repeats, eight to a line, each line checking the one before."""

    def spell(number, positive, negative):
        digits = str(abs(int(number)))
        return (negative if number < 0 else positive)[int(digits[0])] + digits[1:]

    rows = []
    for start in [*range(0, len(values) - 1, 8), len(values) - 1]:
        row = " ".join(spell(d, "%JKLMNOPQR", "%jklmnopqr") for d in np.diff(values[start:][:9]))
        row = re.sub(r"(\S+)( \1(?!\S))+", lambda m: m[1] + "STUVWXYZs"[m[0].count(" ")], row)
        head = spell(values[start], "@ABCDEFGHI", "@abcdefghi")
        rows.append(f"{first + start * step} {head}{row.replace(' ', '')}")
    return rows


def with_table(rows, text=None):
    return (text or jcamp("")).replace(f"3800 {VALUES}", "\n".join(rows))


POINTS = with_table(f"{400 * x}, {y}" for x, y in ROWS).replace(
    "DATA= (X++(Y..Y))", "POINTS= (XY..XY)"
)
LINK = "##TITLE= all\n##DATA TYPE= LINK\n{}{}##END=\n"
JCAMPS = {
    "packed": with_table(packed(INTENSITY)).encode(),
    "points": POINTS.encode(),
    "linked": LINK.format(jcamp("", kind="NMR FID"), jcamp("")).encode(),
    "Varian": jcamp("##DELTAX= -100 $$ Hz\n", points="41.000").encode(),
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
        (jcamp("##DELTAX= -97.5\n", points=41), "40 of its 41 points"),
        (with_table(["3800 A1s99999999999"]), "damaged at line 11"),
        (with_table([f"3800 {VALUES} ?"]), "damaged at line 11"),
        (jcamp("").replace("##FIRSTX", "##OTHER"), "lacks the label ##FIRSTX"),
        (jcamp("", first="x"), "damaged|no processed"),
    ],
)
def test_jcamp_that_is_no_spectrum(tmp_path, text, words):
    (tmp_path / "a.dx").write_text(text)
    with pytest.raises(MirostError, match=words):
        Nmr()(tmp_path / "a.dx")


@pytest.mark.parametrize("seed", range(4))
def test_packed_values_agree_with_nmrglue_and_damage_shows(tmp_path, seed):
    nmrglue = pytest.importorskip("nmrglue")
    values = np.random.default_rng(seed).choice([0, 0, 0, 7, -120, 5000], 200).cumsum()
    rows, path = packed(values), tmp_path / "a.dx"
    path.write_text(with_table(rows, jcamp("", points=200)))
    assert np.array_equal(Nmr()(path)[0].values[::-1, 0], nmrglue.jcampdx.read(str(path))[1])
    rows[seed] = re.sub("(?<= )(.)", r"\g<1>1", rows[seed])
    path.write_text(with_table(rows, jcamp("", points=200)))
    with pytest.raises(MirostError, match=r"damaged at line 1[1-5]: its check value"):
        Nmr()(path)


def test_plain_lines_out_of_order(tmp_path):
    rows = [f"{n} {n % 7} 0 1 2" for n in range(0, 400, 4)]
    rows[50], rows[51] = rows[51], rows[50]
    (tmp_path / "a.dx").write_text(with_table(rows, jcamp("", points=400)))
    with pytest.raises(MirostError, match="line 61: its position"):
        Nmr()(tmp_path / "a.dx")


def test_a_second_spectrum_is_mentioned(tmp_path):
    (tmp_path / "a.dx").write_text(LINK.format(jcamp(""), jcamp("", first=9000)))
    with pytest.warns(MirostWarning, match="holds 2 spectra"):
        expect_the_spectrum(tmp_path / "a.dx")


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


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_bruker_with_an_owner_and_doubles(bruker, encoding):
    procs = "##OWNER= Müller\r\n##$DTYPP= 2\r\n" + (bruker / "procs").read_text()
    (bruker / "procs").write_bytes(procs.encode(encoding))
    (4 * INTENSITY).astype(">f8").tofile(bruker / "1r")
    expect_the_spectrum(bruker)


def zipped(path, folders):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, folder in folders.items():
            for file in folder.iterdir():
                archive.write(file, f"{name}/{file.name}")
    return path


@pytest.mark.parametrize(("top", "name"), [("10", "a"), ("menthol/10", "menthol")])
def test_zipped_bruker(bruker, tmp_path, top, name):
    path = zipped(tmp_path / "a.zip", {f"{top}/pdata/1": bruker, f"__MACOSX/{top}/pdata/1": bruker})
    assert expect_the_spectrum(path).attributes == {"name": name, "files": [path]}
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(MirostError, match=r"a.zip is damaged"):
        Nmr()(path)


def test_experiments_are_a_series_with_their_times(bruker, tmp_path):
    path = zipped(tmp_path / "a.zip", {f"{n}/pdata/1": bruker for n in (10, 9)})
    with zipfile.ZipFile(path, "a") as archive:
        for n in (10, 9):
            archive.writestr(f"{n}/acqus", f"##$DATE= {1_700_000_000 + 60 * n}\n")
        archive.extractall(tmp_path / "a")
    for start in (path, tmp_path / "a"):
        (spectra,) = Nmr()(start)
        assert spectra.labels == ["9", "10"] and np.diff(spectra.times) == [60]
        expect_the_spectrum(start / "10")


def test_two_processings_must_be_chosen_between(bruker, tmp_path):
    path = zipped(tmp_path / "a.zip", {f"10/pdata/{n}": bruker for n in (1, 2)})
    with pytest.raises(MirostError, match="2 processed spectra; name one"):
        Nmr()(path)
    expect_the_spectrum(path / "10/pdata/2")


@pytest.mark.parametrize(
    ("name", "points", "ends", "peaks"),
    [
        ("topspin_cyclosporin.txt", 32768, (-0.995499, 9.99032), [1.26054]),
        ("cyclosporin_latin1", 32768, (-0.995499, 9.99032), [1.26054]),
        ("varian_1h.jdx", 16384, (-0.74654, 16.08953), [8.9278]),
        ("jeol_1h.dx", 16384, (-4.88666, 15.1029), [2.6123]),
        ("aspirin.zip", 32768, (-0.478178, 15.47866), [2.29419]),
        ("mnova_columns.csv", 17585, (0.457009, 9.01267), [0.829714, 5.37515, 1.72693, 0.854042]),
    ],
)
def test_files_from_instruments(shared_data, name, points, ends, peaks):
    (spectra,) = Nmr()(shared_data / "exports" / name)
    assert len(spectra.axis) == points and spectra.axis[[0, -1]] == pytest.approx(ends, abs=1e-4)
    assert spectra.axis[spectra.values.argmax(axis=0)] == pytest.approx(peaks, abs=1e-4)


def test_a_damaged_file_from_an_instrument(shared_data):
    with pytest.raises(MirostError, match=r"line 513: its check value is 948 .* ends in 8948"):
        Nmr()(shared_data / "exports" / "jeol_1h_damaged.dx")
