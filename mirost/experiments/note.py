"""The paper's third experiment: following one piano note while its partials beat."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Signal, join
from mirost.core.errors import MirostError, RecipeError
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.experiments.report import NAMES, Report
from mirost.notes import midi_to_hz, note_name
from mirost.pitches import target_pitches
from mirost.plugins import load_plugins

_PAPER = {"plca": "slips from 50 to 62", "ost_e": "keeps 50"}
_AUDIBLE = 0.01  # of the loudest frame
_SECONDS = 4
# For each partial: its amplitude, its decay in 1/s, and the beat between its two strings in Hz.
_PARTIALS = [
    (1.0, 0.9, 0.55),
    (0.9, 0.5, 0.2),
    (0.5, 1.1, 0.7),
    (0.4, 0.8, 0.9),
    (0.25, 1.4, 1.3),
    (0.2, 1.2, 1.1),
]


def run(recording: Path | None = None, midi: int = 50) -> Report:
    """In how many of the audible frames each method's largest activation is the note played."""
    registry = load_plugins()
    pipelines = {name: Pipeline(Recipe.load(name, registry)) for name in _PAPER}
    spectra = join(pipelines["ost_e"].spectra(recording or _beating_tone(midi)))
    found = {name: join(pipeline.activations(spectra)) for name, pipeline in pipelines.items()}
    pitches = target_pitches(found["plca"])
    if midi not in pitches:
        raise RecipeError(f"--midi {midi} is not among the notes {pitches[0]} to {pitches[-1]}.")
    loudness = spectra.values.sum(axis=0)
    if not (audible := loudness > _AUDIBLE * loudness.max()).any():
        raise MirostError(f"{recording} is silent; give a recording of one note.")
    methods: dict[str, dict[str, Any]] = {}
    for name, activations in found.items():
        heard = pitches[activations.values.argmax(axis=0)][audible]
        wrong = heard[heard != midi]
        slip = int(np.bincount(wrong).argmax()) if len(wrong) else None
        methods[name] = {"kept": float(np.mean(heard == midi)), "slips_to": slip}

    def draw(figure: Any) -> None:
        figure.set_size_inches(8, 8)
        top, *plots = figure.subplots(3, sharex=True)
        for partial in range(1, len(_PARTIALS) + 1):
            near = np.abs(spectra.axis / midi_to_hz(midi) - partial) < 0.25
            top.semilogy(spectra.times, spectra.values[near].max(axis=0, initial=0), label=partial)
        top.set(title="Partials", ylabel="amplitude", ylim=spectra.values.max() * np.r_[1e-3, 2])
        top.legend(ncols=len(_PARTIALS))
        for plot, (name, activations) in zip(plots, found.items(), strict=True):
            shares = activations.values * audible / np.where(audible, loudness, 1)
            plot.pcolormesh(spectra.times, pitches, shares, cmap="Greys")
            plot.set(title=f"{NAMES[name]}: each note's share", ylabel="MIDI")
        plots[-1].set_xlabel("seconds")

    return Report(
        {"midi": midi, "methods": methods, "paper": _PAPER},
        f"{recording or 'A synthetic beating tone'}, {note_name(midi)} (MIDI {midi})",
        ["method", "share of frames kept", "slips most to", "the paper's"],
        [[NAMES[m], one["kept"], one["slips_to"] or "-", _PAPER[m]] for m, one in methods.items()],
        draw,
    )


def _beating_tone(midi: int) -> Signal:
    def read(rate: int) -> Any:
        time, tone = np.arange(_SECONDS * rate) / rate, np.zeros(_SECONDS * rate)
        for partial, (amplitude, decay, beat) in enumerate(_PARTIALS, 1):
            hertz = partial * midi_to_hz(midi) * np.sqrt(1 + 1e-4 * partial**2)  # a stiff string
            strings = np.sin(2 * np.pi * hertz * time) + 0.8 * np.sin(
                2 * np.pi * (hertz + beat) * time
            )
            tone += amplitude * np.exp(-decay * time) * strings * (hertz < rate / 2)
        yield (tone / 6).astype(np.float32)

    return Signal(read)
