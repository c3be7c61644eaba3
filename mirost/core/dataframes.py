"""Tables for pandas, which mirost itself does not need."""

from __future__ import annotations

from typing import Any

from mirost.errors import MirostError


def dataframe(data: Any, **options: Any) -> Any:
    """A `pandas.DataFrame`, or one sentence if pandas is missing."""
    try:
        import pandas
    except ImportError:
        raise MirostError("A DataFrame needs pandas; run: pip install pandas") from None
    return pandas.DataFrame(data, **options)
