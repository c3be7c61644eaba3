import importlib
import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.core.data import join
from mirost.core.streams.cache import Cache
from mirost.frontends.stft import Stft


@pytest.fixture
def computed(monkeypatch):
    """Gains an item each time the STFT runs."""
    calls, real = [], Stft.__call__
    monkeypatch.setattr(Stft, "__call__", lambda *arguments: calls.append(1) or real(*arguments))
    return calls


def blocks(seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(3):
        values, layer = rng.random((2, 100, 300), np.float32)
        yield mirost.Spectra(values, np.arange(100.0), "µm", layers={"other": layer})


def test_another_cost_or_name_reuses_the_spectra(song, computed):
    fresh = mirost.transcribe(song, recipe="ost")
    computed.clear()
    renamed = song.rename(song.with_name("other.flac"))
    assert mirost.transcribe(renamed, recipe="ost") == fresh
    assert mirost.transcribe(renamed, recipe={"extends": "ost", "cost": "quadratic"}) != fresh
    assert not computed


@pytest.mark.parametrize("change", ["audio", "option", "version"])
def test_other_audio_or_another_front_end_does_not(song, computed, monkeypatch, change):
    mirost.transcribe(song, recipe="ost")
    computed.clear()
    if change == "audio":
        before = song.stat()
        soundfile.write(song, -render(TUNE), RATE)
        os.utime(song, ns=(before.st_atime_ns, before.st_mtime_ns))
    if change == "version":
        monkeypatch.setattr(Stft, "version", 2, raising=False)
    frontend = {"power": 2} if change == "option" else {}
    mirost.transcribe(song, recipe={"extends": "ost", "frontend": frontend})
    assert computed


@pytest.mark.parametrize("upgraded", ["mirost", "libsndfile", "a library"])
def test_nor_does_an_upgrade(song, computed, monkeypatch, tmp_path, upgraded):
    (installed := tmp_path / "soxr-8.0.dist-info").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    mirost.transcribe(song, recipe="ost")
    computed.clear()
    if upgraded == "mirost":
        monkeypatch.setattr(mirost, "__version__", "99")
    elif upgraded == "libsndfile":
        monkeypatch.setattr(soundfile, "__libsndfile_version__", "99")
    else:
        installed.rename(tmp_path / "soxr-9.0.dist-info")
    mirost.transcribe(song, recipe="ost")
    assert computed


@pytest.mark.parametrize("kind", ["frontend", "reader"])
def test_nor_does_a_change_anywhere_in_a_plugins_package(song, computed, tmp_path, kind):
    (package := tmp_path / f"own_{kind}").mkdir()
    base = {"frontend": "frontends.stft import Stft", "reader": "readers.audio import Audio"}[kind]
    (package / "__init__.py").write_text(
        f"import mirost\nfrom mirost.{base} as Base\nclass Own(Base): ...\n"
        f"@mirost.hookimpl\ndef mirost_{kind}s(): return {{'own': Own}}"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        plugins = [importlib.import_module(package.name)]
    for text, again in (("GAIN = 1", True), (None, False), ("GAIN = 10", True)):
        computed.clear()
        if text:
            (package / "helper.py").write_text(text)
        mirost.transcribe(song, recipe={"extends": "ost", kind: "own"}, plugins=plugins)
        assert bool(computed) == again


def test_an_entry_that_is_held_open_on_windows_stops_nothing(monkeypatch, recwarn):
    monkeypatch.setenv("MIROST_CACHE_MB", "1")
    list(Cache().through(lambda: "first", blocks))
    unlink = Path.unlink

    def held(path, **options):
        if path.suffix == ".h5":
            raise PermissionError(13, "The file is being used by another process")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", held)
    assert len(list(Cache().through(lambda: "second", blocks))) == 3
    assert not recwarn


@pytest.mark.parametrize("place", [0, 0.001, 0.3, 0.9, "cut"])
def test_a_damaged_entry_is_rebuilt(place):
    cache, wanted = Cache(), join(blocks())
    list(cache.through("key".lower, blocks))
    (entry,) = cache.entries()
    data = bytearray(entry.read_bytes())
    if place == "cut":
        del data[len(data) // 2 :]
    else:
        data[int(place * len(data)) :] = b"\x55" * 64 + data[int(place * len(data)) + 64 :]
    entry.write_bytes(data)
    for compute in (blocks, pytest.fail):
        found = join(cache.through("key".lower, compute))
        np.testing.assert_array_equal(found.values, wanted.values)
        np.testing.assert_array_equal(found.layers["other"], wanted.layers["other"])
        assert found.unit == "µm"


def test_the_least_recently_used_is_evicted(monkeypatch):
    monkeypatch.setenv("MIROST_CACHE_MB", "2")  # room for two entries
    cache = Cache()
    for key in "ab":
        list(cache.through(key.lower, blocks))
    for age, path in enumerate(cache.entries()):
        os.utime(path, (age, age))
    list(cache.through("a".lower, pytest.fail))
    list(cache.through("c".lower, blocks))
    assert len(cache.entries()) == 2
    for key in "ac":
        assert len(list(cache.through(key.lower, pytest.fail))) == 3


def test_an_unfinished_read_leaves_nothing(cache_folder):
    stream = Cache().through("key".lower, blocks)
    next(stream), next(stream)
    stream.close()
    assert not list(cache_folder.iterdir())


def test_an_input_that_changes_meanwhile_is_not_kept(cache_folder):
    assert len(list(Cache().through(iter("ab").__next__, blocks))) == 3
    assert not list(cache_folder.iterdir())


def test_a_cache_that_cannot_be_written_costs_one_warning(song, cache_folder):
    cache_folder.write_text("a file in the folder's place")
    with pytest.warns(mirost.MirostWarning, match="cannot be written") as caught:
        notes = mirost.transcribe(song, recipe="ost")
    assert len(caught) == 1
    assert notes == mirost.transcribe(song, recipe="ost", cache=False)


def test_the_command_shows_and_clears(run, song, cache_folder):
    run("transcribe", song, "--no-cache")
    assert " 0 entries" in run("cache").stdout
    run("transcribe", song)
    assert f"{cache_folder}: 1 entries" in run("cache").stdout
    assert " 0 entries" in run("cache", "clear").stdout


def test_an_entry_that_cannot_fit_is_not_even_begun(monkeypatch, cache_folder):
    monkeypatch.setenv("MIROST_CACHE_MB", "1")
    for _ in Cache().through(lambda: "key", blocks, samples=3000):
        assert not cache_folder.exists()
