"""Costs: the price of moving mass along the axis."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_costs() -> dict[str, str]:
    return {
        "quadratic": "mirost.costs:Quadratic",
        "harmonic": "mirost.costs:Harmonic",
        "matrix": "mirost.costs:Matrix",
        "learned": "mirost.costs:Learned",
        "distance": "mirost.costs:Distance",
    }
