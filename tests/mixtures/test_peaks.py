"""The recipe `peaks` finds the make-up of made mixtures, and of real ones."""

import numpy as np
import ot
import pytest
from labs import bell, make, save

import mirost
from mirost import MirostError, MirostWarning, Problem, RecipeError
from mirost.unmixers.peaks.flow import Prices, fit_flow
from mirost.unmixers.peaks.moves import nearby_moves

pytestmark = pytest.mark.filterwarnings("error::mirost.MirostWarning")

AXIS = np.linspace(0, 100, 1000)
PLACES = {"a": [20, 43, 71], "b": [30, 56, 80]}


def pure(name, axis=AXIS, moves=0):
    return bell(axis[:, None], np.add(PLACES[name], moves), 1).sum(axis=1)


@pytest.fixture
def solve(tmp_path):
    library = [save(tmp_path / f"{name}.csv", AXIS, 5 + pure(name)) for name in PLACES]

    def run(intensity, axis=AXIS, **stages):
        mixture = save(tmp_path / "mix.csv", axis, intensity)
        found = mirost.unmix(mixture, recipe={"extends": "peaks", **stages}, library=library)
        return {name: one[..., 0] for name, one in {"values": found.values, **found.layers}.items()}

    return run


@pytest.mark.parametrize("field", ["raman", "infrared", "chromatogram", "mass spectrum"])
def test_each_field_needs_no_option(tmp_path, field):
    truth = make(tmp_path, field, seed=1)
    found = mirost.unmix(tmp_path / "mix.csv", library=tmp_path / "library")
    scales = found.layers["scale"][:, 0]
    assert scales / scales.sum() == pytest.approx(truth, abs=0.015)
    assert found.values[:, 0] == pytest.approx(truth, abs=0.025)


@pytest.mark.parametrize(("unit", "size"), [(1e-6, 1e9), (1e5, 1e-9)])
def test_units_do_not_matter(tmp_path, unit, size):
    library = [save(tmp_path / f"{name}.csv", AXIS * unit, pure(name)) for name in PLACES]
    mixture = save(tmp_path / "m.csv", AXIS * unit, size * (3 * pure("a", moves=1) + pure("b")))
    found = mirost.unmix(mixture, library=library)
    assert found.layers["scale"][:, 0] / size == pytest.approx([3, 1], rel=0.01)
    assert found.layers["shift"][:, 0] / unit == pytest.approx([1, 0], abs=0.05)


def test_responses_turn_scales_or_areas_into_amounts(solve, tmp_path):
    save(tmp_path / "b.csv", AXIS, 10 * pure("b"))
    mixture, responses = 3 * pure("a") + pure("b"), {"a": 3, "b": 1}
    by_scale = solve(mixture, dictionary={"responses": responses})
    assert by_scale["amount"] == pytest.approx([10 / 11, 1 / 11], abs=0.003)
    by_area = solve(mixture, dictionary={"responses": responses, "measure": "area"})
    assert by_area["amount"] == pytest.approx([0.5, 0.5], abs=0.003)
    with pytest.raises(RecipeError, match="nothing for 'b'"):
        solve(mixture, dictionary={"responses": {"a": 1}})


def test_a_foreign_peak_is_unexplained_and_can_be_left_out(solve):
    mixture = pure("a") + pure("b") + 2 * bell(AXIS, 63, 1)
    with pytest.warns(MirostWarning, match=r"leaves 25% .* at 6\d.* if that is air"):
        found = solve(mixture, unmixer={"suspects": {"air": [60, 65]}})
    assert found["values"] == pytest.approx([3 / 8, 3 / 8], abs=0.005)
    assert solve(mixture, unmixer={"exclude": [60, 66]})["unexplained"] < 0.005


def test_what_lies_beyond_the_library_does_not_bend_the_fit(solve):
    axis = np.linspace(-300, 400, 7000)
    mixture = 3 * pure("a", axis) + pure("b", axis) + 12 * bell(axis, 130, 3)
    with pytest.warns(MirostWarning, match="leaves 50% .* not measured there"):
        assert solve(mixture, axis)["scale"] == pytest.approx([3, 1], rel=0.01)


