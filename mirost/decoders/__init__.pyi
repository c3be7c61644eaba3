from .melody import Melody as Melody
from .onsets import Onsets as Onsets
from .rise import Rise as Rise
from .song import Song as Song
