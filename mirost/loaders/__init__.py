"""Loaders: results from the files that they were saved in."""

from mirost.core.hooks import Factory, hookimpl
from mirost.loaders.activations import Hdf5 as Hdf5
from mirost.loaders.amounts import Amounts as Amounts
from mirost.loaders.beats import BeatTable as BeatTable
from mirost.loaders.chords import ChordJams as ChordJams
from mirost.loaders.chords import Lab as Lab
from mirost.loaders.musicxml import MusicXml as MusicXml
from mirost.loaders.notes import Jams as Jams
from mirost.loaders.notes import Json as Json
from mirost.loaders.notes import Midi as Midi
from mirost.loaders.notes import Mirex as Mirex
from mirost.loaders.notes import Table as Table


@hookimpl
def mirost_loaders() -> dict[str, Factory]:
    # Of several files with one stem, that of the earlier loader is taken.
    return {
        "table": Table,
        "midi": Midi,
        "jams": Jams,
        "mirex": Mirex,
        "json": Json,
        "musicxml": MusicXml,
        "beats": BeatTable,
        "lab": Lab,
        "chord_jams": ChordJams,
        "hdf5": Hdf5,
        "amounts": Amounts,
    }
