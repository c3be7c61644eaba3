"""Writers: results to files."""

from mirost.core.hooks import Factory, hookimpl
from mirost.writers.amounts import Amounts as Amounts
from mirost.writers.beats import BeatTable as BeatTable
from mirost.writers.chords import ChordJams as ChordJams
from mirost.writers.chords import Lab as Lab
from mirost.writers.documents import Json as Json
from mirost.writers.hdf5 import Hdf5 as Hdf5
from mirost.writers.jams import Jams as Jams
from mirost.writers.midi import Midi as Midi
from mirost.writers.musicxml import MusicXml as MusicXml
from mirost.writers.pdf import Pdf as Pdf
from mirost.writers.picture import Picture as Picture
from mirost.writers.table import Csv as Csv
from mirost.writers.table import Tsv as Tsv


@hookimpl
def mirost_writers() -> dict[str, Factory]:
    return {
        "midi": Midi,
        "tsv": Tsv,
        "csv": Csv,
        "json": Json,
        "jams": Jams,
        "musicxml": MusicXml,
        "pdf": Pdf,
        "beats": BeatTable,
        "lab": Lab,
        "chord_jams": ChordJams,
        "hdf5": Hdf5,
        "amounts": Amounts,
        "picture": Picture,
    }
