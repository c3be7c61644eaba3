"""Costs: the price of moving mass along the axis."""

from mirost.core.hooks import Factory, hookimpl
from mirost.costs.distance import Distance as Distance
from mirost.costs.harmonic import Harmonic as Harmonic
from mirost.costs.learned import Learned as Learned
from mirost.costs.matrix import Matrix as Matrix
from mirost.costs.quadratic import Quadratic as Quadratic


@hookimpl
def mirost_costs() -> dict[str, Factory]:
    return {
        "quadratic": Quadratic,
        "harmonic": Harmonic,
        "matrix": Matrix,
        "learned": Learned,
        "distance": Distance,
    }
