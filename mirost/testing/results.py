"""The promises of decoders, evaluators and writers."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mirost.core.data import Activations
from mirost.core.stages import Decoder, Evaluator, Writer
from mirost.testing.example import Example
from mirost.testing.promises import call_twice, expect, expect_type, promise, same

_BLOCK = 7  # samples


def check_decoder(decoder: Decoder, example: Example) -> None:
    """Its result does not depend on how the activations are cut into blocks."""
    whole = example.activations
    result = call_twice("take an iterator of activations", lambda one: decoder(iter([one])), whole)
    with promise("return a result"):
        expect(result is not None, "returned None")
    with promise("give the same result however the activations are cut into blocks"):
        expect(same(result, decoder(iter(_blocks(whole)))), "smaller blocks gave another")


def check_evaluator(evaluator: Evaluator, example: Example) -> None:
    """It gives named, finite scores."""
    pair = example.reference(), _result(evaluator, example)
    scores = call_twice("take a reference and an estimate", evaluator, *pair)
    with promise("give a mapping from names to finite numbers"):
        expect_type(scores, Mapping)
        expect(scores, "it is empty")
        for name, score in scores.items():
            sound = isinstance(name, str) and isinstance(score, numbers.Real)
            expect(sound and np.isfinite(score), f"gave {name!r}: {score!r:.60}")


def check_writer(writer: Writer, example: Example) -> None:
    """It writes the file that it is asked for, with each of its extensions."""
    with promise('list its extensions in lower case with their dots, as in (".csv",)'):
        extensions = getattr(writer, "extensions", None)
        expect(isinstance(extensions, list | tuple) and extensions, f"they are {extensions!r}")
        for extension in writer.extensions:
            expect(Path(f"a{extension}").suffix.lower() == extension != "", f"has {extension!r}")
    result = _result(writer, example)

    def write(result: Any, extension: str) -> bool:
        with TemporaryDirectory(dir=example.folder) as scratch:
            path = Path(scratch, f"result{extension}")
            writer(iter(_blocks(result)) if isinstance(result, Activations) else result, path)
            return path.is_file() and path.stat().st_size > 0

    for extension in writer.extensions:
        words = f"write a result to the path it is given, such as result{extension}"
        written = call_twice(words, write, result, extension)
        with promise(words):
            expect(written, "left no such file, or an empty one")


def _result(stage: Evaluator | Writer, example: Example) -> Any:
    with promise("name the type of result that it needs in the attribute 'takes'"):
        expect(isinstance(getattr(stage, "takes", None), type), "does not")
    result = example.result(stage.takes)
    with promise("take the type of result that the recipe gives"):
        found = type(result).__name__
        expect(isinstance(result, stage.takes), f"takes {stage.takes.__name__} and not {found}")
    return result


def _blocks(whole: Activations) -> list[Activations]:
    return [whole[start : start + _BLOCK] for start in range(0, len(whole), _BLOCK)]
