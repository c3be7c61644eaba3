"""A trained model and its file: a NumPy .npz archive, read without pickle."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipInfo

import numpy as np

from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output
from mirost.files.text import cannot_read
from mirost.model.behind import Behind

FORMAT_VERSION = 3
MAX_BYTES = 256 << 20
# MemoryError, because an array's header may claim any shape.
_MALFORMED = (ValueError, KeyError, TypeError, EOFError, MemoryError, BadZipFile, zlib.error)

Shipped = Literal["default", "dense", "live"]
Task = Literal["notes", "lines", "drums", "beats", "accents", "pedal", "hands", "chords"]
SHIPPED = *get_args(Shipped), *get_args(Task)[1:]

# Earlier releases wrote the refiners' models as bare weights. Each is known by one of its arrays.
_BARE: dict[str, Task] = {
    "embed.weight": "beats",
    "blocks.0.weight": "pedal",
    "layers.0.weight": "hands",
}

# A profile gives the cost of carrying a bin to a note from their distance, in thirds of a semitone.
DISTANCES = np.arange(-25 * 3, 49 * 3)


@dataclass(frozen=True, eq=False)
class Model:
    """A network for one ``task``: its ``weights`` to train on, and an ONNX ``graph`` to run.

    The graphs that hear sound hold an 8-bit copy of the weights; the refiners' take the weights as
    inputs. A graph needs ``context`` frames before and after a frame. ``live`` is the setting of
    the front-end in training, and ``behind`` says which that was, unless it was `pitch`.
    """

    graph: bytes
    context: tuple[int, int]
    live: bool
    weights: Mapping[str, np.ndarray]
    task: Task = "notes"
    behind: Behind | None = None

    @staticmethod
    def load(model: str | Path, task: Task | None = None) -> Model:
        """Read a file or one of the `SHIPPED`, which must be for the `task` if one is given."""
        found = _read(model) if isinstance(model, Path) else _shipped(model)
        if task and found.task != task:
            raise RecipeError(
                f"{model} is a model of {found.task}, and one of {task} is needed here."
            )
        return found

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {f"weights/{name}": one for name, one in self.weights.items()}
        if self.behind:
            arrays |= {f"behind/{name}": one for name, one in vars(self.behind).items()}
        arrays |= {"version": FORMAT_VERSION, "task": self.task}
        arrays |= {"context": self.context, "live": self.live}
        with atomic_output(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, graph=np.frombuffer(self.graph, np.uint8), **arrays)

    @functools.cached_property
    def floats(self) -> dict[str, np.ndarray]:
        """The weights in 32 bits. One that is stored in 8 has its scale beside it."""
        return {
            name: one.astype(np.float32) * self.weights.get(f"{name}:scale", 1)
            for name, one in self.weights.items()
            if not name.endswith(":scale")
        }

    @functools.cached_property
    def session(self) -> Any:
        """The graph, ready to run on one thread: callers spread their blocks over the cores."""
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_mem_pattern = False  # each length of block would get memory of its own
        options.log_severity_level = 4  # errors are raised, and need not be printed too
        try:
            return onnxruntime.InferenceSession(self.graph, options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no other base
            raise _cannot_run(error) from None

    def run(self, **inputs: np.ndarray) -> np.ndarray:
        """The graph's one output. Several threads may call this at once."""
        names = [one.name for one in self.session.get_inputs()]
        try:
            given = {name: inputs[name] if name in inputs else self.floats[name] for name in names}
            (output,) = self.session.run(None, given)
        except Exception as error:
            raise _cannot_run(error) from None
        return np.asarray(output)


@functools.cache
def _shipped(name: str) -> Model:
    return _read(Path(__file__).with_name(f"{name}.npz"))


def _read(path: Path) -> Model:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            assert archive.zip is not None
            _check_size(path, archive.zip.infolist())
            if "version" not in archive:
                (task, *_) = (task for name, task in _BARE.items() if name in archive)
                return replace(_shipped(task), weights=dict(archive))
            if (version := int(archive["version"])) > FORMAT_VERSION:
                raise RecipeError(f"{path} has the format version {version}; upgrade mirost.")
            return _unpack(archive)
    except OSError as error:
        raise RecipeError(str(cannot_read(path, error))) from None
    except _MALFORMED:
        raise RecipeError(f"{path} is not a model that 'mirost train' wrote.") from None


def _unpack(archive: Mapping[str, np.ndarray]) -> Model:
    def folder(prefix: str) -> dict[str, np.ndarray]:
        return {key.removeprefix(prefix): archive[key] for key in archive if key.startswith(prefix)}

    task: Any = str(archive.get("task", "notes"))
    if task not in get_args(Task):
        raise ValueError(task)
    before, after = archive["context"].tolist()
    behind = Behind.from_arrays(**arrays) if (arrays := folder("behind/")) else None
    graph, live = archive["graph"].tobytes(), bool(archive["live"])
    return Model(graph, (before, after), live, folder("weights/"), task, behind)


def _check_size(path: Path, members: list[ZipInfo]) -> None:
    """Refuse an archive by its table of contents, before anything is unpacked."""
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise RecipeError(f"{path} is over a model's limit of {MAX_BYTES >> 20} MB.")
    # Other methods unpack past the declared size, and NumPy writes none of them.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise BadZipFile


def _cannot_run(error: Exception) -> RecipeError:
    reason, *_ = str(error).splitlines() or [type(error).__name__]
    return RecipeError(f"The model cannot be run: {reason}")
