"""Decoders: activations to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.decoders.rise import Rise


@hookimpl
def mirost_decoders() -> dict[str, Factory]:
    return {"rise": Rise}
