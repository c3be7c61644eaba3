"""The delay and the accuracy of live events, with recordings streamed as from a microphone."""

import time

import numpy as np

import mirost
from mirost.cli.recipe_options import load_recipe
from mirost.evaluators.transcription import match_notes
from mirost.live.listener import Listener
from mirost.readers.audio import Audio

RATE, PIECE = 48_000, 128


def stream(sound):
    """The F1 of the starts as sent, each true one's wait for sound, and each frame's work."""
    samples = np.concatenate(list(Audio()(sound).read(RATE)))
    listener = Listener(load_recipe("live", (), ()))
    starts, work, arrived = [], [], 0.0

    def pieces():
        nonlocal arrived
        for first in range(0, len(samples), PIECE):
            arrived = time.perf_counter()
            yield samples[first : first + PIECE]

    for events in listener.listen(pieces(), RATE):
        work.append(time.perf_counter() - arrived)
        starts += [(event.time, event.midi, listener.heard) for event in events if event.velocity]
    starts.sort()
    sent = mirost.Notes((onset, onset + 0.1, midi) for onset, midi, _ in starts)
    truth = mirost.read_notes(sound.with_suffix(".tsv"))
    pairs = match_notes(truth, sent, 0.05, None)
    waits = [starts[found][2] - truth.onset[true] for true, found in pairs]
    return mirost.evaluate(truth, sent)["onset_f1"], waits, work


def delay(bench):
    scores, waits, work = zip(*map(stream, bench.sounds("piano")), strict=True)
    yield "", "Median", "95th percentile"
    for name, seconds in (("Waiting for sound", waits), ("Computing a frame", work)):
        yield (
            name,
            *(f"{ms:.2g} ms" for ms in np.percentile(1000 * np.concatenate(seconds), [50, 95])),
        )
    yield "Onset F1 of the events as sent, as a mean", np.mean(scores), ""
