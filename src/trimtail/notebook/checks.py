"""Checks that stop the notebook, and so the pipeline, if a formula is wrong.

No tolerance is chosen by eye: each follows from rounding, quadrature or Monte Carlo error.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from trimtail.core.arrays import Floats, Numbers
from trimtail.notebook.page import say
from trimtail.simulation.montecarlo import mean_and_error

#: A hundred times the accuracy that is asked of the quadrature.
EXACT = 1e-8
#: The chance that one simulated check fails although its formula is right.
FALSE_ALARM = 1e-4


def check(statement: str, holds: Numbers, evidence: str = "") -> None:
    """Require a condition, at every entry if it is an array."""
    if np.size(holds) == 0 or not np.all(holds):
        raise AssertionError(f"Check failed: {statement} {evidence}")
    say(f"✓ {statement} " + (f"*{evidence}*" if evidence else ""))


def check_equal(statement: str, computed: Numbers, formula: Numbers) -> None:
    """Require equality up to rounding and quadrature error."""
    computed, formula = np.asarray(computed, dtype=float), np.asarray(formula, dtype=float)
    scale = np.where(formula == 0, 1, np.abs(formula))
    agrees = np.abs(computed - formula) <= EXACT * scale
    check(
        statement, agrees, "Equal to 8 digits." if agrees.all() else f"{computed} is not {formula}."
    )


def check_limit(statement: str, sequence: Sequence[Numbers], limit: Numbers) -> None:
    """Require a sequence to end nearer to its limit than the length of its last step.

    That bounds the remaining error of any sequence whose error at least halves at each step.
    """
    *_, before, last = (np.asarray(term, dtype=float) for term in sequence)
    gap, step = np.abs(last - limit), np.abs(last - before)
    off, moved = (np.max(distance / np.abs(limit)) for distance in (gap, step))
    evidence = f"Off by {off:.2%}, after a last step of {moved:.2%}."
    check(statement, gap <= step + EXACT * np.abs(limit), evidence)


def check_mean(statement: str, replications: Floats, formula: Numbers) -> None:
    """Require the mean over replications (the first axis) to match within Monte Carlo error."""
    distance, allowed = standard_errors_off(replications, formula)
    evidence = f"Off by at most {distance:.1f} Monte Carlo errors, of {allowed:.1f} allowed."
    check(statement, distance <= allowed, evidence)


def standard_errors_off(replications: Floats, formula: Numbers) -> tuple[float, float]:
    """The largest distance of a mean from its formula, and the most that chance can explain."""
    mean, error = mean_and_error(replications)
    # The floor serves entries that are the same in every replication.
    distances = np.abs(mean - formula) / np.maximum(error, EXACT * np.abs(mean))
    return float(np.max(distances)), float(ndtri(1 - FALSE_ALARM / (2 * np.size(distances))))
