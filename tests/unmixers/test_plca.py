import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import rel_entr

import mirost


def problem(seed, bins=40, targets=7, samples=6):
    random = np.random.default_rng(seed)
    templates, spectra = (random.random((bins, n)) ** 4 + 1e-4 for n in (targets, samples))
    return spectra / spectra.sum(axis=0), templates / templates.sum(axis=0)


@given(st.integers(0, 10_000))
def test_the_objective_never_rises(seed):
    spectra, templates = problem(seed)
    objectives = [
        rel_entr(spectra, templates @ mirost.plca(spectra, templates, iterations=n)).sum(axis=0)
        for n in range(1, 25)
    ]
    assert np.diff(objectives, axis=0).max() < 1e-6
    assert (objectives[-1] < objectives[0]).all()


def test_the_first_update_is_the_papers_and_the_last_is_its_limit():
    spectra, templates = problem(0)
    steps = [np.full((7, 6), 1 / 7)]
    for _ in range(5000):
        steps.append(steps[-1] * (templates.T @ (spectra / (templates @ steps[-1]))))
    assert mirost.plca(spectra, templates, iterations=1) == pytest.approx(steps[1], abs=1e-6)
    assert mirost.plca(spectra, templates, tolerance=0) == pytest.approx(steps[-1], abs=2e-3)
    assert mirost.plca(spectra, templates) == pytest.approx(steps[-1], abs=1e-2)


def test_the_noise_template_takes_a_flat_floor():
    templates = np.eye(20)[:, :3]
    spectrum = templates @ [2, 0, 1] + 0.1
    assert mirost.plca(spectrum, templates, noise=True, tolerance=0) == pytest.approx(
        [2, 0, 1], abs=0.01
    )


def test_the_stage_gives_the_noise_as_a_layer(song):
    with_noise, without = (mirost.unmix(song, recipe=name) for name in ("plca_noise", "plca"))
    totals = with_noise.values.sum(axis=0) + with_noise.layers["noise"]
    assert totals == pytest.approx(without.values.sum(axis=0), rel=1e-4)
    assert with_noise.layers["noise"].max() > 0
