"""A model behind any front-end and any cost."""

import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.model.behind import plan_of

pytest.importorskip("torch", reason="needs the extra 'train'")

from click.testing import CliRunner

from mirost.cli import cli

PLUGIN = """
import numpy as np
import mirost

class Octaves:
    def __init__(self, *, price: float = 0.1):
        self.price = price

    def __call__(self, source, target):
        octaves = np.log2(source[:, None] / target)
        return np.abs(octaves - octaves.round()) + self.price * np.abs(octaves)

@mirost.hookimpl
def mirost_costs():
    return {"octaves": Octaves}
"""
RECIPE = """
extends: default
frontend: {name: stft, power: 2, rate: 22050}
cost: octaves
unmixer: {model: mine.npz}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A recording, a plugin, and a recipe with the model that was trained for it."""
    folder = tmp_path_factory.mktemp("behind")
    soundfile.write(folder / "tune.wav", render(TUNE), RATE)
    mirost.save(TUNE, folder / "tune.mid")
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "mine.yaml").write_text(RECIPE)
    words = ["train", *own(folder), "--recordings", folder, "--steps", 4, "-j1"]
    result = CliRunner().invoke(cli, [*map(str, words), "-o", str(folder / "mine.npz")])
    assert result.exit_code == 0, result.stderr
    return folder


def own(folder):
    return "--recipe", folder / "mine.yaml", "--plugin", folder / "mine.py"


def test_a_few_steps_give_a_usable_model(run, folder, tmp_path):
    result = run("transcribe", folder / "tune.wav", *own(folder), "-o", tmp_path / "out.tsv")
    assert result.exit_code == 0, result.stderr
    assert mirost.evaluate(TUNE, tmp_path / "out.tsv")["onset_f1"] > 0.85


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("frontend=pitch", "behind the frontend 'stft', not 'pitch'"),
        ("frontend.overlap=0.5", "'stft' with overlap 0.8125, not overlap 0.5"),
        ("cost=harmonic", "behind the cost 'octaves', not 'harmonic'"),
        ("cost=learned", "behind the cost 'octaves', not 'learned'"),
        ("cost.price=1", "'octaves' with price 0.1, not price 1.0"),
    ],
)
def test_anything_else_is_refused_by_name(run, folder, tmp_path, setting, message):
    words = *own(folder), "--set", setting, "-o", tmp_path / "out.tsv"
    result = run("transcribe", folder / "tune.wav", *words)
    assert (result.exit_code, message in " ".join(result.stderr.split())) == (2, True)


def test_a_cost_whose_code_changed_is_refused(run, folder, tmp_path):
    (changed := tmp_path / "changed.py").write_text(PLUGIN.replace("+ self", "+ 9 * self"))
    words = "--recipe", folder / "mine.yaml", "--plugin", changed, "-o", tmp_path / "out.tsv"
    result = run("transcribe", folder / "tune.wav", *words)
    assert (result.exit_code, "as it was then" in result.stderr) == (2, True)


def test_going_on_needs_the_recipe(run, folder, tmp_path):
    result = run("train", "--from", folder / "mine.npz", "-o", tmp_path / "more.npz")
    assert (result.exit_code, "--recipe" in result.stderr) == (2, True)


def test_a_frontend_with_too_few_frames_is_refused(run, tmp_path):
    settings = "--set", "frontend=cqt", "--set", "frontend.step=0.5"
    result = run("train", *settings, "-o", tmp_path / "slow.npz")
    assert (result.exit_code, "0.5 s between frames" in result.stderr) == (2, True)


def test_a_plan_heeds_neither_the_unit_nor_the_offset_of_its_cost():
    costs = np.random.default_rng(0).exponential(size=(50, 88))
    costs[:, 3] = costs[7] = np.inf
    plan = plan_of(costs)
    np.testing.assert_allclose(plan_of(1e6 * costs - 5), plan, atol=1e-6)
    assert not plan[:, 3].any() and not plan[7].any()
    assert np.mean(plan.argmax(axis=1) == costs.argmin(axis=1)) > 0.8
