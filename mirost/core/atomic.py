"""Writing files whole or not at all."""

from __future__ import annotations

import functools
import glob
import os
import platform
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mirost.core.errors import MirostError, RecipeError


@contextmanager
def atomic_output(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch path. If all goes well, it and any files beside it take their real places."""
    inputs = list(inputs)
    refuse_overwrite(path, inputs)
    scratch = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path.parent)
        scratch = Path(tempfile.mkdtemp(prefix=f"{_prefix()}{os.getpid()}-", dir=path.parent))
        yield scratch / path.name
        # The named file goes last: once it is there, so are its companions.
        written = sorted(scratch.iterdir(), key=lambda file: file.name == path.name)
        for file in written:
            refuse_overwrite(path.with_name(file.name), inputs)
        for file in written:
            os.replace(file, path.with_name(file.name))
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


def refuse_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    """Raise if the output is one of the inputs, under whatever name, or is not a plain file."""
    if not os.path.exists(output):
        return
    if any(os.path.exists(one) and output.samefile(one) for one in inputs):
        raise RecipeError(f"The output {output} is also an input; choose another name.")
    if not output.is_file():
        raise RecipeError(f"The output {output} is a folder or a device; choose another name.")


def cannot_write(path: Path, error: OSError) -> MirostError:
    """The sentence for a file that the system would not take."""
    return MirostError(f"Cannot write {path}: {error.strerror or error}; choose another place.")


def _prefix() -> str:
    return f".mirost-{platform.node()}-"


@functools.lru_cache(1024)  # once is enough, and a folder may hold a great many outputs
def _sweep(folder: Path) -> None:
    """Remove the scratch folders of this machine's processes that were killed."""
    if os.name != "posix":  # elsewhere, asking after a process would end it
        return
    for scratch in folder.glob(f"{glob.escape(_prefix())}*"):
        if owner := re.fullmatch(r"(\d{1,9})-\w+", scratch.name.removeprefix(_prefix())):
            try:
                os.kill(int(owner[1]), 0)
            except ProcessLookupError:
                shutil.rmtree(scratch, ignore_errors=True)
            except PermissionError:  # it lives, and is another user's
                pass
