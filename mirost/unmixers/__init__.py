"""Unmixers: spectra to activations."""

from mirost.core.hooks import Factory, hookimpl
from mirost.unmixers.learned import Learned
from mirost.unmixers.ost import Ost


@hookimpl
def mirost_unmixers() -> dict[str, Factory]:
    return {"learned": Learned, "ost": Ost}
