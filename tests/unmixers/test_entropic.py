import numpy as np
import ot
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

import mirost

AXIS = np.arange(16.0)
COSTS = (AXIS[:, None] - AXIS) ** 2


def problem(seed, targets):
    random = np.random.default_rng(seed)
    return random.dirichlet(np.full(16, 3)), random.dirichlet(np.ones(16), targets).T


@pytest.mark.parametrize("seed", range(3))
def test_it_minimises_pots_entropic_cost(seed):
    spectrum, templates = problem(seed, 2)

    def objective(share):
        plan = ot.sinkhorn(spectrum, templates @ [share, 1 - share], COSTS, 3, numItermax=10_000)
        return (plan * COSTS + 3 * xlogy(plan, plan)).sum()

    best = minimize_scalar(objective, bounds=(0, 1)).x
    found = mirost.entropic_ot(spectrum, templates, COSTS, entropy=3, tolerance=1e-5)
    assert found == pytest.approx([best, 1 - best], abs=1e-3)


def test_it_nears_the_linear_program_as_the_entropy_falls():
    spectrum, templates = problem(4, 4)
    exact = mirost.lp_ot(spectrum, templates, COSTS)
    gaps = [
        np.abs(
            mirost.entropic_ot(spectrum, templates, COSTS, entropy=e, iterations=20_000) - exact
        ).sum()
        for e in (30, 3, 0.1)
    ]
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] < 0.03


def test_on_diracs_it_is_ost_e():
    spectrum, notes = problem(0, 1)[0], [2, 7, 13]
    found = mirost.entropic_ot(spectrum, np.eye(16)[:, notes], COSTS, entropy=5)
    assert found == pytest.approx(mirost.ost(spectrum, COSTS[:, notes], entropy=5), abs=1e-3)


def test_the_default_entropy_follows_the_unit_of_the_cost():
    small, large = (mirost.entropic_ot(*problem(0, 3), COSTS * unit) for unit in (1e-8, 1e8))
    assert small == pytest.approx(large)


def test_warnings_name_the_knob():
    with pytest.warns(mirost.MirostWarning, match="raise 'iterations'"):
        mirost.entropic_ot(*problem(0, 3), COSTS, iterations=2)
    with pytest.warns(mirost.MirostWarning, match="charged only that"):
        mirost.entropic_ot([0.9, 0.1], np.ones((2, 1)), 1e6 * (1 - np.eye(2)), entropy=1)


def test_it_survives_a_shift_that_defeats_plca_on_any_axis(tmp_path):
    axis = np.linspace(4, 0, 81)

    def peaks(shift):
        return np.exp(-(((axis[:, None] - [1.0, 1.3, 3.0] - shift) / 0.05) ** 2))

    triple = peaks(0)
    library = tmp_path / "library.csv"
    rows = np.column_stack([axis, triple[:, 0] + triple[:, 2], triple[:, 1]])
    np.savetxt(library, rows, delimiter=",", header="ppm,both,single", comments="")
    mixture = mirost.Spectra((peaks(0.2) @ [1, 0, 1])[:, None], axis, "ppm")
    shares = {}
    for unmixer in ("entropic", "plca"):
        recipe = {"dictionary": "library", "cost": "quadratic", "unmixer": unmixer}
        found = mirost.unmix(mixture, recipe=recipe, library=[library])
        shares[unmixer] = found.values[found.names.index("both"), 0] / found.values.sum()
    assert shares["entropic"] > 0.9 and shares["plca"] < 0.6
