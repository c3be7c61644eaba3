"""Dictionaries: the targets, and what each looks like."""

from mirost.core.hooks import Factory, hookimpl
from mirost.dictionaries.dirac import Dirac


@hookimpl
def mirost_dictionaries() -> dict[str, Factory]:
    return {"dirac": Dirac}
