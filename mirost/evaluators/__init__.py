"""Evaluators: scores of an estimate against a reference."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_evaluators() -> dict[str, str]:
    return {
        "transcription": "mirost.evaluators:Transcription",
        "detailed": "mirost.evaluators:Detailed",
        "multipitch": "mirost.evaluators:Multipitch",
        "parts": "mirost.evaluators:Parts",
        "drums": "mirost.evaluators:Drums",
        "melody": "mirost.evaluators:Melody",
        "oracle": "mirost.evaluators:Oracle",
        "l1": "mirost.evaluators:L1",
        "beats": "mirost.evaluators:BeatScores",
        "chords": "mirost.evaluators:ChordScores",
        "amounts": "mirost.evaluators:Amounts",
    }
