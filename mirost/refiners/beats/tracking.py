"""From events to beats: settle on a tempo, listen again with it in mind, place and count."""

from __future__ import annotations

import itertools

import numpy as np

from mirost.notes.beats import Beats, Metre, usual_bar
from mirost.refiners.beats.bars import count_beats, in_even_bars, name_metre
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.heads import METRES, Answers
from mirost.refiners.beats.listening import Listener
from mirost.refiners.beats.pulse import place_beats
from mirost.refiners.beats.smoothing import running_mean
from mirost.refiners.beats.steady import steadied
from mirost.refiners.beats.stress import beat_stress
from mirost.refiners.beats.tempo import metronome_period, usual_period

_FEWEST = 4  # events that can make a pulse
_SILENCE = 10.0  # seconds without an event, after which the pulse starts afresh
_PULSE = 0.7  # the least mean probability of a pulse
_SLOWEST_DOTTED = 1.3  # seconds; a slower dotted beat is as well a bar of 3/4, and easier to tap
_LEEWAY = 0.55, 2.2  # a beat's length over the usual one
_LEEWAY_OF_HINT = 0.7, 1.6  # too little for half or double


def track(
    listen: Listener, events: Events, metre: Metre | None, tempo: float | None
) -> Beats | None:
    """The beats of the events, or None if they have no pulse."""
    if len(events := events.without_hiss()) < _FEWEST:
        return None
    first, click = listen(events, None, None), metronome_period(events)
    if click:
        tempo = tempo or 60 / click
    elif first["pulse"][:, 1].mean() < _PULSE:
        return None
    if tempo:
        period = np.full(len(events), 60 / tempo)
    else:
        period = usual_period(events, listen(events, None, metre) if metre else first)
    answers = listen(events, period, metre)
    if not (metre or tempo) and np.median(period) > _SLOWEST_DOTTED and _compound(answers):
        period /= 3
        answers = listen(events, period, None)
    least, most = _LEEWAY_OF_HINT if tempo else _LEEWAY
    breaks = 1 + np.flatnonzero(np.diff(events.time) > _SILENCE)
    sections = []
    for span in itertools.starmap(slice, itertools.pairwise([0, *breaks, len(events)])):
        section, own = events[span], {name: one[span] for name, one in answers.items()}
        lengths = least * period[span].min(), most * period[span].max()
        beats = place_beats(section.time, own | {"stress": beat_stress(section, own)}, *lengths)
        beats = beats if len(beats) else section.time[:1]
        beats = steadied(beats)
        number = count_beats(beats, section, own, metre)
        if metre:
            beats, number = in_even_bars(beats, number, metre.beats)
        sections.append((beats, number, period[span][-1]))
    numbers = np.concatenate([number for _, number, _ in sections])
    metre = metre or name_metre(usual_bar(numbers), answers)
    time, number = _bridge(sections, metre.beats)
    return Beats(time, number, metre) if len(time) > 1 else None


def count_given(
    listen: Listener,
    events: Events,
    time: np.ndarray,
    number: np.ndarray | None,
    metre: Metre | None,
) -> Beats:
    """Beats at known times. Their `number` and `metre` are found if they are not known too."""
    if number is not None and metre is not None:
        return Beats(time, number, metre)
    if len(events) < _FEWEST:
        metre = metre or Metre(4 if number is None else usual_bar(number), 4)
        return Beats(
            time, np.arange(len(time)) % metre.beats + 1 if number is None else number, metre
        )
    period = np.interp(events.time, time[1:], np.diff(time))
    period = np.exp(running_mean(np.log(period), 40))
    answers = listen(events, period, metre)
    if number is None:
        number = count_beats(time, events, answers, metre, strict=metre is not None)
    return Beats(time, number, metre or name_metre(usual_bar(number), answers))


def _compound(answers: Answers) -> bool:
    return bool(answers["metre"].mean(axis=0) @ [metre.compound for metre in METRES] > 0.5)


def _bridge(
    sections: list[tuple[np.ndarray, np.ndarray, float]], size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Join sections of times, numbers and a period, counting whole bars through the silences."""
    times, numbers = [sections[0][0]], [sections[0][1]]
    for (before, counted, period), (after, counting, _) in itertools.pairwise(sections):
        closing, opening = np.arange(counted[-1], size), np.arange(counting[0] - 1)
        spare = (after[0] - before[-1]) / period - 1 - len(closing) - len(opening)
        silent = np.r_[closing, np.tile(np.arange(size), max(0, round(spare / size))), opening] + 1
        times += [np.linspace(before[-1], after[0], len(silent) + 2)[1:-1], after]
        numbers += [silent, counting]
    return np.concatenate(times), np.concatenate(numbers)
