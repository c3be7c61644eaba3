"""Time the OST solvers against the least that their arithmetic could cost, on one thread."""

import time
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import ShortTimeFFT
from threadpoolctl import threadpool_limits

import mirost
from mirost.costs.harmonic import Harmonic
from mirost.notes import midi_to_hz

FRAMES = 12_920  # ten minutes at the paper's hop
ENTROPY = 100


def seconds(work, repeats=7):
    times = []
    for _ in range(repeats):
        began = time.thread_time()
        work()
        times.append(time.thread_time() - began)
    return min(times)


def frame_by_frame(spectra, costs, group):
    """OST_e+g as the paper states it: each round is a softmax over the whole cost matrix."""
    costs, found = costs.astype(np.float32), []
    for spectrum in spectra.T:
        offsets = np.float32(0)
        for _ in range(10):
            exponents = (costs + offsets) / -ENTROPY
            plan = np.exp((exponents - exponents.max(axis=1, keepdims=True)).clip(-60))
            shares = spectrum / plan.sum(axis=1) @ plan
            offsets = group / 2 / np.sqrt(shares)
        found.append(shares)
    return np.array(found).T


@threadpool_limits.wrap(1)
def speed(bench):
    audio, rate = soundfile.read(Path(__file__).parents[2] / "examples" / "prelude.flac")
    transform = ShortTimeFFT(np.hanning(1486), 743, rate)
    clip = np.abs(transform.stft(audio))[1:, 8:-20]
    clip = (clip / clip.sum(axis=0)).astype(np.float32)
    spectra = np.ascontiguousarray(np.tile(clip, FRAMES // clip.shape[1] + 1)[:, :FRAMES])
    costs = Harmonic()(transform.f[1:], midi_to_hz(np.arange(36, 96)))
    kernel = np.random.default_rng(0).random(costs.shape[::-1], np.float32)
    rows = [("Solver", "Time", "Against", "Ratio")]

    def compare(name, ours, other, theirs):
        times = f"{ours * 1e3:.1f} ms", f"{other}, {theirs * 1e3:.1f} ms"
        rows.append((name, *times, f"{ours / theirs:.2f}"))

    for layout, values in (("bin's row", spectra), ("frame", np.asfortranarray(spectra))):
        plain = seconds(partial(mirost.ost, values, costs))
        compare(f"OST, each {layout} contiguous", plain, "One pass", seconds(values.sum))
        entropic = seconds(partial(mirost.ost, values, costs, entropy=ENTROPY))
        product = seconds(partial(np.matmul, kernel, values))
        compare(f"OST_e, each {layout} contiguous", entropic, "One float32 product", product)
    for group in (10, 100, 1000):
        ours = seconds(partial(mirost.ost, clip, costs, entropy=ENTROPY, group=group))
        theirs = seconds(partial(frame_by_frame, clip, costs, group), 1)
        name = f"OST_e+g, {clip.shape[1]} frames, `group` {group}"
        compare(name, ours, "A softmax for each round and frame", theirs)
    return rows
