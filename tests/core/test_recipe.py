import numpy as np
import pytest

import mirost
from mirost import RecipeError
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.files import safe_yaml
from mirost.plugins import load_plugins

REGISTRY = load_plugins()


def load(source):
    return Recipe.load(source, REGISTRY)


@pytest.mark.parametrize("name", [n for n, by in REGISTRY.offers("recipe").items()])
def test_a_resolved_recipe_loads_as_itself(name):
    resolved = load(name).to_yaml()
    assert load(safe_yaml.load(resolved, "It")).to_yaml() == resolved


def test_options_merge_but_another_name_replaces_the_stage():
    merged = load({"extends": "ost", "frontend": {"window": 0.093}})
    assert merged.options("frontend")["window"] == 0.093
    assert merged.options("frontend")["rate"] == 8000
    replaced = load({"extends": "ost", "frontend": {"name": "mel"}})
    assert replaced.options("frontend")["rate"] == 16_000


def test_the_order_of_settings_does_not_matter():
    recipe = load("ost").set({"cost.scale": "cents", "cost": "quadratic"})
    assert recipe.options("cost") == {"scale": "cents"}


def test_files_are_found_beside_the_recipe_that_names_them(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/base.yaml").write_text("extends: ost\ncost: {name: matrix, file: c.npy}")
    (tmp_path / "top.yaml").write_text("extends: sub/base.yaml")
    assert load(tmp_path / "top.yaml").options("cost") == {"file": tmp_path / "sub/c.npy"}


@pytest.mark.parametrize(("text", "number"), [("1e3", 1000), ("010", 10), ("2.5E-1", 0.25)])
def test_numbers_read_as_they_look(run, text, number):
    printed = run("recipes", "ost", "--set", f"cost.epsilon={text}").stdout
    assert safe_yaml.load(printed, "It")["cost"]["epsilon"] == number


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: ost\ncost: {epsilom: 3}", "did you mean 'epsilon'"),
        ("extends: ost\ncost: harmonik", "did you mean 'harmonic'"),
        ("extends: ost\nunmixr: ost", "did you mean 'unmixer'"),
        ("extends: osr", "did you mean 'ost'"),
        ("extends: ost\ncost: {epsilon: -1}", "'epsilon'.*-1"),
        ("extends: ost\ncost: {epsilon: lots}", "'epsilon'.*'lots'"),
        ("extends: ost\ncost: {epsilon: true}", "'epsilon'.*true"),
        ("extends: ost\ncost: {epsilon: .nan}", "'epsilon'.*nan"),
        ("extends: ost\ndictionary: {lowest: 30.5}", "'lowest'.*30.5"),
        ("extends: ost\ncost: harmonic\ncost: quadratic", "line 3.*twice"),
        ("extends: bad.yaml", "extends itself"),
        ("version: 2", "upgrade mirost"),
        ("cost: {epsilon: 3}", "no name"),
        ("cost: [", "not valid YAML"),
        ("cost: !!python/name:os.getcwd", "not valid YAML"),
        ("extends: ost\ncost: {name: plugin.py}", "no cost 'plugin.py'"),
        ("", "must map stages"),
    ],
)
def test_a_bad_recipe_is_refused_by_name(tmp_path, text, message):
    (path := tmp_path / "bad.yaml").write_text(text)
    with pytest.raises(RecipeError, match=message) as error:
        mirost.transcribe(tmp_path / "never read.wav", recipe=path)
    assert "bad.yaml" in str(error.value)
    assert "\n" not in str(error.value)


def test_an_option_that_is_missing_is_named():
    with pytest.raises(RecipeError, match="needs the option 'file'"):
        Pipeline(load({"extends": "ost", "cost": "matrix"}))


def test_a_stage_that_is_missing_is_named():
    spectra = mirost.Spectra(np.ones((2, 1)), np.array([1.0, 2.0]), "Hz")
    with pytest.raises(RecipeError, match="no unmixer"):
        next(Pipeline(load({"extends": "ost", "unmixer": None})).activations(spectra))
