"""What aligning adds to transcribing, in time and memory, for six minutes and for an hour.

python tests/benchmarks/alignment_time.py RECORDING SCORE

Both are repeated to those lengths. Each figure is the best of three whole processes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import soundfile

import mirost


def repeated(recording, score, minutes, folder):
    samples, rate = soundfile.read(recording, dtype="int16")
    count = round(minutes * 60 * rate / len(samples))
    with soundfile.SoundFile(folder / "long.wav", "w", rate, samples[0].size) as file:
        for _ in range(count):
            file.write(samples)
    notes = mirost.load(score)
    length = notes.offset.max() + 1
    rows = [
        (on + n * length, off + n * length, midi)
        for n in range(count)
        for on, off, midi, _ in notes
    ]
    mirost.save(mirost.Notes(rows), folder / "score.mid")
    return count * len(samples) / rate / 60


def best_of_three(*words, folder):
    """Seconds, and the peak memory in MB."""
    runs = []
    for _ in range(3):
        began = time.perf_counter()
        command = [sys.executable, "-m", "mirost", *words, "-o", "out.mid", "--no-cache"]
        _, status, usage = os.wait4(
            subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL).pid, 0
        )
        assert status == 0
        runs.append((time.perf_counter() - began, usage.ru_maxrss / 1024))
    return min(runs)


if __name__ == "__main__":
    for minutes in (6, 60):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            print(f"{repeated(*sys.argv[1:], minutes, folder):.1f} minutes")
            for words in (["transcribe", "long.wav"], ["align", "long.wav", "score.mid"]):
                print(
                    "  {:12}{:6.2f} s{:6.0f} MB".format(
                        words[0], *best_of_three(*words, folder=folder)
                    )
                )
