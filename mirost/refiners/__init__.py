"""Refiners: notes to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.refiners.beats import FindBeats as FindBeats
from mirost.refiners.bends import Bends as Bends
from mirost.refiners.key import FindKey as FindKey
from mirost.refiners.parts import Parts as Parts
from mirost.refiners.pedal import Pedal as Pedal
from mirost.refiners.score.quantize import Quantize as Quantize
from mirost.refiners.score.spelling import Spelling as Spelling
from mirost.refiners.score.staves import Staves as Staves
from mirost.refiners.score.voices import Voices as Voices


@hookimpl
def mirost_refiners() -> dict[str, Factory]:
    return {
        "bends": Bends,
        "beats": FindBeats,
        "key": FindKey,
        "pedal": Pedal,
        "parts": Parts,
        "quantize": Quantize,
        "staves": Staves,
        "voices": Voices,
        "spelling": Spelling,
    }
