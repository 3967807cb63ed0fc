"""What upper trimming and an expert's opinion gain when needed, and cost when not."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from trimtail.core.sample import Ranked, rank
from trimtail.estimators.definitions import estimate, hill
from trimtail.estimators.robust import upper_trimmed, with_expert
from trimtail.estimators.threshold import flattest_k, scaled_k
from trimtail.simulation.designs import design_from_settings, named_stream
from trimtail.simulation.montecarlo import rmse_and_error, rmse_ratio_and_error


@dataclass(frozen=True)
class RobustnessSettings:
    """The ``robustness`` section of ``params.yaml``."""

    seed: int
    replications: int
    outlier_design: dict[str, Any]
    outlier_k: int
    wrong_claims: int
    wrong_factor: float
    most_trimmed: int
    expert_designs: dict[str, dict[str, Any]]
    expert_foresight: list[float]
    expert_noise: float


def outlier_study(settings: RobustnessSettings) -> pd.DataFrame:
    """The RMSE by amount of trimming, with the largest claims right and with them inflated."""
    design = design_from_settings(settings.outlier_design)
    right = design.draw_batch(named_stream(settings.seed, "outliers"), settings.replications)
    factors = np.where(np.arange(design.n) < settings.wrong_claims, settings.wrong_factor, 1)
    cases = {"right": right, "wrong": Ranked(*rank(right.values * factors, ~right.closed))}
    rows = []
    for case, batch in cases.items():
        for kernel in ("K0", "K1", "K2"):
            for largest in range(settings.most_trimmed + 1):
                errors = upper_trimmed(batch, kernel, settings.outlier_k, largest) - design.xi
                rows.append(
                    (case, kernel, largest, *rmse_and_error(errors), np.isnan(errors).sum())
                )
    return pd.DataFrame(rows, columns=["case", "kernel", "trimmed", "rmse", "rmse_se", "undefined"])


def expert_study(name: str, settings: RobustnessSettings) -> pd.DataFrame:
    """The RMSE of K2, of the ultimates' tail index and of their combination, by the expert's bias.

    On the log scale the expert foresees the share ``foresight`` of a claim's future growth, times a
    lognormal error of mean 1. So 1 is an unbiased expert, and less than 1 one who reserves too little.
    """
    design, rng = (
        design_from_settings(settings.expert_designs[name]),
        named_stream(settings.seed, name),
    )
    final, payable = design.draw_pairs(rng, settings.replications)
    paid, noise = np.minimum(final, payable), settings.expert_noise
    growth = np.log(final / paid) * rng.lognormal(-(noise**2) / 2, noise, final.shape)
    batch = Ranked(*rank(paid, final > payable))
    k = scaled_k(batch, flattest_k(batch))
    k2 = batch.at_own_k(lambda part, one_k: estimate(part, "K2", one_k), k)
    share = batch.at_own_k(Ranked.closed_share, k)
    rows = []
    for foresight in settings.expert_foresight:
        ultimates = Ranked(*rank(paid * np.exp(foresight * growth), np.zeros_like(batch.closed)))
        expert = ultimates.at_own_k(hill, scaled_k(ultimates, flattest_k(ultimates)))
        estimates = {"K2": k2, "ultimates": expert, "combined": with_expert(k2, share, expert)}
        for method, xi in estimates.items():
            errors = xi - design.xi
            scores = *rmse_and_error(errors), *rmse_ratio_and_error(errors, k2 - design.xi)
            rows.append((name, design.p, foresight, method, *scores))
    columns = ["design", "p", "foresight", "method", "rmse", "rmse_se", "relative", "relative_se"]
    return pd.DataFrame(rows, columns=columns)
