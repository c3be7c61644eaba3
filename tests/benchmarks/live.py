"""The delay and the accuracy of live events, with recordings streamed as from a microphone.

python tests/benchmarks/live.py RECORDINGS [--recipe NAME] [--set STAGE.OPTION=VALUE]
"""

import argparse
import functools
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import mirost
from mirost.cli.recipe_options import load_recipe
from mirost.comparing.data_sets import labelled_inputs
from mirost.evaluators.transcription import match_notes
from mirost.live.listener import Listener
from mirost.readers.audio import Audio

RATE, PIECE = 48_000, 128


def stream(options, pair):
    """The F1 of the starts as sent, each true one's wait for sound, and each frame's work."""
    samples = np.concatenate(list(Audio()(pair[0]).read(RATE)))
    listener = Listener(load_recipe(options.recipe, options.set, ()))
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
    truth = mirost.read_notes(pair[1])
    pairs = match_notes(truth, sent, 0.05, None)
    waits = [starts[found][2] - truth.onset[true] for true, found in pairs]
    return mirost.evaluate(truth, sent)["onset_f1"], waits, work


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, help="recordings with their notes beside them")
    parser.add_argument("--recipe", default="live")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    pairs = labelled_inputs(options.recordings).values()
    with ProcessPoolExecutor(options.jobs) as pool:
        scores, waits, work = zip(*pool.map(functools.partial(stream, options), pairs), strict=True)
    print(f"Onset F1: {np.mean(scores):.3f} on {len(scores)} recordings")
    for name, seconds in (("Waiting for sound", waits), ("Computing", work)):
        median, most = np.percentile(1000 * np.concatenate(seconds), [50, 95])
        print(f"{name}: median {median:.1f} ms, 95th percentile {most:.1f} ms")
