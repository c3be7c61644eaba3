"""Evaluators: scores of an estimate against a reference."""

from mirost.core.hooks import Factory, hookimpl
from mirost.evaluators.amounts import Amounts as Amounts
from mirost.evaluators.beats import BeatScores as BeatScores
from mirost.evaluators.chords import ChordScores as ChordScores
from mirost.evaluators.detailed import Detailed as Detailed
from mirost.evaluators.drums import Drums as Drums
from mirost.evaluators.l1 import L1 as L1
from mirost.evaluators.melody import Melody as Melody
from mirost.evaluators.multipitch import Multipitch as Multipitch
from mirost.evaluators.oracle import Oracle as Oracle
from mirost.evaluators.parts import Parts as Parts
from mirost.evaluators.transcription import Transcription as Transcription


@hookimpl
def mirost_evaluators() -> dict[str, Factory]:
    return {
        "transcription": Transcription,
        "detailed": Detailed,
        "multipitch": Multipitch,
        "parts": Parts,
        "drums": Drums,
        "melody": Melody,
        "oracle": Oracle,
        "l1": L1,
        "beats": BeatScores,
        "chords": ChordScores,
        "amounts": Amounts,
    }
