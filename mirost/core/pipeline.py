"""The one pipeline: a source's blocks flow through a recipe's stages."""

from __future__ import annotations

import functools
import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Activations, Block, Signal, Spectra, join
from mirost.core.problem import Problem
from mirost.core.recipe import Recipe
from mirost.core.refining import Context, Refiners, checked
from mirost.core.stages import Frontend
from mirost.core.streams.blocks import frame, with_context
from mirost.core.streams.cache import Cache
from mirost.core.streams.provenance import code_stamp
from mirost.core.streams.replay import Replay
from mirost.core.streams.threads import one_blas_thread, ordered_map, read_ahead, usable_cores
from mirost.errors import MirostError, RecipeError

Source = Path | Signal | Spectra

BLOCK = 384  # frames; large enough to hide Python's overhead, small enough for the CPU's cache


class Pipeline:
    """A recipe's stages, built and validated, to be run on any number of sources.

    Memory is bounded by `block` and `jobs`, not by the source's length. With one job, each block
    comes out as soon as its samples have come in, which is what live input needs.
    """

    def __init__(
        self,
        recipe: Recipe,
        *,
        cache: Cache | None = None,
        jobs: int | None = None,
        block: int = BLOCK,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise RecipeError(f"The number of jobs cannot be {jobs}; give 1 or more.")
        self.recipe, self.cache, self.block = recipe, cache, block
        self.jobs = usable_cores(jobs)
        self._resolved, self._entries = recipe.to_yaml(), recipe.entries()
        kinds = ("reader", "frontend", "cost", "dictionary", "unmixer", "decoder")
        self._stages = {kind: recipe.build(kind) for kind in kinds}
        self.refiners = Refiners(recipe.refiners)

    def changed(self, recipe: Recipe) -> Pipeline:
        """A pipeline like this one, for another recipe."""
        return Pipeline(recipe, cache=self.cache, jobs=self.jobs, block=self.block)

    def stage(self, kind: str) -> Any:
        """The recipe's stage of that kind, which it must have."""
        if self._stages[kind] is None:
            raise RecipeError(f"The recipe has no {kind}; add one, or extend a recipe that has.")
        return self._stages[kind]

    def open(self, source: Source) -> Signal | Iterable[Spectra]:
        """What the reader makes of a path. Other sources need no reader."""
        if isinstance(source, Spectra):
            return self._cut(source)
        return source if isinstance(source, Signal) else self.stage("reader")(source)

    def spectra(self, source: Source) -> Iterator[Spectra]:
        """The source's blocks of spectra."""
        opened = self.open(source)
        return self._analyse(opened) if isinstance(opened, Signal) else iter(opened)

    def problem(self, like: Spectra, source: Source) -> Problem:
        """What the unmixer is told about a source, of which `like` is a block."""
        return self._problem(like, lambda: self.spectra(source))

    def activations(self, source: Source) -> Iterator[Activations]:
        """The source's blocks of activations. Their attributes include the resolved "recipe"."""
        return self._unmix(source, lambda: self.spectra(source))

    def run(
        self,
        source: Source,
        *,
        spectra: Spectra | None = None,
        activations: Activations | None = None,
        watch: Callable[[Iterator[Any]], Iterator[Any]] = iter,
        expect: type = object,
    ) -> Any:
        """The decoder's result, which must be an `expect`, after the refiners.

        The source's `spectra` and `activations` may be given, by a caller that has them already.
        The blocks pass through `watch` on their way to the decoder.
        """
        decoder = self.stage("decoder")
        with self.context(source, spectra=spectra, activations=activations) as context:
            if self.decodes is Signal:
                result = decoder(self._signal(source, context))
            elif self.decodes is Spectra:
                result = decoder(watch(context.spectra()))
            else:
                result = decoder(watch(context.activations()))
            return self.refiners(checked(result, expect, self.recipe.choices["decoder"]), context)

    @property
    def decodes(self) -> type:
        """What the decoder takes: `Activations`, unless it asks for `Spectra` or the `Signal`."""
        choice = self.recipe.choices.get("decoder")
        takes = choice and choice.declares("takes")
        return takes if takes in (Signal, Spectra) else Activations

    @contextmanager
    def context(
        self,
        source: Source,
        *,
        spectra: Spectra | None = None,
        activations: Activations | None = None,
    ) -> Iterator[Context]:
        """What `refiners` may know of a source. Nothing is computed until it is asked for."""
        if self.refiners and isinstance(opened := self.open(source), Signal):
            source = opened  # once for all, since a pipe cannot be opened again

        def stream(
            name: str, whole: Block | None, compute: Callable[[], Iterator[Block]]
        ) -> Callable[[], Iterator[Block]]:
            if whole is not None:
                return lambda: self._cut(whole)
            if name in self.refiners.needs:
                return replays.enter_context(closing(Replay(compute)))
            return compute

        with ExitStack() as replays:
            analysed = stream("spectra", spectra, lambda: self.spectra(source))
            unmixed = stream("activations", activations, lambda: self._unmix(source, analysed))
            yield Context(
                source if isinstance(source, Signal) else None, analysed, unmixed, self.jobs
            )

    def _signal(self, source: Source, context: Context) -> Signal:
        if not isinstance(signal := context.signal or self.open(source), Signal):
            raise RecipeError(
                f"The {self.recipe.choices['decoder']} needs a signal, and the input is spectra; "
                "choose another decoder or reader."
            )
        return signal

    def _cut(self, whole: Block) -> Iterator[Block]:
        return (whole[n : n + self.block] for n in range(0, len(whole), self.block))

    def _problem(self, like: Spectra, analysed: Callable[[], Iterator[Spectra]]) -> Problem:
        dictionary = self.stage("dictionary")
        more = [analysed] if "input" in getattr(dictionary, "needs", ()) else []
        templates = dictionary(like, lambda path: join(self.spectra(Path(path))), *more)
        cost = self._stages["cost"]
        if cost is not None:
            # A stand-in with the same attributes, so that errors can use the recipe's name for it.
            cost = functools.wraps(cost)(functools.partial(cost))
            cost.__name__ = self.recipe.choices["cost"].name
        return Problem(like.axis, like.unit, templates, cost, analysed, self._entries)

    def _unmix(
        self, source: Source, analysed: Callable[[], Iterator[Spectra]]
    ) -> Iterator[Activations]:
        unmixer = self.stage("unmixer")
        # The blocks are spread over the cores already; threads inside a product would only fight.
        with one_blas_thread():
            blocks = analysed()
            if (first := next(blocks, None)) is None:
                raise MirostError(f"The input {source} holds no spectra.")
            problem = self._problem(first, analysed)
            solver, targets = unmixer(problem), problem.templates
            before, after = getattr(solver, "context", (0, 0))
            files = [file for one in (first, targets) for file in one.attributes.get("files", ())]
            known = {"recipe": self._resolved, "files": files}

            def solve(spectra: Spectra) -> Activations:
                middle = spectra[before : len(spectra) - after]
                layers = self._check(solver(spectra), (len(targets.names), len(middle)))
                return Activations(
                    layers.pop("values"),
                    targets.names,
                    targets.positions,
                    problem.unit,
                    times=middle.times,
                    labels=middle.labels,
                    layers=layers,
                    attributes={**targets.attributes, **middle.attributes, **known},
                )

            padded = with_context(itertools.chain([first], blocks), before, after)
            yield from ordered_map(solve, padded, self.jobs)

    def _check(self, solution: Any, shape: tuple[int, int]) -> dict[str, np.ndarray]:
        layers = dict(solution) if isinstance(solution, Mapping) else {"values": solution}
        if (found := np.shape(layers.get("values", ()))) != shape:
            raise MirostError(
                f"The unmixer '{self.recipe.choices['unmixer'].name}' gave the shape {found}, but "
                f"must give a row for each target and a column for each sample: {shape}."
            )
        return layers

    def _analyse(self, signal: Signal) -> Iterator[Spectra]:
        frontend: Frontend = self.stage("frontend")
        context = getattr(frontend, "context", (0, 0))

        def transform(frames: np.ndarray) -> Spectra:
            spectra = frontend(frames)
            if spectra.values.shape != (shape := (len(spectra.axis), len(frames) - sum(context))):
                raise MirostError(
                    f"The frontend '{self.recipe.choices['frontend'].name}' gave the shape "
                    f"{spectra.values.shape}, but must give a row for each position on its axis "
                    f"and a column for each frame: {shape}."
                )
            return spectra

        def compute() -> Iterator[Spectra]:
            centre = getattr(frontend, "centre", frontend.size // 2)
            pieces = signal.read(frontend.rate)
            frames = frame(pieces, frontend.size, frontend.hop, centre, self.block, context)
            if self.jobs > 1:
                # Decoding is up to a quarter of the work, and can go on while the model is loaded.
                frames = read_ahead(frames, 3, at_first=16, threads=-(-self.jobs // 4))
            return ordered_map(transform, frames, self.jobs)

        step, done = frontend.hop / frontend.rate, 0
        known = {"step": step, "samples": signal.duration and round(signal.duration / step)}
        blocks = None
        if self.cache and (fingerprint := signal.fingerprint) and (method := self._method()):
            expected = known["samples"] or 0
            blocks = self.cache.through(lambda: f"{fingerprint()} {method}", compute, expected)
        for block in blocks or compute():
            times = signal.start + np.arange(done, done + len(block)) * step
            done += len(block)
            yield replace(block, times=times, attributes=known)

    def _method(self) -> str | None:
        """All that spectra depend on besides the input, or None if that cannot be known."""
        kinds = [kind for kind in ("reader", "frontend") if kind in self.recipe.choices]
        choices = [self.recipe.choices[kind] for kind in kinds]
        factories = [one.factory for one in choices if one.registered and one.factory]
        if len(factories) < len(choices):
            return None
        try:
            # Whoever is editing a stage should not have to remember to raise its version.
            files = [Path(inspect.getfile(factory)) for factory in factories]
            files += [file for choice in choices for file in choice.files()]
            contents = [file.read_bytes() for file in files]
        except (OSError, TypeError):
            return None
        settings = [(choice.name, choice.options()) for choice in choices]
        versions = [getattr(self.stage(kind), "version", 0) for kind in kinds]
        return repr((settings, versions, contents, code_stamp(*factories), self.block))
