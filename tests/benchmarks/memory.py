"""The peak memory of `mirost transcribe` on long recordings, with an empty and a warm cache.

python tests/benchmarks/memory.py --minutes 6 180 [--frontends pitch stft cqt mel]

The recording is 44.1 kHz stereo, and takes 11 MB a minute in the temporary folder.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

sys.path.insert(0, str(Path(__file__).parents[1]))
from tones import RATE, TUNE, render


def peak_megabytes(recording, frontend, cache):
    recipe = [] if frontend == "pitch" else ["--recipe", "ost", "--set", f"frontend={frontend}"]
    process = subprocess.Popen(
        [sys.executable, "-m", "mirost", "transcribe", recording, *recipe],
        env=os.environ | {"XDG_CACHE_HOME": cache},
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Transcribing with the front-end {frontend} failed.")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", nargs="+", type=int, default=[6, 180])
    parser.add_argument("--frontends", nargs="+", default=["pitch", "stft", "cqt", "mel"])
    arguments = parser.parse_args()
    six_seconds = np.repeat(render(TUNE, seconds=6)[:, None] * 2**15, 2, axis=1).astype(np.int16)
    print("| Minutes | Front-end | Empty cache, MB | Warm cache, MB |\n|---|---|---|---|")
    for minutes in arguments.minutes:
        with tempfile.TemporaryDirectory() as folder:
            recording = Path(folder) / "long.rf64"
            with soundfile.SoundFile(recording, "w", RATE, 2) as file:
                for _ in range(10 * minutes):
                    file.write(six_seconds)
            for frontend in arguments.frontends:
                with tempfile.TemporaryDirectory() as cache:
                    empty, warm = (peak_megabytes(recording, frontend, cache) for _ in range(2))
                print(f"| {minutes} | {frontend} | {empty:.0f} | {warm:.0f} |", flush=True)


if __name__ == "__main__":
    main()
