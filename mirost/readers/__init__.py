"""Readers: inputs as a signal or as spectra."""

from mirost.core.hooks import Factory, hookimpl
from mirost.readers.audio import Audio as Audio
from mirost.readers.table import Table as Table


@hookimpl
def mirost_readers() -> dict[str, Factory]:
    return {"audio": Audio, "table": Table}
