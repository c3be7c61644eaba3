"""Numbers that stand in a file where nothing was measured, without being declared so."""

from __future__ import annotations

import numpy as np

from mirost_hyperspectral.formats.contents import Cube

_DELETED = -999  # libraries mark a missing band with -9999, -1.23e34 and the like
_ABRUPT = 0.05  # of a spectrum's peak: nothing real falls to exactly 0 from there in one band
_LINES = 9  # of a scene, which are searched for filled bands


def without_fills(spectra: np.ndarray) -> np.ndarray:
    """Bands x K spectra, with NaN for marks of deletion and for bands that were blanked out."""
    spectra = np.where(spectra > _DELETED, spectra, np.nan)
    for column in np.flatnonzero((spectra <= 0).any(axis=0)):
        spectrum = spectra[:, column]
        equal = np.diff(spectrum) == 0
        blank = (spectrum == 0) | ((spectrum < 0) & (np.r_[equal, False] | np.r_[False, equal]))
        if blank.mean() >= 0.5:  # a line spectrum, or a dummy
            continue
        for start, end in runs(blank):
            beside = np.nan_to_num(spectrum[max(start - 1, 0) : end + 1])
            # A lone first or last band may well be black, where the sensor fades.
            if len(beside) > 2 and beside.max() > _ABRUPT * np.nanpercentile(spectrum, 95):
                spectrum[start:end] = np.nan
    return spectra


def is_no_data(stored: np.ndarray, declared: float | None) -> np.ndarray:
    """Where a scene has its own mark of no data, or one of the usual ones."""
    marked = (stored == -9999) | (stored <= -32767)
    return marked if declared is None else marked | (stored == float(declared))


def filled_bands(cube: Cube) -> np.ndarray:
    """For each band, the one impossible value that it holds in all pixels, or else NaN.

    Producers blank out water bands so, as EMIT does with -0.01 and Hyperion with 0.
    """
    lines, count = cube.shape[0], len(cube.bands.centres)
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    # The middle comes first, since a scene's edges are often blank.
    for line in dict.fromkeys([lines // 2, *np.linspace(0, lines - 1, _LINES).astype(int)]):
        stored = cube.read(int(line), int(line) + 1)[:, 0]
        values = np.where(is_no_data(stored, cube.nodata), np.nan, stored.astype(float))
        values = values[:, np.fmax.reduce(values) > np.fmin.reduce(values)]
        low = np.fmin(low, np.fmin.reduce(values, axis=1, initial=np.inf))
        high = np.fmax(high, np.fmax.reduce(values, axis=1, initial=-np.inf))
        if (low < high)[np.broadcast_to(cube.good, count)].all():
            break
    varied = high[low < high]
    if len(varied) < count / 2:
        return np.full(count, np.nan)
    impossible = (low <= 0) | (low > 5 * np.median(varied))
    return np.where((low == high) & impossible, low * cube.gain + cube.offset, np.nan)


def runs(mask: np.ndarray) -> np.ndarray:
    """A row for each run of True: its start, and the index after its end."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
