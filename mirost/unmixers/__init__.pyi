from .entropic import Entropic as Entropic
from .learned import Learned as Learned
from .least_squares import LeastSquares as LeastSquares
from .lp import Lp as Lp
from .ost import Ost as Ost
from .peaks import Peaks as Peaks
from .plca import Plca as Plca
from .song import Song as Song
