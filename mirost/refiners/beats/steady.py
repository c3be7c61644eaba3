"""One tempo for music that was played to a click, so that it lines up in a sequencer."""

from __future__ import annotations

import numpy as np

from mirost.refiners.beats.smoothing import running_mean

_FEWEST = 12  # beats at one tempo
_SCATTER = 0.025  # seconds within which nine beats in ten lie of the grid
_DRIFT = 0.018  # seconds by which a few bars together may be early or late
_ROUNDING = 0.008  # seconds by which a rounder tempo may move the first and the last beat
_AT_ONCE = 0.03  # seconds; a song that starts before this starts with its file
_MOST_SPLITS = 4  # each may double the number of tempos


def steadied(time: np.ndarray) -> np.ndarray:
    """The beats on an even grid, or on a few with sudden changes between. Rubato stays as it is."""
    grid = _grids(time, _MOST_SPLITS)
    if grid is None:
        return time
    return grid - grid[0] if abs(grid[0]) < _AT_ONCE else grid


def _grids(time: np.ndarray, splits: int) -> np.ndarray | None:
    if len(time) < _FEWEST:
        return None
    if (grid := _grid(time)) is not None or not splits:
        return grid
    # The tempo changes where the beats are furthest from an even spacing.
    corner = int(np.abs(time - np.linspace(time[0], time[-1], len(time))).argmax())
    before, after = _grids(time[: corner + 1], splits - 1), _grids(time[corner:], splits - 1)
    if before is None or after is None or abs(before[-1] - after[0]) > _SCATTER:
        return None
    is_sudden = abs(np.log((after[1] - after[0]) / (before[-1] - before[-2]))) > 0.02
    return np.r_[before, before[-1] + after[1:] - after[0]] if is_sudden else None


def _grid(time: np.ndarray) -> np.ndarray | None:
    """The even grid that the beats keep to, if there is one."""
    count = np.arange(len(time)) - (len(time) - 1) / 2
    period, middle = np.polyfit(count, time, 1)
    late = time - (middle + period * count)
    drift = running_mean(late.clip(-2 * _SCATTER, 2 * _SCATTER), 8)
    if np.quantile(np.abs(late), 0.9) > _SCATTER or np.abs(drift).max() > _DRIFT:
        return None
    rounder = (60 / round(60 / period, digits) for digits in (0, 1, 2) if period < 60)
    period = next((one for one in rounder if abs(one - period) * count[-1] < _ROUNDING), period)
    return np.asarray(middle + period * count)
