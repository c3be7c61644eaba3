"""Refiners: notes to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.refiners.bends import Bends as Bends
from mirost.refiners.parts import Parts as Parts


@hookimpl
def mirost_refiners() -> dict[str, Factory]:
    return {
        "bends": Bends,
        "parts": Parts,
    }
