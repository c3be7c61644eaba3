from .cqt import ConstantQ as ConstantQ
from .mel import Mel as Mel
from .pitch import Pitch as Pitch
from .song import Song as Song
from .stft import Stft as Stft
