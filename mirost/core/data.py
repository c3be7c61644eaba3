"""The data that flows between stages. In every array the samples run along the last axis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np

from mirost.core.dataframes import dataframe


@dataclass(frozen=True, eq=False)
class Signal:
    """One channel of a time series, read only when it is needed.

    ``read(rate)`` yields float32 pieces of any length, resampled to ``rate`` Hz. ``fingerprint()``
    is a digest of the content; without one the cache is not used. ``start`` is the time of the
    first sample and ``duration`` an estimate for progress bars, both in seconds.
    """

    read: Callable[[int], Iterator[np.ndarray]]
    fingerprint: Callable[[], str] | None = None
    start: float = 0.0
    duration: float | None = None

    def samples(self, rate: int) -> np.ndarray:
        """The whole signal as one array, at `rate` Hz."""
        return np.concatenate([np.zeros(0, np.float32), *self.read(rate)])


@dataclass(frozen=True, eq=False)
class _Samples:
    """N samples: frames of a recording, pixels of a scene, or one measurement."""

    values: np.ndarray
    times: np.ndarray | None = field(default=None, kw_only=True)
    labels: Sequence[str] | None = field(default=None, kw_only=True)
    layers: Mapping[str, np.ndarray] = field(default_factory=dict, kw_only=True)
    attributes: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    def __len__(self) -> int:
        return int(self.values.shape[-1])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.values, dtype, copy=copy)

    def _table(self, columns: Iterable[Any]) -> Any:
        table = dataframe(self.values.T, columns=list(columns))
        if self.times is not None:
            return table.set_index(self.times).rename_axis("time")
        if self.labels is not None:
            return table.set_index(np.array(self.labels)).rename_axis("label")
        return table

    def __getitem__(self, samples: slice) -> Self:
        return replace(
            self,
            values=self.values[..., samples],
            times=None if self.times is None else self.times[samples],
            labels=None if self.labels is None else self.labels[samples],
            layers={name: layer[..., samples] for name, layer in self.layers.items()},
        )


@dataclass(frozen=True, eq=False)
class Spectra(_Samples):
    """M x N ``values`` on the M positions of ``axis``, measured in ``unit``.

    ``times`` gives each sample's time in seconds and ``labels`` its name, if it has one. ``layers``
    holds further named arrays over the same samples. ``attributes`` describes the whole input, and
    reaches the writer; "samples", about how many there will be in all, drives the progress bar,
    and "files" lists the paths that were read, which no output may then replace.
    """

    axis: np.ndarray
    unit: str

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each sample and a column for each position."""
        return self._table(self.axis)

    def _repr_svg_(self) -> str:
        """A picture, for notebooks."""
        from mirost.core.display import heat_map

        labels = [f"{position:.4g} {self.unit}" for position in self.axis]
        return heat_map("Spectra", self.values, labels, self.times)


@dataclass(frozen=True, eq=False)
class Activations(_Samples):
    """K x N ``values``: how much of each named target is in each sample.

    ``positions`` places the targets on the spectra's axis, where they have a place. ``times``,
    ``labels``, ``layers`` and ``attributes`` are as in `Spectra`.
    """

    names: Sequence[str]
    positions: np.ndarray | None = None
    unit: str = ""

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each sample and a column for each target."""
        return self._table(self.names)

    def _repr_svg_(self) -> str:
        """A picture, for notebooks."""
        from mirost.core.display import heat_map

        return heat_map("Activations", self.values, self.names, self.times)


@dataclass(frozen=True, eq=False)
class Templates:
    """K named targets: M x K spectra as ``values``, and ``positions`` if they have any.

    ``attributes`` are as in `Spectra`. They reach the unmixer and the writer.
    """

    values: np.ndarray
    names: Sequence[str]
    positions: np.ndarray | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict, kw_only=True)


Block = TypeVar("Block", Spectra, Activations)


def join(blocks: Iterable[Block]) -> Block:
    """Put consecutive blocks of spectra or activations together as one.

    >>> whole = mirost.spectra("song.flac")
    >>> len(mirost.join([whole[:10], whole[10:15]]))
    15
    """
    parts = list(blocks)
    first = parts[0]
    if len(parts) == 1:
        return first
    return replace(
        first,
        values=np.concatenate([part.values for part in parts], axis=-1),
        times=None if first.times is None else np.concatenate([part.times for part in parts]),
        labels=first.labels and [label for part in parts for label in part.labels or ()],
        layers={
            name: np.concatenate([part.layers[name] for part in parts], axis=-1)
            for name in first.layers
        },
    )
