from .audio import Audio as Audio
from .table import Table as Table
