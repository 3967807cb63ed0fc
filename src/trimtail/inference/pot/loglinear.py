"""Exponential variables whose log-mean is linear in covariates."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from trimtail.core.arrays import Floats
from trimtail.inference.pot.likelihood import Excesses, best_coefficients, best_log_mean


@dataclass(frozen=True, eq=False)
class LogLinear:
    """The maximum for exponential excesses whose log-mean is linear, and the test of a common mean."""

    coefficients: Floats
    covariance: Floats
    likelihood_ratio: float

    @classmethod
    def fitted(cls, excesses: Excesses, matrix: Floats) -> "LogLinear":
        """With weights the covariance is the sandwich, and the ratio has Rao and Scott's correction."""
        coefficients = best_coefficients(excesses, matrix)
        log_means = matrix @ coefficients
        gain = excesses.log_likelihoods(log_means) - excesses.log_likelihoods(
            best_log_mean(excesses)
        )
        ratio = max(2 * float(excesses.total(gain)), 0)
        score, information = excesses.derivatives(log_means)
        weights = 1 if excesses.weights is None else excesses.weights
        naive = covariance = np.linalg.pinv((matrix.T * (weights * information)) @ matrix)
        if np.any(weights != 1):
            covariance = naive @ ((matrix.T * (weights * score) ** 2) @ matrix) @ naive
            ratio /= np.trace(np.linalg.solve(naive[1:, 1:], covariance[1:, 1:])) / (
                naive.shape[0] - 1
            )
        return cls(coefficients, covariance, ratio)

    @property
    def p_value(self) -> float:
        """That of the likelihood ratio test."""
        return float(chdtrc(self.coefficients.size - 1, self.likelihood_ratio))

    def at(self, row: Floats) -> tuple[float, float]:
        """The log-mean for one row of the matrix, and its standard error."""
        return float(row @ self.coefficients), float(np.sqrt(row @ self.covariance @ row))
