"""What each kind of stage promises.

A stage is configured in its constructor and run with one call. The constructor's typed keywords
are its options in a recipe. Front-ends and solvers get several blocks at once, from several
threads, so they keep no state between calls.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from mirost.core.data import Signal, Spectra, Templates
from mirost.core.problem import Problem
from mirost.core.refining import Context

Solver = Callable[[Spectra], np.ndarray | Mapping[str, np.ndarray]]


class Reader(Protocol):
    """Opens a file, as a signal for a front-end or as blocks of ready spectra.

    An optional attribute `extensions` says which files of a folder it reads. Without it, those are
    the sound files and videos.
    """

    def __call__(self, path: Path, /) -> Signal | Iterable[Spectra]: ...


class Frontend(Protocol):
    """Turns N frames of a signal, as an N x `size` float32 array, into N spectra.

    The pipeline resamples to `rate` Hz, centres a frame on every `hop`-th sample and fills in the
    times. An optional attribute `centre` is the index in a frame that its time belongs to. Cached
    spectra are dropped when the options, the file that defines the class, or an optional attribute
    `version` change. One that looks at neighbouring frames has an attribute
    ``context = (before, after)``. With (2, 1) and a block of 384, it is given 387 frames and
    returns 384 spectra.
    """

    rate: int
    size: int
    hop: int

    def __call__(self, frames: np.ndarray, /) -> Spectra: ...


class Cost(Protocol):
    """The M x K prices of moving a unit of mass from M positions to K positions."""

    def __call__(self, source: np.ndarray, target: np.ndarray, /) -> np.ndarray: ...


class Dictionary(Protocol):
    """Names the targets and gives their spectra on the axis of `like`, a block of the input.

    ``read(path)`` takes any other file through the recipe's reader and front-end. A dictionary
    that learns from the input has the attribute ``needs = ("input",)``, and then gets a third
    argument: a function that yields all of the input's blocks.
    """

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra], /) -> Templates: ...


class Unmixer(Protocol):
    """Prepares once for each input, and returns a solver for its blocks.

    The solver maps N spectra to a K x N array, or to a mapping that has this array under "values"
    and further layers under other names. A solver that looks at neighbouring samples has an
    attribute ``context = (before, after)``. With (2, 1) and a block of 384, it is given 387
    spectra, with zeros beyond the input's ends, and returns 384 columns.

    To be drawn by ``mirost draw plan``, an unmixer has the method
    ``plan(problem, spectra, activations)``. For M x N spectra and the K x N activations that it
    found in them, that gives the M x K mass which each bin sent to each target.
    """

    def __call__(self, problem: Problem, /) -> Solver: ...


class Decoder(Protocol):
    """Turns the blocks of activations of one input into a result, which is any object.

    With the attribute ``takes = Spectra`` it gets the blocks of spectra instead, and with
    ``takes = Signal`` the signal; the stages between then do not run. The attribute `gives`, or the
    call's return annotation, names the result's type.

    To run live, a decoder of notes has two more methods. ``events(blocks)`` yields an array after
    each block, with a row of (seconds, MIDI number, amplitude) for each note that starts, and with
    the amplitude 0 for each that ends. ``assemble(rows)`` makes notes of all those rows.
    """

    def __call__(self, blocks: Any, /) -> Any: ...


class Refiner(Protocol):
    """Turns the decoder's result into another of the same type, and leaves the first as it is.

    An optional attribute `needs` lists what it looks at beyond one note at a time: "piece" for the
    other notes or the note's end, and "signal", "spectra" or "activations" from the context.
    Spectra and activations that are listed are kept for it, instead of being computed again. Only
    a refiner that needs nothing runs live. With an optional attribute `takes`, a result of any
    other type is refused.
    """

    def __call__(self, notes: Any, context: Context, /) -> Any: ...


class Evaluator(Protocol):
    """Scores an estimate against a reference. `takes` is the type of estimate it needs.

    The reference is of that type too, or of the type in the optional attribute `labels`. An
    optional attribute `refiners` names those that a recipe needs in order to be scored.
    """

    takes: type

    def __call__(self, reference: Any, estimate: Any, /) -> Mapping[str, float]: ...


class Writer(Protocol):
    """Saves a result of type `takes` to a path with one of its `extensions`, such as ".h5".

    Activations come as an iterator of blocks. The path lies in a scratch folder: every file put
    there is moved beside the real output once the call has returned. An optional attribute
    `refiners` names, in order, those that must have run. They are added to a recipe that lacks
    them, and so should keep whatever the notes already have of what they find.
    """

    takes: type
    extensions: Sequence[str]

    def __call__(self, result: Any, path: Path, /) -> None: ...


class Loader(Protocol):
    """Opens a file with one of its `extensions` as a result of the type that it `gives`.

    With an optional attribute ``any_extension = True`` it is also tried on files that no loader of
    its type has the extension of. An optional method ``for_evaluator(evaluator)`` returns the
    loader to use for the files that this evaluator scores.
    """

    gives: type
    extensions: Sequence[str]

    def __call__(self, path: Path, /) -> Any: ...
