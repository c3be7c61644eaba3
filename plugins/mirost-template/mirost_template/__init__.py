"""The smallest complete mirost plugin.

mirost imports this at every start, so import anything heavier than NumPy inside a call.
"""

from pathlib import Path

import mirost
from mirost_template.stages import Blackman, DropQuiet, NearestPartial


@mirost.hookimpl
def mirost_frontends() -> dict[str, type]:
    return {"template-blackman": Blackman}


@mirost.hookimpl
def mirost_costs() -> dict[str, type]:
    return {"template-partial": NearestPartial}


@mirost.hookimpl
def mirost_refiners() -> dict[str, type]:
    return {"template-quiet": DropQuiet}


@mirost.hookimpl
def mirost_recipes() -> dict[str, Path]:
    return {"template": Path(__file__).with_name("template.yaml")}
