"""A cost matrix from a file."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from mirost.core.options import checked_options
from mirost.core.problem import MAX_COST_ENTRIES, check_costs
from mirost.errors import RecipeError
from mirost.files.table import read_table
from mirost.files.text import cannot_read


@checked_options
class Matrix:
    """A stored matrix, with a row for each bin and a column for each target.

    Options:
        file: A NumPy .npy file, or a table of numbers as text.
    """

    def __init__(self, *, file: Path) -> None:
        self.file = file
        if file.suffix.lower() != ".npy":
            table = read_table(file)
            self.costs = np.array([table.column(index) for index in range(table.width)]).T
            return
        try:
            self.costs = np.load(file, mmap_mode="r", allow_pickle=False)
            usable = self.costs.dtype.kind in "biuf" and self.costs.size <= MAX_COST_ENTRIES
        except OSError as error:
            raise RecipeError(str(cannot_read(file, error))) from None
        except (ValueError, EOFError, AttributeError):
            usable = False
        if not usable:
            raise RecipeError(
                f"{file} is not a .npy array of at most {MAX_COST_ENTRIES:,} real numbers."
            )

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        shape = (len(source), len(target))
        return check_costs(self.costs, shape, f"The cost 'matrix' in {self.file}")
