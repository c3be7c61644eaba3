from .distance import Distance as Distance
from .harmonic import Harmonic as Harmonic
from .learned import Learned as Learned
from .matrix import Matrix as Matrix
from .quadratic import Quadratic as Quadratic
