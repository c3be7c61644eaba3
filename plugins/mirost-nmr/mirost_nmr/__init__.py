"""Find the make-up of a mixture from its NMR spectrum, by optimal transport."""

from pathlib import Path

import mirost
from mirost_nmr.compounds import Compounds
from mirost_nmr.cost import Ppm
from mirost_nmr.discard import Discard
from mirost_nmr.plot import FitPlot
from mirost_nmr.proportions import Proportions
from mirost_nmr.reader import Nmr


@mirost.hookimpl
def mirost_readers() -> dict[str, type]:
    return {"nmr": Nmr}


@mirost.hookimpl
def mirost_costs() -> dict[str, type]:
    return {"ppm": Ppm}


@mirost.hookimpl
def mirost_dictionaries() -> dict[str, type]:
    return {"compounds": Compounds}


@mirost.hookimpl
def mirost_unmixers() -> dict[str, type]:
    return {"discard": Discard}


@mirost.hookimpl
def mirost_writers() -> dict[str, type]:
    return {"proportions": Proportions, "fit": FitPlot}


@mirost.hookimpl
def mirost_recipes() -> dict[str, Path]:
    return {"nmr": Path(__file__).with_name("nmr.yaml")}
