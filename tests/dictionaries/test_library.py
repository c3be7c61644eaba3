import numpy as np
import pytest

import mirost
from mirost.core.resampling import resample
from mirost.dictionaries.library import Library


def load(*files, unit="nm"):
    like = mirost.Spectra(np.ones((4, 1)), np.array([30.0, 20, 15, 5]), unit)
    return Library(files=list(files))(like, None)


def table(folder, text, name="lead.csv"):
    (folder / name).write_text(text)
    return folder / name


def test_tables_and_arrays_are_named_and_resampled(tmp_path):
    np.save(tmp_path / "pair.npy", np.arange(8).reshape(4, 2))
    found = load(
        table(tmp_path, "x (nm);sand;clay\n30;3,5;-1\n20;2;1\n10;1;0\n", "soils.csv"),
        table(tmp_path, "10 0\n30 4\n"),
        tmp_path / "pair.npy",
    )
    assert list(found.names) == ["sand", "clay", "lead", "pair 1", "pair 2"]
    expected = [[3.5, 2, 1.5, 0], [0, 1, 0.5, 0], [4, 2, 1, 0], [0, 2, 4, 6], [1, 3, 5, 7]]
    assert found.values.T.tolist() == expected and found.positions is None


def test_templates_named_as_notes_have_positions(tmp_path):
    found = load(table(tmp_path, "hz,A3,A4\n10,1,2\n30,2,1\n"), unit="Hz")
    assert found.positions.tolist() == [220, 440]


def test_a_narrow_peak_keeps_its_area_on_a_coarse_axis():
    fine = np.linspace(0, 10, 1001)
    peak = np.exp(-(((fine - 4.4) / 0.03) ** 2))
    assert resample(fine, peak, np.arange(11.0)) == pytest.approx(
        np.eye(11)[4] * peak.sum() / 100, abs=1e-6
    )


def test_other_files_go_through_the_recipe(song):
    found = mirost.unmix(song, recipe={"extends": "plca", "dictionary": "library"}, library=[song])
    assert list(found.names) == ["song"] and found.values.max() > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.4,1\n0.9,2\n", "check its unit and range"),
        ("shift [ppm],a\n10,1\n30,2\n", "'ppm' and the input in 'nm'"),
        ("x,a,a\n10,1,1\n30,2,2\n", "two templates named 'a'"),
        ("10,1\n20,nan\n30,2\n", "not finite"),
        ("1\n2\n3\n", "a position and then values"),
    ],
)
def test_a_library_that_does_not_fit_is_refused(tmp_path, text, message):
    with pytest.raises(mirost.MirostError, match=message):
        load(table(tmp_path, text))


def test_an_array_of_other_bins_is_refused(tmp_path):
    np.save(tmp_path / "w.npy", np.ones((5, 2)))
    with pytest.raises(mirost.MirostError, match="each of 4 bins"):
        load(tmp_path / "w.npy")
