"""Loaders: results from the files that they were saved in."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_loaders() -> dict[str, str]:
    # Of several files with one stem, that of the earlier loader is taken.
    return {
        "table": "mirost.loaders:Table",
        "midi": "mirost.loaders:Midi",
        "jams": "mirost.loaders:Jams",
        "mirex": "mirost.loaders:Mirex",
        "json": "mirost.loaders:Json",
        "musicxml": "mirost.loaders:MusicXml",
        "beats": "mirost.loaders:BeatTable",
        "lab": "mirost.loaders:Lab",
        "chord_jams": "mirost.loaders:ChordJams",
        "hdf5": "mirost.loaders:Hdf5",
        "amounts": "mirost.loaders:Amounts",
    }
