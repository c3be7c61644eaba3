"""Refiners: notes to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.refiners.bends import Bends
from mirost.refiners.parts import Parts


@hookimpl
def mirost_refiners() -> dict[str, Factory]:
    return {
        "bends": Bends,
        "parts": Parts,
    }
