"""Dictionaries: the targets, and what each looks like."""

from mirost.core.hooks import Factory, hookimpl
from mirost.dictionaries.components import Components as Components
from mirost.dictionaries.dirac import Dirac as Dirac
from mirost.dictionaries.harmonic import Harmonic as Harmonic
from mirost.dictionaries.library import Library as Library
from mirost.dictionaries.recordings import Recordings as Recordings


@hookimpl
def mirost_dictionaries() -> dict[str, Factory]:
    return {
        "dirac": Dirac,
        "harmonic": Harmonic,
        "library": Library,
        "recordings": Recordings,
        "components": Components,
    }
