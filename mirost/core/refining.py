"""What happens after the decoder: a recipe's refiners, and the context that they are given."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from mirost.core.choice import Choice
from mirost.core.data import Activations, Signal, Spectra
from mirost.core.results import Checked
from mirost.errors import MirostError, RecipeError, suggest

NEEDS = ("piece", "signal", "spectra", "activations")


class _NoRecording(RecipeError):
    pass


def _no_recording() -> NoReturn:
    raise _NoRecording("These notes came without their recording; transcribe that instead.")


def _no_entries(name: str) -> Mapping[str, Any]:
    return {}


@dataclass(frozen=True)
class Context:
    """Where a refiner's notes came from.

    ``signal`` is the sound, or None if there is none, as for a file of notes. ``spectra()`` and
    ``activations()`` each start a new stream of blocks, and raise for a file of notes. ``jobs``
    is the most cores to work on. ``table(name)`` has what plugins add to the table of that name.
    """

    signal: Signal | None = None
    spectra: Callable[[], Iterator[Spectra]] = _no_recording
    activations: Callable[[], Iterator[Activations]] = _no_recording
    jobs: int = 1
    table: Callable[[str], Mapping[str, Any]] = _no_entries


class Refiners:
    """Refiners, built and run in order. `needs` maps each need to the first that has it."""

    def __init__(self, choices: Sequence[Choice]) -> None:
        self._stages = [(choice, choice.build()) for choice in choices]
        self.needs: dict[str, Choice] = {}
        for choice, stage in self._stages:
            declared = getattr(stage, "needs", None) or getattr(choice.factory, "needs", ())
            for need in [declared] if isinstance(declared, str) else declared:
                if need not in NEEDS:
                    raise RecipeError(f"The {choice} cannot need '{need}'; {suggest(need, NEEDS)}")
                self.needs.setdefault(need, choice)

    def __len__(self) -> int:
        return len(self._stages)

    def __call__(self, result: Any, context: Context | None = None) -> Any:
        for choice, stage in self._stages:
            if not isinstance(result, takes := getattr(stage, "takes", object)):
                raise RecipeError(
                    f"The {choice} takes {takes.__name__}, and not {type(result).__name__}; "
                    "leave it out."
                )
            # A subclass of a result, such as notes that keep their frames, may become a plain one.
            kind = next((k for k in type(result).__mro__ if Checked in k.__bases__), type(result))
            context = context or Context()
            if choice.registry is not None:
                context = replace(context, table=choice.registry.table)
            try:
                result = checked(stage(result, context), kind, choice)
            except _NoRecording:
                raise RecipeError(
                    f"The {choice} listens to the recording, and these notes came without one; "
                    "give the recording, or leave the refiner out."
                ) from None
        return result


def checked(result: Any, kind: type, source: Choice) -> Any:
    """A stage's result, once it has proved to be of the right kind and to hold possible values."""
    if not isinstance(result, kind):
        found = "nothing" if result is None else f"a {type(result).__name__}"
        raise MirostError(f"The {source} gave {found}, but must give {kind.__name__}.")
    if isinstance(result, Checked):
        result.check(f"The {source} gave")
    return result
