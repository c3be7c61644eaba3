from .components import Components as Components
from .dirac import Dirac as Dirac
from .harmonic import Harmonic as Harmonic
from .library import Library as Library
from .recordings import Recordings as Recordings
