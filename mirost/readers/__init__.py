"""Readers: inputs as a signal or as spectra."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_readers() -> dict[str, str]:
    return {"audio": "mirost.readers:Audio", "table": "mirost.readers:Table"}
