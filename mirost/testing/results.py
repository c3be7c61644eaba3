"""The promises of decoders, refiners, evaluators, writers and loaders."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mirost.core.data import Activations, Signal, Spectra, join
from mirost.core.refining import NEEDS, Context
from mirost.core.results import Checked, type_name
from mirost.core.stages import Decoder, Evaluator, Loader, Refiner, Writer
from mirost.core.task import declared_type
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.testing.example import Example
from mirost.testing.promises import call_twice, expect, expect_type, promise, same

_BLOCK = 7  # samples


def check_decoder(decoder: Decoder, example: Example) -> None:
    """Its result does not depend on how its input is cut into blocks."""
    pipeline, source = example.pipeline, example.source
    if pipeline.decodes is Signal:
        result = call_twice("take a signal", lambda: decoder(pipeline.open(source)))
    else:
        takes_spectra = pipeline.decodes is Spectra
        whole: Any = join(pipeline.spectra(source)) if takes_spectra else example.activations
        words = f"take an iterator of {type_name(pipeline.decodes)}"
        result = call_twice(words, lambda one: decoder(iter([one])), whole)
    with promise("return a result"):
        expect(result is not None, "returned None")
    with promise("return the type of result that it names"):
        expect_type(result, declared_type(pipeline.recipe) or object)
    if pipeline.decodes is not Signal:
        with promise(
            f"give the same result however the {type_name(pipeline.decodes)} are cut into blocks"
        ):
            expect(same(result, decoder(iter(_blocks(whole)))), "smaller blocks gave another")


def check_refiner(refiner: Refiner, example: Example) -> None:
    """It gives a sound result of the type that it took, and declares what it looks at."""
    needs = getattr(refiner, "needs", None) or getattr(getattr(refiner, "func", None), "needs", ())
    needs = {needs} if isinstance(needs, str) else set(needs)
    with promise(f"list in its attribute 'needs' only {', '.join(NEEDS)}"):
        expect(needs <= set(NEEDS), f"it lists {sorted(needs)}")
    given, opened, used = example.result(object), example.pipeline.open(example.source), set()

    def stream(name: str, blocks: Callable[..., Iterator[Any]]) -> Callable[..., Iterator[Any]]:
        def start(*arguments: Any) -> Iterator[Any]:
            used.add(name)
            return blocks(*arguments)

        return start

    context = Context(
        replace(opened, read=stream("signal", opened.read)) if isinstance(opened, Signal) else None,
        stream("spectra", lambda: example.pipeline.spectra(example.source)),
        stream("activations", lambda: example.pipeline.activations(example.source)),
    )
    result = call_twice("take a result and a context", lambda one: refiner(one, context), given)
    with promise(f"give {type(given).__name__} with possible values"):
        expect_type(result, type(given))
        if isinstance(result, Checked):
            result.check("It gave")
    with promise("list what it takes from the context in its attribute 'needs'"):
        expect(used <= needs, f"it left out {sorted(used - needs)}")
    if not isinstance(given, Notes):
        return
    with promise("take no notes at all, or refuse them with a MirostError"), suppress(MirostError):
        expect_type(refiner(given[:0], context), Notes)
    if not needs:
        with promise("list 'piece' in its attribute 'needs', if it looks at more than one note"):
            singly = [refiner(given[n : n + 1], context) for n in range(len(given))]
            expect(same(list(Notes.join(singly)), list(result)), "single notes gave other results")


def check_evaluator(evaluator: Evaluator, example: Example) -> None:
    """It gives named, finite scores."""
    pair = example.reference(evaluator), _result(evaluator, example)
    scores = call_twice("take a reference and an estimate", evaluator, *pair)
    with promise("give a mapping from names to finite numbers"):
        expect_type(scores, Mapping)
        expect(scores, "it is empty")
        for name, score in scores.items():
            sound = isinstance(name, str) and isinstance(score, numbers.Real)
            expect(sound and np.isfinite(score), f"gave {name!r}: {score!r:.60}")


def check_writer(writer: Writer, example: Example) -> None:
    """It writes the file that it is asked for, with each of its extensions."""
    _check_extensions(writer)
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


def check_loader(loader: Loader, example: Example) -> None:
    """It opens a file as the type that it names, and refuses a bad file in words."""
    _check_extensions(loader)
    with promise("name the type of its result in the attribute 'gives'"):
        expect(isinstance(getattr(loader, "gives", None), type), "does not")
    path = example.saved(loader.gives, loader.extensions)
    result = call_twice(f"open a file such as {path.name}", loader, path)
    with promise(f"give {loader.gives.__name__} with possible values"):
        expect_type(result, loader.gives)
        if isinstance(result, Checked):
            result.check("It gave")
    damaged = example.folder / f"damaged{path.suffix}"
    damaged.write_bytes(np.random.default_rng(0).bytes(2000))
    # mirost itself finds the words for a file that is not text.
    with promise("refuse a damaged file with a MirostError"), suppress(MirostError, UnicodeError):
        loader(damaged)
        expect(False, "accepted it")


def _check_extensions(stage: Writer | Loader) -> None:
    with promise('list its extensions in lower case with their dots, as in (".csv",)'):
        extensions = getattr(stage, "extensions", None)
        expect(isinstance(extensions, list | tuple) and extensions, f"they are {extensions!r}")
        for extension in stage.extensions:
            expect(Path(f"a{extension}").suffix.lower() == extension != "", f"has {extension!r}")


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
