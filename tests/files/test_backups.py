"""A file that mirost did not write, or that has changed since, is never destroyed."""

import errno
import os
import warnings

import pytest

from mirost import MirostError, MirostWarning
from mirost.files.atomic import atomic_output, without_backups

pytestmark = pytest.mark.filterwarnings("error")


def refuse(*_, **__):
    raise OSError(errno.ENOTSUP, "Not supported")


@pytest.fixture(params=["with attributes", "without"])
def path(request, tmp_path, monkeypatch):
    """An output on a file system with extended attributes, and on one like a memory card's."""
    if request.param == "without":
        for name in ("setxattr", "getxattr", "link"):
            monkeypatch.setattr(os, name, refuse, raising=False)
    return tmp_path / "a.mid"


def write(path, text, sidecar=None, **options):
    with atomic_output(path, **options) as scratch:
        scratch.write_text(text)
        if sidecar:
            scratch.with_suffix(".img").write_text(sidecar)


def beside(path):
    return {file.name: file.read_text() for file in path.parent.iterdir()}


def test_an_untouched_output_is_replaced_without_litter(path):
    for text in ("one", "two", "three"):
        write(path, text)
        os.utime(path, (0, 0))
    assert beside(path) == {"a.mid": "three"}


def test_the_user_s_files_and_edits_are_kept_in_turn(path):
    for text, backup in (("own", "bak"), ("old", "bak2"), ("odd", "bak3")):
        before = path.stat() if path.exists() else None
        path.write_text(text)
        if before:  # an edit that keeps the size and the time
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        with pytest.warns(MirostWarning, match=f"a.mid .* kept as a.mid.{backup}.$") as said:
            write(path, "new")
        assert len(said) == 1
    kept = {"a.mid.bak": "own", "a.mid.bak2": "old", "a.mid.bak3": "odd"}
    assert beside(path) == {"a.mid": "new", **kept}


@pytest.mark.parametrize("keep", ["rename", "protect", "link"])
def test_an_output_that_the_user_has_set_apart_is_kept(path, keep):
    write(first := path if keep == "protect" else path.with_name("b.mid"), "best")
    {
        "rename": lambda: first.rename(path),
        "protect": lambda: path.chmod(0o444),
        "link": lambda: path.symlink_to(first),
    }[keep]()
    with pytest.warns(MirostWarning):
        write(path, "new")
    assert (beside(path)["a.mid"], beside(path)["a.mid.bak"]) == ("new", "best")


def test_an_output_for_another_purpose_is_kept(path):
    write(path, "separated")
    with pytest.warns(MirostWarning):
        write(path, "sonified", purpose="sonify")
    write(path, "again", purpose="sonify")
    assert beside(path) == {"a.mid": "again", "a.mid.bak": "separated"}


def test_a_sidecar_is_guarded_too(path):
    path.with_suffix(".img").write_text("own")
    with pytest.warns(MirostWarning, match="a.img.bak"):
        write(path, "one", "first")
    write(path, "two", "second")
    assert beside(path) == {"a.mid": "two", "a.img": "second", "a.img.bak": "own"}


@pytest.mark.parametrize("text", ["", "new"])
def test_no_backup_is_made_where_nothing_would_be_lost(path, text):
    path.write_text(text)
    write(path, "new")
    assert beside(path) == {"a.mid": "new"}


def test_force_and_work_files_skip_the_backup(path):
    path.write_text("own")
    write(path, "checkpoint", disposable=True)
    with without_backups():
        write(path, "forced")
    write(path, "next")
    assert beside(path) == {"a.mid": "next"}


@pytest.mark.parametrize("failing", [0, 1, 2, 3])
def test_a_file_that_cannot_be_moved_leaves_all_as_it_was(path, monkeypatch, failing):
    """As on Windows, while another program has it open."""
    path.write_text("own")
    path.with_suffix(".img").write_text("data")
    replace, calls = os.replace, iter(range(9))
    monkeypatch.setattr(os, "replace", lambda *a: (refuse, replace)[next(calls) != failing](*a))
    with pytest.raises(MirostError, match="Cannot write"):
        write(path, "new", "more")
    assert beside(path) == {"a.mid": "own", "a.img": "data"}


def test_with_nowhere_to_keep_receipts_nothing_is_lost(path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", os.path.join(os.devnull, "state"))
    write(path, "one")
    path.write_text("edited")
    with warnings.catch_warnings(action="ignore"):
        write(path, "two")
    assert beside(path) == {"a.mid": "two", "a.mid.bak": "edited"}
