"""Decoders: activations to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.decoders.melody import Melody as Melody
from mirost.decoders.onsets import Onsets as Onsets
from mirost.decoders.rise import Rise as Rise
from mirost.decoders.song import Song as Song


@hookimpl
def mirost_decoders() -> dict[str, Factory]:
    return {"onsets": Onsets, "rise": Rise, "song": Song, "melody": Melody}
