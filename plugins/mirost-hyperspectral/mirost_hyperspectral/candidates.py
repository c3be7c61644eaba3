"""Non-negative least squares against thousands of templates, of which a pixel needs few.

Each pixel is fitted exactly on those that it has used so far and a few candidates. One product of
matrices then tells for all pixels at once which templates would improve their fits, until none
would. That is the optimum over the whole library.
"""

from __future__ import annotations

import numpy as np

_FAMILIES = 32  # of similar templates; the best of each is a candidate, so that these differ
_SHARED = 8  # so many leading directions are spanned early, and do not count in a template's length
_ROUGH, _ROUGH_ROUNDS = 48, 4  # the first rounds see only so many leading directions
_ROUNDS = 200
_FLAT = 1e-5  # of the misfit: a slope that single precision cannot tell from 0


def by_candidates(templates: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """For M x K templates and M x N pixels, the K x N amounts of 0 or more that fit best."""
    lengths = np.linalg.norm(templates, axis=0).clip(1e-300)
    units = templates / lengths
    directions = np.linalg.eigh(units @ units.T)[1][:, ::-1]
    library, targets = units.T @ directions, pixels.T @ directions
    families = _families(library)
    own = np.linalg.norm(library[:, min(_SHARED, len(units) // 4) :], axis=1).clip(1e-6)
    slopes_of = (library / own[:, None])[families.ravel()].T.astype(np.float32)
    used, amounts = [np.empty(0, int)] * len(targets), [np.empty(0)] * len(targets)
    for size, rounds in ((_ROUGH, _ROUGH_ROUNDS), (len(units), _ROUNDS)):
        seen = np.ascontiguousarray(library[:, :size])
        rests = targets[:, :size] - [one @ seen[n] for one, n in zip(amounts, used, strict=True)]
        misfits, open_ = np.full(len(targets), np.inf), np.arange(len(targets))
        for _ in range(rounds):
            norms = np.linalg.norm(rests[open_], axis=1, keepdims=True).clip(1e-300)
            slopes = (rests[open_] / norms).astype(np.float32) @ slopes_of[:size]
            slopes = slopes.reshape(len(open_), *families.shape)
            best = slopes.argmax(axis=2)
            steep = np.take_along_axis(slopes, best[..., None], axis=2)[..., 0] > _FLAT
            # After the rough rounds, even a pixel without candidates needs its exact fit.
            due = steep.any(axis=1) | np.isinf(misfits[open_])
            candidates, improved = families[np.arange(_FAMILIES), best], []
            for pixel, new, wanted in zip(open_[due], candidates[due], steep[due], strict=True):
                tried = np.concatenate([used[pixel], new[wanted]])
                rows, target = seen[tried], targets[pixel, :size]
                found = _fit_few(rows, target)
                rests[pixel] = rest = target - found @ rows
                used[pixel], amounts[pixel] = tried[found > 0], found[found > 0]
                if (misfit := rest @ rest) < misfits[pixel] * (1 - 1e-9):
                    improved.append(pixel)
                misfits[pixel] = misfit
            if not len(open_ := np.array(improved, int)):
                break
    result = np.zeros((len(targets), len(library)))
    for row, n, found in zip(result, used, amounts, strict=True):
        np.add.at(row, n, found / lengths[n])
    return result.T


def _families(library: np.ndarray) -> np.ndarray:
    """The templates' numbers in equal rows, by halving them along their widest direction."""
    groups = [np.resize(np.arange(len(library)), -(-len(library) // _FAMILIES) * _FAMILIES)]
    while len(groups) < _FAMILIES:
        places = (library[group, :12] for group in groups)
        orders = (np.argsort(place[:, place.var(axis=0).argmax()]) for place in places)
        pairs = zip(groups, orders, strict=True)
        groups = [half for group, order in pairs for half in np.split(group[order], 2)]
    return np.array(groups)


def _fit_few(rows: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The amounts of a few templates of length 1."""
    from scipy.linalg.lapack import dpotrf, dtrtrs
    from scipy.optimize import nnls

    if not (count := len(rows)):
        return np.empty(0)
    system = rows.T
    if len(target) > 2 * count:  # the same problem in fewer rows
        gram = rows @ system
        gram.flat[:: count + 1] += 1e-13
        root, failed = dpotrf(gram.T, overwrite_a=True)
        if not failed:
            system, target = root, dtrtrs(root, rows @ target, trans=1)[0]
    return nnls(system, target, maxiter=100 * count)[0]
