"""Evaluators: scores of an estimate against a reference."""

from mirost.core.hooks import Factory, hookimpl
from mirost.evaluators.detailed import Detailed as Detailed
from mirost.evaluators.l1 import L1 as L1
from mirost.evaluators.multipitch import Multipitch as Multipitch
from mirost.evaluators.oracle import Oracle as Oracle
from mirost.evaluators.transcription import Transcription as Transcription


@hookimpl
def mirost_evaluators() -> dict[str, Factory]:
    return {
        "transcription": Transcription,
        "detailed": Detailed,
        "multipitch": Multipitch,
        "oracle": Oracle,
        "l1": L1,
    }
