"""Tables of spectra and of make-ups, as labs save them."""

import numpy as np
import pytest
from labs import bell, save

import mirost
from mirost import Activations, MirostError

AXIS = np.arange(400.0, 600)
PEAK = bell(AXIS, 500, 10).round(6)


def read(path, **options):
    return mirost.readers.Table(**options)(path)[0]


@pytest.mark.parametrize(
    ("above", "row", "below"),
    [
        ("", "{x} {y}", ""),
        ("Laser,785\nOperator,A. N.\nshift,counts\n", "{x},{y}", "Total,1\n"),
        ("##NAMES=Quartz\n", "{x}, {y}", "##END=\n"),
        (",shift,counts\n", "{n},{x},{y}", ""),
        ("counts\tshift\n", "{y}\t{x}", ""),
        ("2theta;counts;esd\n", "{x};{y};0.1", ""),
    ],
)
def test_layouts_give_the_same_spectrum(tmp_path, above, row, below):
    rows = [row.format(n=n, x=x, y=y) for n, (x, y) in enumerate(zip(AXIS, PEAK, strict=True))]
    (path := tmp_path / "one.csv").write_text(above + "\n".join(rows) + "\n" + below)
    found = read(path)
    assert found.labels == ["one"]
    assert np.array_equal(found.axis, AXIS) and np.array_equal(found.values[:, 0], PEAK)


def test_transmittance_on_a_falling_axis(tmp_path):
    percent = 100 * 10 ** -(10 * PEAK)
    found = read(save(tmp_path / "a.csv", AXIS[::-1], percent[::-1], "Wavenumber (cm-1),%T"))
    assert found.values[:, 0] == pytest.approx(10 * PEAK, abs=1e-6)
    assert (found.unit, found.attributes["falling"]) == ("cm-1", True)
    with pytest.raises(MirostError, match=r"point down; set reader\.transmittance"):
        read(save(tmp_path / "a.csv", AXIS, percent))


def test_uneven_curves_are_no_sticks(tmp_path):
    merged = np.sort(np.r_[AXIS, AXIS + 0.2])
    assert "sticks" not in read(save(tmp_path / "a.csv", merged, bell(merged, 500, 10))).attributes
    random = np.random.default_rng(0)
    places, heights = random.uniform(50, 500, 40), random.random(40)
    drawn = read(save(tmp_path / "b.csv", places, heights))
    assert np.trapezoid(drawn.values[:, 0], drawn.axis) == pytest.approx(heights.sum())


def test_a_second_axis_is_refused(tmp_path):
    with pytest.raises(MirostError, match="second axis in column 3"):
        read(save(tmp_path / "a.csv", AXIS, np.c_[PEAK, AXIS + 1, PEAK]))


@pytest.mark.parametrize(
    "text",
    [
        "component,m,,other,remark\nb,70,,1,dry\na,30,,1,\n",
        "mixture;a;b\nother;1;1\nm.csv;0,3;0,7\n",
        "a\t30\nb\t70\n",
        "spectrum,component,proportion\nm,a,0.3\nm,b,0.7\nother,a,1\n",
    ],
)
def test_make_ups_in_any_layout_give_the_same_error(tmp_path, text):
    (path := tmp_path / "truth.csv").write_text(text)
    found = Activations(np.array([[4.0], [5], [1]]), ["a", "b", "c"], labels=["m"])
    expected = {"mean_error": (10 + 20 + 10) / 3, "largest_error": 20}
    assert mirost.evaluate(path, found) == pytest.approx(expected)


def test_percent_signs_are_refused(tmp_path):
    (path := tmp_path / "truth.csv").write_text("component,m\na,30%\nb,70\n")
    with pytest.raises(MirostError, match="'30%'; save plain numbers"):
        mirost.load(path, Activations)


def test_a_mixture_that_the_reference_lacks_is_named(tmp_path):
    (path := tmp_path / "truth.csv").write_text("component,1,2\na,1,2\nb,3,4\n")
    with pytest.raises(MirostError, match="no mixture 'm'; it has 1, 2"):
        mirost.evaluate(path, Activations(np.ones((2, 1)), ["a", "b"], labels=["m"]))
