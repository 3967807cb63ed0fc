"""Tail index and extreme quantiles from right-censored, heavy-tailed data."""

from trimtail.errors import DoubtfulResultWarning
from trimtail.estimators.kernels import Kernel
from trimtail.estimators.paths import tail_index_path
from trimtail.estimators.rho import estimate_rho
from trimtail.estimators.threshold import select_threshold
from trimtail.inference.fit import fit_tail
from trimtail.sample import CensoredSample

__all__ = [
    "CensoredSample",
    "DoubtfulResultWarning",
    "Kernel",
    "estimate_rho",
    "fit_tail",
    "select_threshold",
    "tail_index_path",
]
