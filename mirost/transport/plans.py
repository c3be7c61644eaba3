"""Transport plans: how much of each bin went to each target.

Unmixers keep only a plan's column sums. Pictures and masks need the plan itself.
"""

from __future__ import annotations

import numpy as np

from mirost.unmixers.kernel import SMALLEST, gibbs_kernel

# A partial is as wide as a window's main lobe, and high ones stray further from their place.
_WIDTH, _STRAY = 7.5, 0.016  # Hz, and a share of the frequency


class Plan:
    """The plans T_ik = v_i G_ik u_k / sum_k(G_ik u_k) of N samples, without building them.

    v are the M x N `spectra`, G is the M x K `kernel` and u the K x N `scaling` of the targets.
    """

    def __init__(self, spectra: np.ndarray, kernel: np.ndarray, scaling: np.ndarray) -> None:
        self.spectra, self.kernel, self.scaling = spectra, kernel, scaling
        self._totals = np.maximum(kernel @ scaling, SMALLEST**2)

    def matrix(self) -> np.ndarray:
        """The M x K plan, summed over the samples."""
        return self.kernel * (self.spectra / self._totals @ self.scaling.T)

    def received(self) -> np.ndarray:
        """The K x N mass that each target gets."""
        return self.scaling * (self.kernel.T @ (self.spectra / self._totals))

    def share(self, chosen: np.ndarray) -> np.ndarray:
        """The M x N share of each bin that goes to the `chosen` targets."""
        return self.kernel[:, chosen] @ self.scaling[chosen] / self._totals


class Partials:
    """Shares spectra on an `axis` among the notes at `fundamentals`, whatever unmixer found them.

    A cost that is good at finding notes heeds only their first few partials. This one reaches all.
    """

    def __init__(self, axis: np.ndarray, fundamentals: np.ndarray) -> None:
        hertz = np.maximum(axis, 1)[:, None]
        ratio = hertz / fundamentals
        multiple = np.maximum(1, np.rint(ratio))
        miss = (hertz - multiple * fundamentals) ** 2 / (_WIDTH**2 + (_STRAY * hertz) ** 2)
        # What lies between the partials, such as a hammer's thud, goes to the loud notes. Left
        # with quiet low ones, the thuds of high notes would sound like notes themselves.
        between = 5e-3 / (1 + ratio**2)
        kernel = gibbs_kernel(miss + 2 * np.log(multiple), 1) + np.maximum(between, 1e-12)
        self.kernel = kernel.astype(np.float32)

    def __call__(self, spectra: np.ndarray, activity: np.ndarray) -> Plan:
        """The plan for M x N magnitudes, in which K x N `activity` says which notes sound."""
        return by_loudness(self.kernel, spectra, activity)


def by_loudness(kernel: np.ndarray, spectra: np.ndarray, activity: np.ndarray) -> Plan:
    """A plan among the active targets, in which loud ones get more of a bin that they share."""
    activity = (activity / (activity.max(axis=0) + SMALLEST) + 1e-6).astype(np.float32)
    spectra = spectra / (spectra.max(axis=0) + SMALLEST)
    loudness = Plan(spectra, kernel, activity).received() / kernel.sum(0)[:, None]
    return Plan(spectra, kernel, loudness * activity + SMALLEST)
