"""A trained model and its file: a NumPy .npz archive, read without pickle."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

import numpy as np

from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output
from mirost.files.text import cannot_read

FORMAT_VERSION = 2  # adds the task; a model of notes is still written as version 1
MAX_BYTES = 256 << 20
# MemoryError, because an array's header may claim any shape.
_MALFORMED = (ValueError, KeyError, TypeError, EOFError, MemoryError, BadZipFile, zlib.error)

Shipped = Literal["default", "live"]
Task = Literal["notes", "lines", "drums"]

# A profile gives the cost of carrying a bin to a note from their distance, in thirds of a semitone.
DISTANCES = np.arange(-25 * 3, 49 * 3)


@dataclass(frozen=True, eq=False)
class Model:
    """The network twice: as float ``weights`` to train on, and as an 8-bit ONNX ``graph`` to run.

    The graph maps N x bins inputs "long" and "short" to heads x notes x N probabilities. It needs
    ``context`` frames before and after a frame. ``live`` is the front-end's setting in training.
    For the ``task`` "lines" it gives logits, and for "drums" its one input is "bands".
    """

    graph: bytes
    context: tuple[int, int]
    live: bool
    weights: Mapping[str, np.ndarray]
    task: Task = "notes"

    @classmethod
    def load(cls, model: Shipped | Task | Path, task: Task | None = None) -> Model:
        """Read a file or a shipped model, which must be for the `task` if one is given."""
        path = model if isinstance(model, Path) else Path(__file__).with_name(f"{model}.npz")
        try:
            with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                _check_size(path, ZipFile(file).infolist())
                if (version := int(archive["version"])) > FORMAT_VERSION:
                    raise RecipeError(f"{path} has the format version {version}; upgrade mirost.")
                before, after = archive["context"].tolist()
                names = [name for name in archive if name.startswith("weights/")]
                weights = {name.removeprefix("weights/"): archive[name] for name in names}
                graph, live = archive["graph"].tobytes(), bool(archive["live"])
                found: Any = str(archive.get("task", "notes"))
                get_args(Task).index(found)
        except OSError as error:
            raise RecipeError(str(cannot_read(path, error))) from None
        except _MALFORMED:
            raise RecipeError(f"{path} is not a model that 'mirost train' wrote.") from None
        if task and found != task:
            raise RecipeError(f"{path} is a model of {found}, and one of {task} is needed here.")
        return cls(graph, (before, after), live, weights, found)

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {f"weights/{name}": one for name, one in self.weights.items()}
        arrays |= {"version": 1, "context": self.context, "live": self.live}
        if self.task != "notes":
            arrays |= {"version": FORMAT_VERSION, "task": self.task}
        with atomic_output(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, graph=np.frombuffer(self.graph, np.uint8), **arrays)

    @functools.cached_property
    def session(self) -> Any:
        """The graph, ready to run on one thread: the pipeline spreads blocks over the cores."""
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_mem_pattern = False  # each length of block would get memory of its own
        options.log_severity_level = 3
        try:
            return onnxruntime.InferenceSession(self.graph, options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no other base
            raise RecipeError(f"The model cannot be run: {str(error).splitlines()[0]}") from None


def _check_size(path: Path, members: list[ZipInfo]) -> None:
    """Refuse an archive by its table of contents, before anything is unpacked."""
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise RecipeError(f"{path} is over a model's limit of {MAX_BYTES >> 20} MB.")
    # Other methods unpack past the declared size, and NumPy writes none of them.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise BadZipFile
