"""Costs: the price of moving mass along the axis."""

from mirost.core.hooks import Factory, hookimpl
from mirost.costs.harmonic import Harmonic
from mirost.costs.learned import Learned
from mirost.costs.matrix import Matrix
from mirost.costs.quadratic import Quadratic


@hookimpl
def mirost_costs() -> dict[str, Factory]:
    return {"quadratic": Quadratic, "harmonic": Harmonic, "matrix": Matrix, "learned": Learned}
