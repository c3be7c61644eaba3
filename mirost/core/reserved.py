"""The built-in names that no plugin may take.

A plugin may have used any other name before mirost did, and must keep working. So it wins over
every built-in that is not listed here, and this list never grows.
"""

_NAMES = {
    "reader": "audio",
    "frontend": "stft cqt mel pitch song",
    "cost": "quadratic harmonic matrix learned",
    "dictionary": "dirac harmonic library recordings",
    "unmixer": "learned song ost plca lp entropic",
    "decoder": "onsets rise song melody",
    "refiner": "bends beats key pedal parts quantize staves voices spelling",
    "evaluator": "transcription detailed multipitch parts drums melody oracle l1 beats",
    "writer": "midi tsv csv json jams musicxml hdf5",
    "recipe": "default live melody ost ost_e ost_e_noise ost_eg ost_g ost_noise "
    "ost_plain ot_h ot_h_e plca plca_noise song",
}


def is_reserved(kind: str, name: str) -> bool:
    """Whether a plugin's stage or recipe of this name clashes with the built-in one."""
    return name in _NAMES.get(kind, "").split()
