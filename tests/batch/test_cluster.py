"""A real scheduler and real workers, on loopback."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import mirost
from mirost import read_notes

QUIET = {"stderr": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "cwd": "/"}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(start, gate, tmp_path):
    """The address of a scheduler with two workers, which nothing restarts."""
    pytest.importorskip("distributed")
    file = tmp_path / "scheduler.json"
    start("-m", "dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file, **QUIET)
    gate.until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    for _ in range(2):
        start("-m", "dask", "worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny", **QUIET)
    return address


def test_a_worker_killed_midway_loses_nothing(start, cluster, gate, record, tmp_path):
    names = ["a", "deep/b", "deep/halt", "c", "d", "e"]
    sources = [record(tmp_path / f"in/{name}.flac", shift) for shift, name in enumerate(names)]
    sources[0].write_bytes(sources[0].read_bytes()[:30_000])
    words = ("in", "-o", "out", "--format", "json", "--cluster", cluster, *gate.options("reader"))
    client = start("-m", "mirost", "transcribe", *words, cwd=tmp_path)
    (worker,) = gate.wait()
    assert "worker" in worker.cmdline()
    worker.kill()
    gate.open()
    said = client.communicate()[1]
    assert (client.returncode, said.splitlines()[-1]) == (0, "6 transcribed.")
    assert said.count("cut short") == 1
    with pytest.warns(mirost.MirostWarning, match="cut short"):
        local = [mirost.transcribe(source, cache=False) for source in sources]
    assert [read_notes(tmp_path / f"out/{name}.json") for name in names] == local


def test_an_address_where_nothing_listens_gets_one_sentence(run, song, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("mirost.batch.workers._CONNECT_TIMEOUT", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        result = run("transcribe", song, "--cluster", f"127.0.0.1:{held.getsockname()[1]}")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert "No dask scheduler answers" in result.stderr


def test_a_missing_extra_gets_one_sentence(run, song, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("transcribe", song, "--cluster", "unused")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert "mirost[cluster]" in result.stderr


def test_a_plugins_own_result_comes_back_from_the_workers(run, cluster, record, tmp_path):
    record(tmp_path / "in/low.flac", -12), record(tmp_path / "in/high.flac", 12)
    plugin = Path(__file__).parents[1] / "tasks" / "mood.py"
    words = ("--plugin", plugin, "--recipe", "ost", "--set", "decoder=mood", "--cluster", cluster)
    assert run("run", tmp_path / "in", *words).exit_code == 0
    moods = {path.stem: path.read_text() for path in tmp_path.glob("in/*.mood")}
    assert moods == {"low": "dark", "high": "bright"}
