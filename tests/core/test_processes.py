"""A test's own process has threads and so never forks. These run their code in a new one."""

import os
import subprocess
import sys

import numpy as np
import pytest

import mirost

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")

START = """
import multiprocessing, os, threading, warnings
from mirost.core.streams.processes import forked_map

def processes(jobs):
    return set(forked_map(lambda task: os.getpid(), range(4), jobs)) - {os.getpid()}
"""
COUNTING_FORKS = """
import os, sys
from mirost.cli import cli, prepare_process

prepare_process()
os.register_at_fork(before=lambda: print("fork", flush=True))
cli(sys.argv[1:])
"""


def printed(code, *words):
    command = [sys.executable, "-c", code, *map(str, words)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=one_thread)
    return done.stdout.splitlines()


def test_results_keep_their_order_and_warnings_and_errors_reach_the_caller():
    code = """
print(forked_map(lambda number: -number, range(5), 2), len(processes(2)))
with warnings.catch_warnings(record=True) as caught:
    forked_map(warnings.warn, ["a", "b"], 2)
print(sorted(str(one.message) for one in caught))
try:
    forked_map(lambda number: 1 / number, [1, 0], 2)
except ZeroDivisionError:
    print("raised", multiprocessing.active_children())
"""
    assert printed(START + code) == ["[0, -1, -2, -3, -4] 2", "['a', 'b']", "raised []"]


def test_nothing_forks_for_one_job_in_a_pool_or_beside_a_thread():
    code = """
print(processes(1))
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(processes, [2]))
threading.Thread(target=threading.Event().wait, daemon=True).start()
print(processes(2))
"""
    assert printed(START + code) == ["set()"] * 3


def test_a_bands_score_is_the_same_on_one_core_and_on_two(tmp_path):
    rng, count = np.random.default_rng(0), 1600
    onsets = 0.25 * rng.integers(0, 500, count) + rng.uniform(0, 0.02, count)
    band = mirost.Notes(zip(onsets, onsets + 0.2, rng.integers(36, 80, count), strict=True))
    parts = rng.choice(["voice", "other", "drums"], count, p=[0.2, 0.5, 0.3])
    source = tmp_path / "band.json"
    mirost.save(band.replace(part=parts, beats=mirost.Beats.steady(120, 0, 126)), source)
    scores, forks = [], []
    for jobs in (1, 2):
        target = tmp_path / str(jobs) / "band.musicxml"
        forks.append(len(printed(COUNTING_FORKS, "convert", source, "-o", target, "-j", jobs)))
        scores.append(target.read_bytes())
    assert forks == [0, 4]  # two snap the parts to the beats, and two write them
    assert scores[0] == scores[1]
