"""Decoders: activations to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.decoders.onsets import Onsets as Onsets
from mirost.decoders.rise import Rise as Rise


@hookimpl
def mirost_decoders() -> dict[str, Factory]:
    return {"onsets": Onsets, "rise": Rise}
