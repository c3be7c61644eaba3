"""Accents: how much each moment of a recording sounds like a beat, and like a downbeat.

A band's notes are hard to transcribe, so a network hears these in the spectra themselves.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from mirost.core.data import Spectra
from mirost.core.streams.blocks import with_context
from mirost.core.streams.threads import one_blas_thread, ordered_map
from mirost.model.file import Model
from mirost.model.inputs import AXIS
from mirost.refiners.beats.smoothing import running_mean

BANDS = 24  # of a third of an octave each
BY_BAND = 3 * BANDS  # the first cues are a level and two rises for each band
CUES = BY_BAND + 24  # the others say how the harmony changes
STEP = 0.032  # seconds between frames
NO_ACCENTS = np.zeros((0, 3))

_LOWEST_BIN = 6  # which leaves eight whole octaves
_SPANS = 6, 24  # frames before and after, whose harmonies are compared
_REACH = 150  # frames on each side that set a cue's usual size
_FLOOR = 0.02  # of the mean level; a cue that is usually smaller is not blown up


def hear_accents(model: Model, blocks: Iterable[Spectra], jobs: int = 1) -> np.ndarray:
    """Rows of a frame's time, its log odds of a beat, and those of a downbeat.

    There are none unless the spectra are like those of the front-end `pitch`.
    """
    blocks = iter(blocks)
    if not _is_like_pitch(first := next(blocks)):
        return NO_ACCENTS
    before, after = model.context

    def listen(window: Spectra) -> np.ndarray:
        assert window.times is not None
        odds = model.run(cues=window.values).reshape(-1, 2)
        return np.column_stack([window.times[before:-after], odds])

    windows = with_context(find_cues(itertools.chain([first], blocks), jobs), before, after)
    with one_blas_thread():
        return np.concatenate(list(ordered_map(listen, windows, jobs)))


def find_cues(blocks: Iterable[Spectra], jobs: int = 1) -> Iterator[Spectra]:
    """Blocks of `CUES` x frames, which do not depend on the gain or the colour of the sound."""
    measured = ordered_map(_measured, with_context(blocks, _SPANS[-1], _SPANS[-1]), jobs)
    for window in with_context(measured, _REACH, _REACH):
        usual = running_mean(window.values.T, _REACH)[_REACH:-_REACH].T.astype(np.float32)
        own = window[_REACH:-_REACH]
        floor = _FLOOR * usual[:BANDS].mean(axis=0) + 1e-7
        yield replace(own, values=np.log1p(own.values / (usual + floor)))


def _is_like_pitch(spectra: Spectra) -> bool:
    if "short" not in spectra.layers or spectra.times is None or len(spectra) < 2:
        return False
    return np.array_equal(spectra.axis, AXIS) and np.allclose(np.diff(spectra.times), STEP)


def _measured(window: Spectra) -> Spectra:
    """The cues in the middle of a window, at their own sizes."""
    long, short = (np.sqrt(one[_LOWEST_BIN:]) for one in (window.values, window.layers["short"]))
    margin, count = _SPANS[-1], len(window) - 2 * _SPANS[-1]

    def later(values: np.ndarray, frames: int = 0) -> np.ndarray:
        return values[:, margin + frames :][:, :count]

    cues = [_pooled(later(short), BANDS)]
    cues += [_pooled((later(one) - later(one, -1)).clip(0), BANDS) for one in (short, long)]
    semitones = _pooled(long, len(long) // 3)
    so_far = np.cumsum(semitones, axis=1) - semitones
    for span in _SPANS:
        past, coming = later(so_far) - later(so_far, -span), later(so_far, span) - later(so_far)
        change = (coming - past) / span
        cues += [_pooled(change.clip(0), 8), _pooled((-change).clip(0), 4)]
    return replace(window[margin:-margin], values=np.vstack(cues), axis=np.arange(CUES), layers={})


def _pooled(values: np.ndarray, groups: int) -> np.ndarray:
    """The means of so many groups of neighbouring rows."""
    size = len(values) // groups
    return np.asarray(np.eye(groups, dtype=np.float32).repeat(size, axis=1) @ values / size)
