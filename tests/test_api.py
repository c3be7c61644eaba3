"""Stages from Python, as a researcher reaches for them."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from tones import RATE, TUNE, render

import mirost
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.plugins import load_plugins
from mirost.testing import check_stage


class Rooted:
    def __init__(self, *, epsilon: float = 30.0):
        self.harmonic = mirost.costs.Harmonic(epsilon=epsilon)

    def __call__(self, source, target):
        return np.sqrt(self.harmonic(source, target))


class Difference:
    """Each frame's first sample less that of the frame before, and the next frame's."""

    rate, size, hop, centre, context = 100, 4, 2, 0, (1, 1)

    def __call__(self, frames):
        values = np.array([frames[1:-1, 0] - frames[:-2, 0], frames[2:, 0]])
        return mirost.Spectra(values, np.arange(2.0), "")


def test_a_cost_that_wraps_a_built_in_keeps_its_contract():
    check_stage("cost", Rooted, options={"epsilon": 10})
    check_stage("cost", Rooted(epsilon=10))


@pytest.mark.parametrize("name", ["ost", "default"])
def test_classes_and_instances_stand_for_names(song, name):
    recipe, wanted = Recipe.load(name, load_plugins()), mirost.transcribe(song, recipe=name)
    classes = {kind: {"name": one.factory, **one.given} for kind, one in recipe.choices.items()}
    assert mirost.transcribe(song, recipe=classes) == wanted
    assert mirost.transcribe(song, recipe={k: recipe.build(k) for k in recipe.choices}) == wanted


def test_a_bare_class_has_its_defaults_and_its_options_are_checked(song):
    bare = {"extends": "ost", "cost": mirost.costs.Quadratic}
    named = mirost.transcribe(song, recipe={"extends": "ost", "cost": "quadratic"})
    assert mirost.transcribe(song, recipe=bare) == named
    with pytest.raises(mirost.RecipeError, match="'scael'; did you mean 'scale'"):
        mirost.transcribe(song, recipe={"extends": bare, "cost": {"scael": "cents"}})


def test_spectra_come_through_the_cache_and_unmix_alike(song, cache_folder):
    spectra = mirost.spectra(song, recipe="ost")
    assert len(list(cache_folder.glob("*.h5"))) == 1
    whole = mirost.unmix(song, recipe="ost")
    assert len(list(cache_folder.glob("*.h5"))) == 1
    np.testing.assert_array_equal(mirost.unmix(spectra, recipe="ost").values, whole.values)
    tone = mirost.spectra(render(mirost.Notes([(0, 1, 69)])), sample_rate=RATE, recipe="ost")
    assert tone.axis[tone.values.sum(axis=1).argmax()] == pytest.approx(440, abs=5)


@pytest.mark.parametrize("block", [1, 3, 512])
def test_a_front_end_gets_its_context(block):
    samples = np.arange(1.0, 22, dtype=np.float32) ** 2
    pipeline = Pipeline(Recipe.load({"frontend": Difference}, load_plugins()), block=block)
    found = join(pipeline.spectra(mirost.Signal(lambda _: iter(np.array_split(samples, 5)))))
    assert found.values[0].tolist() == np.diff(samples[::2], prepend=0).tolist()
    assert found.values[1].tolist() == [*samples[2::2], 0]
    assert found.times[-1] == pytest.approx(0.2)
    check_stage("frontend", Difference)


def test_evaluate_takes_any_evaluator(song):
    assert mirost.evaluate(TUNE, TUNE[:2], evaluator=lambda a, b: {"n": len(b)}) == {"n": 2}
    activations = mirost.unmix(song, recipe="ost")
    oracle = mirost.evaluators.Oracle
    assert mirost.evaluate(TUNE, activations, evaluator=oracle) == oracle()(TUNE, activations)
    with pytest.raises(mirost.RecipeError, match="scores Activations, and not Notes"):
        mirost.evaluate(TUNE, TUNE, evaluator="oracle")


@pytest.fixture
def labelled(song, tmp_path):
    mirost.save(TUNE, tmp_path / "set/annotation/a.tsv")
    mirost.save(TUNE, tmp_path / "set/annotation/b.tsv")
    (tmp_path / "set/audio").mkdir()
    for name in "ab":
        shutil.copy(song, tmp_path / f"set/audio/{name}_mic.flac")
    return tmp_path / "set"


def test_tune_tells_unnamed_stages_apart(labelled, song):
    right, wrong = (lambda s, t, k=k: mirost.costs.Harmonic()(s, t * k) for k in (1, 1.3))
    grid = {"cost": [wrong, right], "decoder.lowest": np.arange(20, 21)}
    best, worst = mirost.tune(labelled, grid, recipe="ost")
    assert best.settings == {"cost": right} and worst.test["onset_f1"] < 0.3
    notes = mirost.transcribe(song, recipe=best.recipe)
    assert mirost.evaluate(labelled / "annotation/b.tsv", notes) == best.test


def test_an_excerpt_is_scored_alone_and_stays_out_of_the_winner(run, labelled, song, tmp_path):
    (best,) = mirost.tune(labelled, {"reader.end": 1.2}, jobs=1)
    assert best.test["onset_recall"] == 1 and "end" not in best.recipe["reader"]
    run("tune", labelled, "--set", "reader.end=1.2", "-j1", "-o", tmp_path / "best.yaml")
    assert len(mirost.transcribe(song, recipe=tmp_path / "best.yaml")) == len(TUNE)


def test_a_plain_transcription_imports_nothing_that_it_does_not_use(song):
    call = ["transcribe", str(song), "--end", "0.5", "--tempo", "90", "--recipe", "ost"]
    code = f"import sys, mirost.cli; mirost.cli.cli({call}, standalone_mode=False)"
    code += "; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mirost.decoders" in loaded
    assert not {"mirost.refiners", "mirost.evaluators", "pydantic"} & set(loaded)
