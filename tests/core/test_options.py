import pytest

import mirost

PLUGIN = """
from __future__ import annotations

from typing import TYPE_CHECKING

import mirost

if TYPE_CHECKING:
    from collections.abc import Sequence
    from pathlib import Path

    import numpy as np
    from elsewhere import Thing

class Hinted:
    def __init__(
        self,
        *,
        scale: float = 1.0,
        table: Path | None = None,
        weights: Sequence[int] = (),
        array: np.ndarray | None = None,
        thing: Thing[int] | None = None,
    ) -> None: ...

    def __call__(self, source, target): ...

def plain(source: np.ndarray, target: np.ndarray, *, scale: float = 1.0) -> np.ndarray:
    return scale * abs(source[:, None] - target)

@mirost.hookimpl
def mirost_costs():
    return {"hinted": Hinted, "plain": plain}
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "hinted.py").write_text(PLUGIN)
    return tmp_path / "hinted.py"


def test_names_for_type_checkers_keep_their_usual_meaning(run, plugin, tmp_path):
    recipe = tmp_path / "a.yaml"
    recipe.write_text("cost: {name: hinted, table: costs.csv, weights: ['3'], thing: anything}")
    shown = " ".join(run("recipes", recipe, "--plugin", plugin).stdout.split())
    assert f"table: {tmp_path / 'costs.csv'} weights: [3]" in shown
    assert "path or null" in run("plugins", "hinted", "--plugin", plugin).stdout


@pytest.mark.parametrize("name", ["hinted", "plain"])
def test_the_other_options_are_still_checked(song, plugin, name):
    recipe = {"extends": "ost", "cost": {"name": name, "scale": "loud"}}
    with pytest.raises(mirost.RecipeError, match=r"'scale' .* valid number"):
        mirost.unmix(song, recipe=recipe, plugins=[plugin])
