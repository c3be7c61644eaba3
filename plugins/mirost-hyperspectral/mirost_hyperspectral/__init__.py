"""Map the materials in a hyperspectral scene, even if its wavelengths are off."""

from pathlib import Path

import mirost
from mirost_hyperspectral.cost import Wavelength
from mirost_hyperspectral.endmembers import Endmembers
from mirost_hyperspectral.maps import Maps
from mirost_hyperspectral.materials import Materials
from mirost_hyperspectral.scene import Scene
from mirost_hyperspectral.unmixers import Fcls, Nnls, Recalibrated, Transport


@mirost.hookimpl
def mirost_readers() -> dict[str, type]:
    return {"scene": Scene}


@mirost.hookimpl
def mirost_costs() -> dict[str, type]:
    return {"wavelength": Wavelength}


@mirost.hookimpl
def mirost_dictionaries() -> dict[str, type]:
    return {"materials": Materials, "endmembers": Endmembers}


@mirost.hookimpl
def mirost_unmixers() -> dict[str, type]:
    return {"recalibrated": Recalibrated, "nnls": Nnls, "fcls": Fcls, "transport": Transport}


@mirost.hookimpl
def mirost_writers() -> dict[str, type]:
    return {"maps": Maps}


@mirost.hookimpl
def mirost_recipes() -> dict[str, Path]:
    return {"hyperspectral": Path(__file__).with_name("hyperspectral.yaml")}
