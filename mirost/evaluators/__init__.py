"""Evaluators: scores of an estimate against a reference."""

from mirost.core.hooks import Factory, hookimpl
from mirost.evaluators.transcription import Transcription


@hookimpl
def mirost_evaluators() -> dict[str, Factory]:
    return {"transcription": Transcription}
