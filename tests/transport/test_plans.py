import numpy as np
import ot
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mirost import Problem, Spectra, Templates
from mirost.transport.plans import Partials, Plan
from mirost.unmixers.ost import Ost


@given(st.integers(0, 10_000))
def test_a_plan_is_the_entropic_optimum_for_its_own_marginals(seed):
    rng = np.random.default_rng(seed)
    costs, spectrum, scaling = rng.random((9, 4)), rng.random((9, 1)), rng.random((4, 1)) + 0.1
    plan = Plan(spectrum, np.exp(-costs / 0.5), scaling)
    optimum = ot.sinkhorn(spectrum[:, 0], plan.received()[:, 0], costs, 0.5)
    np.testing.assert_allclose(plan.matrix(), optimum, atol=1e-7)
    chosen = np.array([True, False, True, False])
    np.testing.assert_allclose((plan.share(chosen) * spectrum)[:, 0], optimum @ chosen, atol=1e-7)


@pytest.mark.parametrize(
    "options",
    [{}, {"entropy": 2}, {"entropy": 2, "noise": 3}, {"entropy": 2, "group": 5, "rounds": 500}],
)
def test_the_plan_of_ost_delivers_its_activations(options):
    axis, values = np.arange(20.0), np.random.default_rng(0).random((20, 1))
    templates = Templates(np.zeros((20, 3)), "abc", np.array([2.2, 9.1, 15.3]))
    problem = Problem(axis, "", templates, lambda source, target: (source[:, None] - target) ** 2)
    solved = Ost(**options)(problem)(Spectra(values, axis, ""))
    activations = solved["values"] if "noise" in options else solved
    plan = Ost(**options).plan(problem, values, activations)
    np.testing.assert_allclose(plan.sum(axis=0), activations[:, 0], rtol=1e-4)
    if "noise" in options:
        assert plan.sum() + solved["noise"].sum() == pytest.approx(values.sum(), rel=1e-5)
    else:
        np.testing.assert_allclose(plan.sum(axis=1), values[:, 0], rtol=1e-5)


def test_a_partial_goes_to_the_sounding_note_below_it_and_not_to_a_silent_one_at_its_place():
    axis = np.arange(0.0, 2000, 5)
    spectrum = np.isin(axis, [200, 400, 600, 530, 1060]).astype(float)[:, None]
    plan = Partials(axis, np.array([200.0, 400, 530]))(spectrum, np.array([[1.0], [0], [1]]))
    assert plan.matrix()[spectrum[:, 0] > 0].argmax(axis=1).tolist() == [0, 0, 2, 0, 2]
