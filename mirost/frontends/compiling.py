"""Telling the user why a front-end on librosa is slow to start."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from mirost.errors import MirostWarning

_PATIENCE = 3.0  # seconds


@contextmanager
def saying_so_if_slow() -> Iterator[None]:
    """Warn while it lasts, if the work within is as slow as librosa's first compilation."""
    message = (
        "librosa is compiling its functions, which it does once after an install; please wait."
    )
    timer = threading.Timer(_PATIENCE, warnings.warn, (message, MirostWarning))
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
