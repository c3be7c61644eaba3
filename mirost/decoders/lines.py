"""The notes of a part that sounds one at a time, such as a voice or a bass."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mirost.core.data import Activations
from mirost.decoders import intonation
from mirost.decoders.assembly import peaks

_SOUNDING = 0.3  # a note ends where its part's probability falls below this
_GRACE = 3  # frames after its onset in which a note cannot end
_WHILE = 31  # frames to either side, over which the line counts as alone or not
_ALONE = 1.5  # the most notes that usually sound while a line is unaccompanied
_SCOOP = 0.3  # the share of a note that passes before its pitch is measured
_LIKELIEST = 3  # pitches kept of each frame
_FRAME = np.dtype(
    [
        ("onset", np.float16),
        ("note_onset", np.float16),  # as the model of all notes hears it, near the line's pitch
        ("polyphony", np.float16),
        ("sounding", np.float16),
        ("amplitude", np.float32),
        ("exact_pitch", np.float32),  # zero where the activations have no bends
        ("pitches", np.uint8, _LIKELIEST),
        ("chances", np.float16, _LIKELIEST),
    ]
)


class Line(NamedTuple):
    """How a part is read. A note starts where the onsets within `reach` frames pass a threshold."""

    part: str
    reach: int
    threshold: float
    repeat: float  # the threshold where the note before is held, at the same pitch or its octave
    key_weight: float  # how much the song's usual pitch classes settle a pitch that is in doubt
    scoop: float = 0.0  # frames; a shorter note that steps up into the next may be its beginning
    depth: float = 0.0  # how many times over a pitch may take the votes of its upper octave
    advice: float = 0.0  # how much the model of all notes settles which neighbouring pitch it is

    def summarise(self, block: Activations, pitches: np.ndarray) -> np.ndarray:
        """The little that is kept of each frame. Onsets add up, as a scoop spreads over pitches."""
        sounding, onset = block.layers[self.part], block.layers[f"{self.part}_onset"]
        frames = np.zeros(len(block), _FRAME)
        frames["onset"], frames["sounding"] = onset.sum(axis=0), sounding.sum(axis=0)
        amplitudes = block.layers[f"{self.part}_amplitude"]
        frames["amplitude"] = amplitudes[onset.argmax(axis=0), np.arange(len(block))]
        near = np.minimum(5 * _with_neighbours(sounding + onset), 1)
        frames["note_onset"] = (block.layers["onset"] * near).sum(axis=0)
        frames["polyphony"] = block.values.sum(axis=0)
        if (bends := block.layers.get(f"{self.part}_bend")) is not None:
            frames["exact_pitch"] = pitches[sounding.argmax(axis=0)] + bends.sum(axis=0)
        advised = sounding + self.advice * block.values * np.minimum(_with_neighbours(sounding), 1)
        chances = onset + advised * (sounding.sum(axis=0) / (advised.sum(axis=0) + 1e-9))
        for place in range(_LIKELIEST):
            likeliest = chances.argmax(axis=0), np.arange(len(block))
            frames["pitches"][:, place] = pitches[likeliest[0]]
            frames["chances"][:, place], chances[likeliest] = chances[likeliest], 0
        return frames

    def notes(self, frames: np.ndarray, usual: np.ndarray, strictness: float) -> np.ndarray:
        """Rows of start and end in frames, pitch, amplitude and confidence.

        `usual` is the share of each pitch class in the song. `strictness` scales the threshold.
        """
        times, strengths = self._onsets(frames)
        kept = strengths > self.threshold * strictness
        times, strengths = times[kept], strengths[kept]
        prior = np.resize(usual + 0.02, 128) ** self.key_weight
        notes = self._spanned(frames, times, prior)
        step, short = np.diff(notes[:, 2]), np.diff(notes[:, 0]) < self.scoop
        goes_on = (step % 12 == 0) | (short & (step > 0) & (step <= 2))
        held = goes_on & (notes[:-1, 1] >= notes[1:, 0])
        doubtful = np.r_[False, held][: len(times)] & (strengths < self.repeat * strictness)
        notes = self._spanned(frames, times[~doubtful], prior)
        if len(notes) and frames["exact_pitch"].any() and _is_alone(frames):
            notes[:, 2] = self._as_meant(frames, notes, prior)
        return notes

    def _onsets(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        margin = self.reach + 1
        # Where the line is alone, the model of all notes is as good a judge, and two are better.
        crowd = np.convolve(frames["polyphony"], np.ones(2 * _WHILE + 1) / (2 * _WHILE + 1))
        share = np.clip(1.5 - crowd[_WHILE:-_WHILE] / 1.5, 0, 1) / 2
        onset = np.pad((1 - share) * frames["onset"] + share * frames["note_onset"], margin)
        smooth = np.convolve(onset, [0.25, 0.5, 0.25], "same")[None]
        _, starts = peaks(smooth, smooth[:, margin:-margin] > 0.02, margin, self.reach)
        early, peak, late = (onset[starts + shift] for shift in (-1, 0, 1))
        times = starts - margin + (late - early) / (early + peak + late)
        return times.clip(0), onset[starts[:, None] + np.arange(1 - margin, margin)].sum(axis=1)

    def _spanned(self, frames: np.ndarray, times: np.ndarray, prior: np.ndarray) -> np.ndarray:
        """A note from each time on, whose pitch is voted for by all of its frames."""
        found = []
        for time, end in pairwise([*times.tolist(), len(frames)]):
            start = min(round(time), len(frames) - 1)
            sounding = frames["sounding"][start + _GRACE : round(end)]
            if len(silent := np.flatnonzero(sounding < _SOUNDING)):
                end = start + _GRACE + silent[0] - 0.5
            note = _between(frames, time, end)
            pitch, confidence = (
                np.argmax(self._votes(note) * prior),
                note["sounding"].mean(dtype=float),
            )
            found.append((time, end, pitch, note["amplitude"][0], confidence))
        return np.array(found).reshape(-1, 5)

    def _votes(self, note: np.ndarray) -> np.ndarray:
        """For each MIDI number, from the frames of a note."""
        votes = np.bincount(note["pitches"].ravel(), note["chances"].ravel(), 128)
        votes[:-12] += np.minimum(votes[:-12] * self.depth, votes[12:])
        return votes

    def _as_meant(self, frames: np.ndarray, notes: np.ndarray, prior: np.ndarray) -> np.ndarray:
        """The notes' pitches in the singer's own tuning."""
        votes, sung = [], []
        for start, end, pitch, *_ in notes:
            note = _between(frames, start, end)
            votes.append(
                (self._votes(note) * prior).take(int(pitch) + intonation.STEPS, mode="clip")
            )
            steady = note["exact_pitch"][int(_SCOOP * len(note)) :]
            near = steady[np.abs(steady - pitch) < 2]
            sung.append(np.median(near) if len(near) else pitch)
        lengths = (notes[:, 1] - notes[:, 0]).clip(1)
        return intonation.meant(notes[:, 2], np.array(votes), np.array(sung), lengths)


def _between(frames: np.ndarray, start: float, end: float) -> np.ndarray:
    """The frames of a note, of which there is at least one."""
    first = min(round(start), len(frames) - 1)
    return frames[first : max(first + 1, round(end))]


def _is_alone(frames: np.ndarray) -> bool:
    """Whether no band sounds beside the line or in its rests, to give it the tuning."""
    return bool(np.quantile(frames["polyphony"], 0.9) < _ALONE)


def _with_neighbours(chances: np.ndarray) -> np.ndarray:
    """The chance of each pitch or of one a semitone away."""
    return chances + np.roll(chances, 1, axis=0) + np.roll(chances, -1, axis=0)
