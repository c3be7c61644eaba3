"""What the paper proves about OST."""

import numpy as np
import ot
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mirost


def problem(seed):
    random = np.random.default_rng(seed)
    return random.dirichlet(np.ones(30)), random.random((30, 6))


@given(st.integers(0, 10_000))
def test_ost_e_meets_both_limits(seed):
    spectrum, costs = problem(seed)
    cheapest = np.bincount(costs.argmin(axis=1), spectrum, minlength=6)
    assert mirost.ost(spectrum, costs, entropy=1e-12) == pytest.approx(cheapest, abs=1e-6)
    assert mirost.ost(spectrum, costs, entropy=1e9) == pytest.approx([1 / 6] * 6, abs=1e-6)


@given(st.integers(0, 10_000), st.sampled_from([0.1, 0.5, 2]))
def test_the_objective_of_ost_g_never_rises(seed, group):
    spectrum, costs = problem(seed)
    objectives = []
    for rounds in range(1, 11):
        shares = mirost.ost(spectrum, costs, group=group, rounds=rounds).astype(float)
        # A round's plan is the cheapest one with its column sums, so POT finds its price.
        price = ot.emd2(spectrum, shares / shares.sum(), costs)
        objectives.append(price + group * np.sqrt(shares).sum())
    assert np.diff(objectives).max() < 1e-6
    assert group < 2 or objectives[-1] < objectives[0]
