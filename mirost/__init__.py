"""Unmix spectra by optimal transport, and turn recordings into MIDI.

The public API is what `__init__.pyi` lists: the names here, the stages' classes, as in
`mirost.costs.Harmonic`, and `mirost.testing`. All other modules are private.
"""

import os as _os

import lazy_loader as _lazy

__version__ = "0.1.0"

# Unless it finds this as it is imported, onnxruntime stores a device id and reports to its makers.
# It stands here so that it also covers plugins, workers and child processes.
_os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

# Each name is imported on first use, so that the command line starts quickly.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
