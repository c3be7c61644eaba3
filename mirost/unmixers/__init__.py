"""Unmixers: spectra to activations."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_unmixers() -> dict[str, str]:
    return {
        "learned": "mirost.unmixers:Learned",
        "song": "mirost.unmixers:Song",
        "ost": "mirost.unmixers:Ost",
        "plca": "mirost.unmixers:Plca",
        "lp": "mirost.unmixers:Lp",
        "entropic": "mirost.unmixers:Entropic",
        "peaks": "mirost.unmixers:Peaks",
        "least_squares": "mirost.unmixers:LeastSquares",
    }
