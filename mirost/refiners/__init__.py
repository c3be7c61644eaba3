"""Refiners: notes to notes."""

from mirost.core.hooks import Factory, hookimpl
from mirost.refiners.align import Align as Align
from mirost.refiners.beats import FindBeats as FindBeats
from mirost.refiners.bends import Bends as Bends
from mirost.refiners.chords import FindChords as FindChords
from mirost.refiners.instruments import Instruments as Instruments
from mirost.refiners.instruments.strings import Strings as Strings
from mirost.refiners.key import FindKey as FindKey
from mirost.refiners.leadsheet.copyist import Copyist as Copyist
from mirost.refiners.leadsheet.melody import Melody as Melody
from mirost.refiners.leadsheet.sections import Sections as Sections
from mirost.refiners.parts import Parts as Parts
from mirost.refiners.pedal import Pedal as Pedal
from mirost.refiners.score.quantize import Quantize as Quantize
from mirost.refiners.score.spelling import Spelling as Spelling
from mirost.refiners.score.staves import Staves as Staves
from mirost.refiners.score.voices import Voices as Voices
from mirost.refiners.swing import Swing as Swing
from mirost.refiners.transpose import Transpose as Transpose


@hookimpl
def mirost_refiners() -> dict[str, Factory]:
    return {
        "bends": Bends,
        "beats": FindBeats,
        "key": FindKey,
        "chords": FindChords,
        "pedal": Pedal,
        "parts": Parts,
        "align": Align,
        "melody": Melody,
        "copyist": Copyist,
        "sections": Sections,
        "transpose": Transpose,
        "instruments": Instruments,
        "strings": Strings,
        "swing": Swing,
        "quantize": Quantize,
        "staves": Staves,
        "voices": Voices,
        "spelling": Spelling,
    }
