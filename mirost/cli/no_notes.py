"""Why a recording gave no notes."""

from __future__ import annotations

from mirost.core.data import Signal
from mirost.core.pipeline import Pipeline, Source
from mirost.notes import note_name
from mirost.readers.audio.recording import is_audible

_SHORT = 0.1  # seconds


def explain_no_notes(pipeline: Pipeline, source: Source, name: object) -> str:
    """One sentence with the likely cause, and its remedy."""
    signal = pipeline.open(source)
    cause = _in_sound(signal) if isinstance(signal, Signal) else None
    return f"No notes were found in {name}: {cause or _in_recipe(pipeline)}."


def _in_sound(signal: Signal) -> str | None:
    rate, count, audible = 16_000, 0, False
    for piece in signal.read(rate):
        count, audible = count + len(piece), audible or is_audible(piece)
        if audible and count > _SHORT * rate:
            return None
    if count and not audible:
        return "the sound is silent; check the recording, and any --start, --end or --track"
    return f"the sound lasts only {count / rate:.2f} s; give a longer recording"


def _in_recipe(pipeline: Pipeline) -> str:
    options = pipeline.recipe.options("decoder")
    lowest, highest = options.get("lowest", 0), options.get("highest", 127)
    limits = []
    if (lowest, highest) != (0, 127):
        span = f"the range {note_name(lowest)} to {note_name(highest)}"
        limits.append((f"in {span}", "widen --lowest and --highest"))
    if options.get("min_length", 0) > _SHORT:
        limits.append((f"longer than {options['min_length']:g} s", "lower --min-length"))
    for refiner in pipeline.recipe.refiners:
        if refiner.name == "parts" and (parts := refiner.given.get("keep")):
            names = parts if isinstance(parts, str) else " or ".join(parts)
            limits.append((f"in the part {names}", "leave out --part"))
    if (sensitivity := options.get("sensitivity", 1)) < (0.5 if limits else 1):
        limits.append((f"clear enough for the sensitivity {sensitivity:g}", "raise --sensitivity"))
    if not limits:
        return "it seems to hold no pitched sound; check the recording"
    conditions, remedies = zip(*limits, strict=True)
    return f"none is {' and '.join(conditions)}; {', or '.join(remedies)}"
