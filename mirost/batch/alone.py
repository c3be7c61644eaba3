"""Writing one result outside any batch."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mirost.batch.ledger import UNSURE, Ledger
from mirost.core.output import write
from mirost.core.recipe import Recipe
from mirost.core.results import take
from mirost.core.streams.threads import granting, usable_cores
from mirost.core.task import writer_of


def save_alone(
    recipe: Recipe, result: Any, target: Path, inputs: Iterable[Path], jobs: int | None
) -> Any:
    """Write a result on up to `jobs` cores, and return what the writer took of it."""
    writer = writer_of(result, recipe, target.suffix)
    if (ledger := Ledger()).stamp(target):  # what a batch noted of it is about to be untrue
        ledger.record(target, UNSURE)
    with granting(usable_cores(jobs)):
        write(writer, result, target, inputs)
    return take(writer.takes, result)
