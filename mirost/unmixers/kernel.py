"""The kernel of entropic transport."""

from __future__ import annotations

import numpy as np

# A product of two such numbers is still a normal float32. Denormals would slow it many times over.
SMALLEST = 1e-18


def gibbs_kernel(costs: np.ndarray, entropy: float) -> np.ndarray:
    """exp(-costs / entropy) in float32, with negligible entries set to zero."""
    with np.errstate(over="ignore", invalid="ignore"):
        exponents = costs / -entropy
    floor = float(np.log(SMALLEST))
    kept = exponents > floor
    kernel = np.fmax(exponents, floor, out=exponents).astype(np.float32, copy=False)
    np.exp(kernel, out=kernel)
    kernel *= kept
    return kernel
