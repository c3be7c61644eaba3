from .cqt import ConstantQ as ConstantQ
from .harmonic import Harmonic as Harmonic
from .mel import Mel as Mel
from .pitch import Pitch as Pitch
from .song import Song as Song
from .stft import Stft as Stft
from .vqt import VariableQ as VariableQ
