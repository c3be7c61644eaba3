"""Looking further for a component whose peaks have moved beyond the reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mirost.unmixers.peaks.align.multiplets import multiplets
from mirost.unmixers.peaks.blurring import blur
from mirost.unmixers.peaks.diagnosis import Complaint
from mirost.unmixers.peaks.explain import SPREAD
from mirost.unmixers.peaks.fitting import Fitted, Fitter
from mirost.unmixers.peaks.library import Component

_UNEXPLAINED = 0.1  # of the area: with less, no component was missed
_SLIGHT = 0.05  # of the area
_FEWEST_GROUPS = 3  # fewer groups of peaks may well find partners by chance
_LACKING = 0.15  # of a component's area: the most that the mixture may lack


def retried(fitter: Fitter, spectrum: Component, first: Fitted) -> tuple[Fitted, list[Complaint]]:
    """The fit with twice the reach if that clearly finds a missed component, or else the first."""
    before, reach = first.fit.amounts / first.whole, 2 * fitter.scales.reach
    misses_one = before.min() < _SLIGHT or first.fit.lack.sum() > _SLIGHT * first.whole
    if not (reach and misses_one and first.fit.discarded > _UNEXPLAINED * first.whole):
        return first, []
    second = replace(fitter, scales=fitter.scales._replace(reach=reach))(spectrum)
    after = second.fit.amounts / second.whole
    missed = int(np.argmax(after - before))
    if after.sum() - before.sum() < _SLIGHT or after[missed] < 2 * before[missed]:
        return first, []
    found = f"'{fitter.problem.templates.names[missed]}' gets {after[missed]:.0%} of the area"
    if _is_convincing(second, missed):
        message = (
            f"Some peaks have moved far, so the mixture is unmixed with unmixer.reach={reach:.3g}: "
            f"{found}, and else {before[missed]:.0%}. To forbid that, set unmixer.retry=false."
        )
        return second, [Complaint("moved", after[missed], message)]
    message = f"If peaks may have moved far, set unmixer.reach={reach:.3g}: then {found}."
    return first, [Complaint("perhaps moved", after[missed], message)]


def _is_convincing(fitted: Fitted, index: int) -> bool:
    """Whether a component has several groups of peaks, and the mixture has room for them all."""
    component = fitted.components[:, index]
    groups = np.count_nonzero(np.bincount(multiplets(component), component) > _SLIGHT)
    model = blur(fitted.components @ fitted.fit.amounts, SPREAD)
    housed = blur(fitted.mixture, SPREAD) / model.clip(1e-300)
    return bool(groups >= _FEWEST_GROUPS and component @ housed.clip(0, 1) > 1 - _LACKING)
