"""Real signals, real full disks and real races."""

import os
import resource
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

import mirost
from mirost import read_notes

TRANSCRIBE = ("-m", "mirost", "transcribe", "--recipe", "ost")


def notes_of(path):
    return mirost.transcribe(path, recipe="ost", cache=False)


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


STRIKES = {
    "Ctrl-C": lambda process: os.killpg(process.pid, signal.SIGINT),
    "kill -9 of the parent": lambda process: process.kill(),
    "kill -9 of all": lambda process: os.killpg(process.pid, signal.SIGKILL),
}


@pytest.mark.parametrize("strike", STRIKES)
def test_a_batch_that_is_struck_goes_on_later(
    run, start, gate, record, tmp_path, cache_folder, strike
):
    sources = [record(tmp_path / "in/a.flac", times=12)]
    sources += [record(tmp_path / f"in/halt{n}.flac", n, times=8) for n in (1, 2)]
    words = (tmp_path / "in", "-o", tmp_path / "out", "--format", "json", *gate.options("reader"))
    process = start(*TRANSCRIBE, *words, "-j2")
    workers = gate.wait(2)
    gate.until(lambda: len(list(cache_folder.glob("*.part"))) == 2)
    next(line for line in process.stderr if "a.json" in line)
    STRIKES[strike](process)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode != 0
    gate.until(lambda: all(map(has_ended, workers)))
    assert files_in(tmp_path / "out") == [".mirost.ledger", "a.json"]
    assert len(list(cache_folder.glob("*.h5"))) == 1
    assert strike == "kill -9 of all" or not list(cache_folder.glob("*.part"))

    gate.open()
    assert "2 transcribed, 1 up to date." in run(*TRANSCRIBE[2:], *words, "-j1").stderr
    for source in sources:
        assert read_notes(tmp_path / "out" / f"{source.stem}.json") == notes_of(source)


@pytest.mark.parametrize("strike", ["Ctrl-C", "kill -9 of all"])
def test_a_strike_while_writing_keeps_the_old_output(run, start, gate, song, tmp_path, strike):
    (output := tmp_path / "out/a.tsv").parent.mkdir()
    output.write_text("old")
    process = start(*TRANSCRIBE, song, "-o", output, *gate.options("writer"))
    gate.wait()
    STRIKES[strike](process)
    process.communicate()
    assert output.read_text() == "old"
    assert [name for name in os.listdir(output.parent) if name[0] != "."] == ["a.tsv"]
    assert run(*TRANSCRIBE[2:], song, "-o", output).exit_code == 0
    assert sorted(os.listdir(output.parent)) == ["a.tsv", "a.tsv.bak"]
    assert output.with_name("a.tsv.bak").read_text() == "old"


def test_a_full_disk(record, tmp_path):
    """The cache and the outputs share a file system of 64 kB, mounted for this test alone."""
    sources = [record(tmp_path / f"in/{n}.flac", n, times=20) for n in range(5)]
    (disk := tmp_path / "disk").mkdir()

    def on_small_disk(script, *words):
        command = [
            "unshare",
            "-rm",
            "sh",
            "-c",
            f"mount -t tmpfs -o size=64k none disk && {script}",
        ]
        environment = os.environ | {"XDG_CACHE_HOME": str(disk)}
        return subprocess.run(
            [*command, "sh", *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    if not shutil.which("unshare") or on_small_disk("true").returncode:
        pytest.skip("needs a mount namespace")
    words = (sys.executable, *TRANSCRIBE, "in", "-o", "disk/out", "--format", "json", "-j1")
    result = on_small_disk('"$@"; code=$?; cp -r disk copy; exit $code', *words)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert result.stderr.count("No space left on device; choose") == 1
    outputs = list((tmp_path / "copy/out").glob("*.json"))
    assert 0 < len(outputs) < len(sources)
    assert files_in(tmp_path / "copy") == [".mirost.ledger", *sorted(one.name for one in outputs)]
    for output in outputs:
        assert read_notes(output) == notes_of(sources[int(output.stem)])


def test_a_write_that_fails_midway_leaves_nothing(start, song, tmp_path, cache_folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    process = start("-B", *TRANSCRIBE, song, "-o", tmp_path / "out/a.tsv", preexec_fn=limit)
    warning, error = process.communicate()[1].splitlines()
    assert process.returncode == 1
    assert warning.startswith("Warning: The cache") and error.startswith("Error: Cannot write")
    assert files_in(tmp_path / "out") == files_in(cache_folder) == []


def test_eight_processes_share_one_cache(start, gate, record, tmp_path, cache_folder):
    source = record(tmp_path / "halt.flac", times=8)
    outputs = [tmp_path / f"{n}.json" for n in range(8)]
    processes = [start(*TRANSCRIBE, source, "-o", one, *gate.options("reader")) for one in outputs]
    gate.wait(8)  # all have missed the entry, and will publish it at the same moment
    gate.open()
    for process in processes:
        assert (process.communicate()[1].count("\n"), process.returncode) == (1, 0)
    (entry,) = cache_folder.iterdir()
    published = entry.stat().st_ino
    outputs.append(tmp_path / "cached.json")
    assert start(*TRANSCRIBE, source, "-o", outputs[-1], *gate.options("reader")).wait() == 0
    assert [one.stat().st_ino for one in cache_folder.iterdir()] == [published]  # it was sound
    expected = notes_of(source)
    assert all(read_notes(output) == expected for output in outputs)
