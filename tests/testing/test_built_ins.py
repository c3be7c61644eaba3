import numpy as np
import pytest
import soundfile
from labs import bell, save
from tones import RATE, TUNE, render

import mirost
from mirost import Notes
from mirost.core.hooks import STAGE_HOOKS
from mirost.plugins import load_plugins
from mirost.testing import check_stage

BUILT_IN = [
    (kind, name)
    for registry in [load_plugins()]
    for kind in STAGE_HOOKS
    for name, offers in registry.offers(kind).items()
    if offers[0].plugin == "mirost"
]

# 13 bins and 3 notes, few enough for a linear program.
SMALL = {
    "extends": "ot_h",
    "frontend": {"rate": 2000, "window": 0.02, "fmin": 190, "fmax": 810},
    "dictionary": {"lowest": 60, "highest": 62, "width": 30},
}
RECIPES = {
    "song": "song",
    "melody": "melody",
    "learned": "default",
    "onsets": "default",
    "align": "default",
    "plca": "plca",
}
RECIPES["beats"] = {"extends": "ost", "refiners": ["beats"]}
RECIPES |= dict.fromkeys(["lp", "entropic", "matrix", "library"], SMALL)
RECIPES["copyist"] = {"extends": "ost", "refiners": ["beats", "melody"]}
RECIPES["voices"] = {"extends": "ost", "refiners": ["quantize", "staves"]}
OF_MIXTURES = [
    ("reader", "table"),
    ("cost", "distance"),
    ("dictionary", "components"),
    ("unmixer", "peaks"),
    ("unmixer", "least_squares"),
    ("writer", "amounts"),
    ("writer", "picture"),
]


@pytest.fixture
def options(tmp_path):
    """For the stages that need a file."""
    np.save(tmp_path / "matrix.npy", np.arange(39.0).reshape(13, 3))
    soundfile.write(tmp_path / "C4.wav", render(Notes([(0, 0.4, 60)])), RATE)
    return {
        "matrix": {"file": tmp_path / "matrix.npy"},
        "library": {"files": [tmp_path / "matrix.npy"]},
        "recordings": {"files": [tmp_path / "C4.wav"]},
    }


@pytest.mark.parametrize(("kind", "name"), OF_MIXTURES)
def test_every_built_in_for_mixtures_keeps_its_contract(kind, name, tmp_path):
    axis = np.linspace(0, 100, 1000)
    a, b = (bell(axis[:, None], places, 1).sum(axis=1) for places in ([20, 43, 71], [30, 56, 80]))
    library = [save(tmp_path / "a.csv", axis, a), save(tmp_path / "b.csv", axis, b)]
    recipe = {"extends": "peaks", "dictionary": {"files": library}}
    check_stage(kind, name, recipe=recipe, source=save(tmp_path / "mix.csv", axis, a + b))


@pytest.mark.parametrize(("kind", "name"), [pair for pair in BUILT_IN if pair not in OF_MIXTURES])
def test_every_built_in_keeps_its_contract(kind, name, options, tmp_path):
    source = None
    if name == "mirex":  # which no writer makes
        (source := tmp_path / "notes.txt").write_text("0.5 1.0 440.0\n1.0 1.5 220.0\n")
    if name == "align":  # which needs more than three notes to know a piece by
        soundfile.write(source := tmp_path / "tune.wav", render(TUNE), RATE)
        mirost.save(TUNE, score := tmp_path / "tune.json")
        options[name] = {"score": score}
    recipe = RECIPES.get(name, "ost")
    check_stage(kind, name, recipe=recipe, options=options.get(name), source=source)


def test_every_kind_has_a_built_in_to_check():
    assert {kind for kind, _ in BUILT_IN} == set(STAGE_HOOKS)
