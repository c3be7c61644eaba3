"""Writing files whole or not at all."""

from __future__ import annotations

import os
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
        scratch = Path(tempfile.mkdtemp(prefix=".mirost-", dir=path.parent))
        yield scratch / path.name
        # The named file goes last: once it is there, so are its companions.
        written = sorted(scratch.iterdir(), key=lambda file: file.name == path.name)
        for file in written:
            refuse_overwrite(path.with_name(file.name), inputs)
        for file in written:
            os.replace(file, path.with_name(file.name))
    except OSError as error:
        reason = error.strerror or error
        raise MirostError(f"Cannot write {path}: {reason}; choose another place.") from None
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


def refuse_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    """Raise if the output is one of the inputs, under whatever name."""
    if output.exists() and any(one.exists() and output.samefile(one) for one in inputs):
        raise RecipeError(f"The output {output} is also an input; choose another name.")
