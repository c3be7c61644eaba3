"""The time and the memory of whole processes, each with an empty cache."""

import os
import subprocess
import sys
import tempfile
from typing import NamedTuple

from pages import CHECKOUT

ROUNDS = 3
# Seconds after which a command is not run again. A peer's first run may spend 20 on compiling.
PATIENCE = 30
# A child's peak of memory starts at its parent's, so the parent must be a small process.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
quiet = [(os.POSIX_SPAWN_DUP2, 2, 1)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak / 1e6)
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def mirost_command(*words, checkout=CHECKOUT):
    return ["env", f"PYTHONPATH={checkout}", sys.executable, "-m", "mirost", *words]


def measure(command):
    """Run a command in an empty folder, with a user's usual threads and compiled modules."""
    unusual = "OMP_NUM_THREADS", "PYTHONDONTWRITEBYTECODE"
    environment = {name: value for name, value in os.environ.items() if name not in unusual}
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, *command],
            cwd=folder,
            env=environment | {"XDG_CACHE_HOME": folder},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return Cost(*map(float, done.stdout.split()))


def in_turns(commands, patience=PATIENCE):
    """For each named command, its best times and its highest memory."""
    runs = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, done in runs.items():
            if sum(cost.seconds for cost in done) < patience:
                done.append(measure(commands[name]))
    return {name: _best(done) for name, done in runs.items()}


def _best(costs):
    seconds, processor_seconds, megabytes = zip(*costs, strict=True)
    return Cost(min(seconds), min(processor_seconds), max(megabytes))
