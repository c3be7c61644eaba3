"""Unmixers: spectra to activations."""

from mirost.core.hooks import Factory, hookimpl
from mirost.unmixers.entropic import Entropic as Entropic
from mirost.unmixers.learned import Learned as Learned
from mirost.unmixers.least_squares import LeastSquares as LeastSquares
from mirost.unmixers.lp import Lp as Lp
from mirost.unmixers.ost import Ost as Ost
from mirost.unmixers.peaks import Peaks as Peaks
from mirost.unmixers.plca import Plca as Plca
from mirost.unmixers.song import Song as Song


@hookimpl
def mirost_unmixers() -> dict[str, Factory]:
    return {
        "learned": Learned,
        "song": Song,
        "ost": Ost,
        "plca": Plca,
        "lp": Lp,
        "entropic": Entropic,
        "peaks": Peaks,
        "least_squares": LeastSquares,
    }
