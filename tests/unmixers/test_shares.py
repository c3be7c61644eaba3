"""What every solver on full templates promises."""

from functools import partial

import numpy as np
import pytest

import mirost

AXIS = np.arange(12.0)
COSTS = (AXIS[:, None] - AXIS) ** 2
TEMPLATES = np.exp(-((AXIS[:, None] - [2, 6, 9]) ** 2) / 2) * [1, 5, 0.1]

pytestmark = pytest.mark.parametrize(
    "solve",
    [
        mirost.plca,
        partial(mirost.lp_ot, costs=COSTS),
        partial(mirost.entropic_ot, costs=COSTS, entropy=1),
    ],
    ids=["plca", "lp", "entropic"],
)


def test_mass_is_conserved_at_any_scale(solve):
    spectra = np.random.default_rng(0).random((12, 5)) * [0, 1e-30, 1, 7, 1e30]
    spectra[:4, 2] = 0
    found = solve(spectra, TEMPLATES)
    assert found.min() >= 0
    assert found.sum(axis=0) == pytest.approx(spectra.sum(axis=0), rel=1e-6, abs=0)


def test_mass_where_no_template_reaches_is_kept(solve):
    assert solve(np.ones(12), np.eye(12)[:, 4:6]) == pytest.approx([5, 7], abs=1.01)


def test_an_exact_mixture_comes_back_as_shares_of_mass(solve):
    weights = np.array([2, 0.3, 10])
    expected = weights * TEMPLATES.sum(axis=0)
    assert solve(TEMPLATES @ weights, TEMPLATES) == pytest.approx(expected, rel=0.05)


def test_a_spectrum_does_not_depend_on_its_batch(solve):
    spectra = np.random.default_rng(1).random((12, 4))
    assert solve(spectra, TEMPLATES)[:, 2] == pytest.approx(
        solve(spectra[:, 2], TEMPLATES), abs=0.02
    )
    assert solve(spectra[:, :0], TEMPLATES).shape == (3, 0)


@pytest.mark.parametrize(
    ("spectra", "templates", "message"),
    [
        (AXIS - 1, TEMPLATES, "not negative"),
        (AXIS * np.nan, TEMPLATES, "finite"),
        (AXIS[1:], TEMPLATES, "shape"),
        (AXIS, TEMPLATES * [1, 0, 1], "Template 2 of 3"),
        (AXIS, TEMPLATES - 0.01, "negative"),
        (AXIS, AXIS, "bins x targets"),
    ],
)
def test_bad_arrays_are_refused(solve, spectra, templates, message):
    with pytest.raises(mirost.MirostError, match=message):
        solve(spectra, templates)
