"""The top of a sample of any size, drawn without the rest of it."""

import numpy as np
from scipy.interpolate import CubicSpline

from trimtail.core.sample import Ranked
from trimtail.simulation.designs import Design


def draw_top(design: Design, rng: np.random.Generator, replications: int, k: int) -> Ranked:
    """The k + 1 largest values of each sample, with their exact joint law.

    Every estimate of xi at this k or below is as for the whole sample. The Kaplan-Meier curve is not.
    """
    # The survival probabilities of the top values are the smallest of n uniforms.
    arrivals = np.cumsum(rng.exponential(size=(replications, k + 1)), axis=1)
    total = arrivals[:, -1:] + rng.gamma(design.n - k, size=(replications, 1))
    depth = np.log(total / arrivals)

    amounts = design.claims.distribution.isf(np.exp(-np.geomspace(1e-4, 45, 3000)))
    claims_depth = -np.log(design.claims.distribution.sf(amounts))
    grid = claims_depth - np.log(design.censoring.distribution.sf(amounts))
    values = np.exp(CubicSpline(grid, np.log(amounts))(depth))
    # A value is closed with the probability that the claims' hazard has in the total hazard.
    closed = rng.random(depth.shape) < CubicSpline(grid, claims_depth)(depth, 1)
    return Ranked(values, closed)