def test_peaks_beyond_the_reach_are_found_at_a_second_try(solve):
    mixture = pure("a", moves=[-1.8, 1.8, 0]) + 2 * pure("b")
    with pytest.warns(MirostWarning, match=r"unmixed with unmixer.reach=2: 'a' gets 33%"):
        assert solve(mixture, unmixer={"reach": 1})["scale"] == pytest.approx([1, 2], rel=0.03)
    with pytest.warns(MirostWarning, match="unexplained|lacks"):
        assert solve(mixture, unmixer={"reach": 1, "retry": False})["scale"][0] < 0.5


def test_a_stretched_axis_is_found(tmp_path):
    axis, times = np.linspace(0, 20, 2000), np.array([3, 7, 12, 17])
    library = [save(tmp_path / f"{time}.csv", axis, bell(axis, time, 0.1)) for time in times]
    mixture = save(tmp_path / "m.csv", axis, bell(axis[:, None], 1.04 * times, 0.1) @ [1, 2, 3, 4])
    with pytest.warns(MirostWarning, match=r"axis is 1\.040 times"):
        found = mirost.unmix(mixture, library=library)
    assert found.layers["scale"][:, 0] == pytest.approx([1, 2, 3, 4], rel=0.01)


def test_a_library_of_sticks_serves_a_curve(tmp_path):
    library = [save(tmp_path / f"{name}.csv", PLACES[name], [1, 1, 1]) for name in PLACES]
    mixture = save(tmp_path / "mix.csv", AXIS, 3 * pure("a", moves=0.4) + pure("b", moves=0.4))
    scales = mirost.unmix(mixture, library=library).layers["scale"][:, 0]
    assert scales == pytest.approx([3, 1], rel=0.03)


def test_a_series_of_sticks_loses_none_and_absent_components_get_nothing(tmp_path):
    sticks = {"light": [41, 43, 58], "heavy": [77, 105, 120], "absent": [400, 402, 450]}
    library = [save(tmp_path / f"{name}.csv", one, [1, 5, 2]) for name, one in sticks.items()]
    first = save(tmp_path / "1.csv", sticks["light"], [2, 10, 4])
    second = save(tmp_path / "2.csv", sticks["light"] + sticks["heavy"], [1, 5, 2, 3, 15, 6])
    scales = mirost.unmix([first, second], library=library).layers["scale"]
    assert scales == pytest.approx(np.array([[2, 1], [0, 3], [0, 0]]), abs=0.02)


def squared(source, target):
    return (source[:, None] - target) ** 2


def uphill(source, target):
    return np.maximum(3 * (target - source[:, None]), source[:, None] - target)


@pytest.mark.parametrize(("cost", "chained"), [(squared, False), (uphill, True)])
def test_without_discarding_the_fit_has_the_least_cost_of_transport(cost, chained):
    random, places = np.random.default_rng(0), np.arange(30.0)
    mixture, *components = random.dirichlet(np.full(30, 0.2), 3)
    moves = nearby_moves(Problem(places, "", None, cost), places)
    fit = fit_flow(mixture, np.transpose(components), np.zeros((30, 0)), moves, Prices(1e4, 1e4))
    assert moves.chained == chained and fit.amounts.sum() == pytest.approx(1)

    def price(share):
        return ot.emd2(mixture, np.dot([share, 1 - share], components), cost(places, places))

    assert price(fit.amounts[0]) <= min(map(price, np.linspace(0, 1, 101))) + 1e-6


def test_other_costs_are_solved_for_or_refused(solve):
    mixture = 3 * pure("a", moves=0.5) + pure("b")
    found = solve(mixture, cost=squared)
    assert found["scale"] == pytest.approx([3, 1], rel=0.02)
    with pytest.raises(RecipeError, match=r"never negative; .* 'entropic'"):
        solve(mixture, cost=lambda source, target: source[:, None] - target)


def test_least_squares_with_a_baseline_is_exact_where_nothing_moved(solve):
    mixture = 3 * pure("a") + pure("b") + AXIS / 10
    found = solve(mixture, unmixer={"name": "least_squares", "baseline": 1})
    assert found["scale"] == pytest.approx([3, 1], rel=1e-5)


def test_a_library_on_another_axis_is_refused(solve):
    with pytest.raises(MirostError, match="same unit and range"):
        solve(pure("a"), AXIS + 500)


def test_real_minerals(shared_data):
    folder = shared_data / "xrd"
    found = mirost.unmix(sorted(folder.glob("mix*.csv")), library=folder / "library")
    assert mirost.evaluate(folder / "truth.tsv", found)["mean_error"] < 0.7
