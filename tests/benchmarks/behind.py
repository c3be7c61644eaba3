"""The network trained behind each front-end, with and without the harmonic cost."""

import re
import subprocess

import numpy as np
from bench import WORK, code_digest
from pages import CHECKOUT
from processes import mirost_command
from rendering import takes

import mirost

FRONTENDS, COSTS = ("stft", "cqt", "mel", "pitch"), ("learned", "harmonic")
SETS = "piano", "ensemble"
STEPS, MORE_STEPS = 60, 300


def trained(bench, frontend, cost, steps=STEPS, plugins=()):
    """The recipe, with a model that is trained unless it was already."""
    model = WORK / "behind" / code_digest() / f"{frontend}-{cost}.npz"
    if not model.exists():
        words = ["--set", f"frontend={frontend}", "--set", f"cost={cost}", "--steps", str(steps)]
        words += ["--recordings", takes(bench), "--jobs", "1"]
        words += [word for plugin in plugins for word in ("--plugin", plugin)]
        subprocess.run(mirost_command("train", "-o", model, *words), check=True)
    return {"extends": "default", "frontend": frontend, "cost": cost, "unmixer": {"model": model}}


def onset_f1(bench, name, recipe, plugins=()):
    found = {
        one.with_suffix(".tsv"): bench.notes(one, recipe, plugins) for one in bench.sounds(name)
    }
    return np.mean([mirost.evaluate(*pair)["onset_f1"] for pair in found.items()])


def accuracy(bench):
    yield "Front-end", *(f"`{name}`, cost `{cost}`" for name in SETS for cost in COSTS)
    for frontend in FRONTENDS:
        recipes = [trained(bench, frontend, cost) for cost in COSTS]
        yield f"`{frontend}`", *(onset_f1(bench, name, one) for name in SETS for one in recipes)


def with_a_plugins_cost(bench):
    """The plugin is the manual's first."""
    page, plugin = (CHECKOUT / "docs/plugins.md").read_text(encoding="utf-8"), WORK / "octaves.py"
    WORK.mkdir(parents=True, exist_ok=True)
    plugin.write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    recipe = trained(bench, "cqt", "octaves", MORE_STEPS, [plugin])
    yield "Steps", *(f"`{name}`" for name in SETS)
    yield str(MORE_STEPS), *(onset_f1(bench, name, recipe, [plugin]) for name in SETS)
