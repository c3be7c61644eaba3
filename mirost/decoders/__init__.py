"""Decoders: activations to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.decoders.onsets import Onsets
from mirost.decoders.rise import Rise


@hookimpl
def mirost_decoders() -> dict[str, Factory]:
    return {"onsets": Onsets, "rise": Rise}
