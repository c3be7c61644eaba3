"""Writing files whole or not at all, and never at the cost of somebody else's."""

from __future__ import annotations

import functools
import glob
import itertools
import os
import platform
import re
import shutil
import stat
import time
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.files.receipts import digest, is_untouched, issue_receipt

_ABANDONED_AFTER = 7 * 86_400  # seconds, where it cannot be asked whether a process lives
_IN_USE = (5, 32, 33)  # what Windows answers about a file that another program holds open

_forced = ContextVar("forced", default=False)


@contextmanager
def atomic_output(
    path: Path, inputs: Iterable[Path] = (), *, purpose: str = "", disposable: bool = False
) -> Iterator[Path]:
    """Yield a scratch path. If all goes well, it and any files beside it take their real places.

    A file in their way that mirost did not write, or that has changed since, is moved aside with a
    warning. So is one written for another `purpose`, which an output should give if the user did
    not choose its name. `disposable` files, such as checkpoints in a work folder, just replace.
    """
    inputs = list(inputs)
    refuse_overwrite(path, inputs)
    # Not `mkdtemp`: on Windows, files would keep its private access rights.
    scratch = path.parent / f"{_prefix()}{os.getpid()}-{os.urandom(4).hex()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path.parent)
        scratch.mkdir()
        yield scratch / path.name
        # The named file goes last: once it is there, so are its companions.
        written = sorted(scratch.iterdir(), key=lambda file: file.name == path.name)
        places = {file: path.with_name(file.name) for file in written}
        for place in places.values():
            refuse_overwrite(place, inputs)
        _publish(places, purpose, disposable)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def without_backups() -> Iterator[None]:
    """Have this thread's outputs replace whatever is in their way, except for inputs."""
    token = _forced.set(True)
    try:
        yield
    finally:
        _forced.reset(token)


def refuse_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    """Raise if the output is one of the inputs, under whatever name, or is not a plain file."""
    if not os.path.exists(output):
        return
    if any(os.path.exists(one) and output.samefile(one) for one in inputs):
        raise RecipeError(f"The output {output} is also an input; choose another name.")
    if not output.is_file():
        raise RecipeError(f"The output {output} is a folder or a device; choose another name.")


def same_place(one: Path, other: Path) -> bool:
    """Whether two outputs could be one file, as where letter case and accents do not count."""
    places = (os.path.realpath(path) for path in (one, other))
    return len({unicodedata.normalize("NFC", place).casefold() for place in places}) == 1


def cannot_write(path: Path, error: OSError) -> MirostError:
    """The sentence for a file that the system would not take."""
    held = getattr(error, "winerror", None) in _IN_USE and os.path.exists(path)
    remedy = "close it in other programs, or " * held + "choose another place"
    return MirostError(f"Cannot write {path}: {error.strerror or error}; {remedy}.")


def _publish(places: dict[Path, Path], purpose: str, disposable: bool) -> None:
    """Move each new file to its place. After a failure, what was moved aside goes back."""
    backups = {}
    try:
        for file, place in places.items():
            if not (disposable or _forced.get()) and _would_be_lost(place, file, purpose):
                backups[place] = _move_aside(place)
        for file, place in places.items():
            if not disposable and file.is_file():
                issue_receipt(file, place, purpose)
            os.replace(file, place)
    except BaseException:
        for place, backup in backups.items():
            with suppress(OSError):
                os.replace(backup, place)
        raise
    for place, backup in backups.items():
        message = f"{place} was edited or made by something else; it is kept as {backup.name}."
        warnings.warn(message, MirostWarning, stacklevel=2)


def _would_be_lost(old: Path, new: Path, purpose: str) -> bool:
    """An empty file holds nothing to lose, and nor does one that is the same as the new one."""
    try:
        status = old.lstat()
        if not stat.S_ISREG(status.st_mode):  # a link
            return True
        if not status.st_size or is_untouched(old, purpose):
            return False
        return status.st_size != new.stat().st_size or digest(old) != digest(new)
    except OSError as error:
        return not isinstance(error, FileNotFoundError)


def _move_aside(path: Path) -> Path:
    for number in itertools.count(1):
        backup = path.with_name(f"{path.name}.bak{number if number > 1 else ''}")
        if not os.path.lexists(backup):
            with suppress(FileExistsError):
                backup.touch(exist_ok=False)  # claims the name against other processes
                break
    try:
        os.replace(path, backup)
    except OSError:
        backup.unlink()
        raise
    return backup


def _prefix() -> str:
    return f".mirost-{platform.node()}-"


@functools.lru_cache(1024)  # once is enough, and a folder may hold a great many outputs
def _sweep(folder: Path) -> None:
    """Remove the scratch folders of this machine's processes that were killed."""
    for scratch in folder.glob(f"{glob.escape(_prefix())}*"):
        owner = re.fullmatch(r"(\d{1,9})-\w+", scratch.name.removeprefix(_prefix()))
        if owner and _is_abandoned(scratch, int(owner[1])):
            shutil.rmtree(scratch, ignore_errors=True)


def _is_abandoned(scratch: Path, process: int) -> bool:
    try:
        if os.name != "posix":  # there, asking after a process would end it
            return time.time() - scratch.stat().st_mtime > _ABANDONED_AFTER
        os.kill(process, 0)
    except OSError as error:  # it may also live, and be another user's
        return isinstance(error, ProcessLookupError)
    return False
