"""How fast a folder is transcribed, on local processes and on a cluster on this machine.

python tests/benchmarks/throughput.py RECORDING [--copies 16] [--cores 2]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import distributed

from mirost.readers.audio import open_recording

ARCHIVE = 100_000  # hours


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path)
    parser.add_argument("--copies", type=int, default=16)
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    audio = arguments.copies * open_recording(arguments.recording).duration
    print(f"| Run | Seconds | Times real time, a core | Core-hours for {ARCHIVE:,} hours |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for number in range(arguments.copies):
            shutil.copy(arguments.recording, Path(folder, f"{number}{arguments.recording.suffix}"))

        def measure(label, *words):
            command = [
                sys.executable,
                "-m",
                "mirost",
                "transcribe",
                folder,
                "--no-cache",
                "--force",
            ]
            began = time.perf_counter()
            subprocess.run([*command, *words], check=True, stderr=subprocess.DEVNULL)
            seconds = time.perf_counter() - began
            speed = audio / seconds / arguments.cores
            print(f"| {label} | {seconds:.1f} | {speed:.0f} | {ARCHIVE / speed:.0f} |", flush=True)

        measure("Local processes", "--jobs", str(arguments.cores))
        with distributed.LocalCluster(
            n_workers=arguments.cores,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
        ) as cluster:
            measure("Cluster", "--cluster", cluster.scheduler_address)


if __name__ == "__main__":
    main()
