"""Writers: results to files."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_writers() -> dict[str, str]:
    return {
        "midi": "mirost.writers:Midi",
        "tsv": "mirost.writers:Tsv",
        "csv": "mirost.writers:Csv",
        "json": "mirost.writers:Json",
        "jams": "mirost.writers:Jams",
        "musicxml": "mirost.writers:MusicXml",
        "pdf": "mirost.writers:Pdf",
        "beats": "mirost.writers:BeatTable",
        "lab": "mirost.writers:Lab",
        "chord_jams": "mirost.writers:ChordJams",
        "hdf5": "mirost.writers:Hdf5",
        "amounts": "mirost.writers:Amounts",
        "picture": "mirost.writers:Picture",
    }
