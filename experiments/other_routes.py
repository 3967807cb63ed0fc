"""Stage: routes to a better estimate that lost to the recommended one, and so are not in the package.

They run on the scoreboard's samples. Notebook 9 describes them and shows the result.
"""

from pathlib import Path

import numpy as np

from trimtail.core.arrays import Floats, Ints, at_rank, ranks
from trimtail.core.sample import Ranked
from trimtail.estimators.kernels import K2
from trimtail.estimators.paths import tail_index_path
from trimtail.estimators.threshold import divisor, flattest_k
from trimtail.inference.drift import drift_model
from trimtail.inference.recommended import drift_estimate
from trimtail.pipeline.scoreboard import main_designs, score
from trimtail.project.settings import read_settings
from trimtail.simulation.scoreboard import BASELINE, Contest, ScoreboardSettings, Scores
from trimtail.theory import amse
from trimtail.theory.optimal_k import plug_in_k

RHO = -1.0


def baseline(contest: Contest) -> Scores:
    return _k2_at(contest, contest.paper_k)


def fixed_share(contest: Contest) -> Scores:
    return _k2_at(contest, np.full_like(contest.paper_k, contest.design.n // 5))


def plug_in(contest: Contest) -> Scores:
    return _k2_at(contest, plug_in_k(contest.batch, K2, RHO))


def path_average(contest: Contest) -> Scores:
    k = ranks(contest.design.n - 1)
    window = (contest.paper_k[:, None] <= k) & (k <= flattest_k(contest.batch)[:, None])
    return _scored(contest, np.mean(tail_index_path(contest.batch, "K2").xi, axis=1, where=window))


def finite_k_mse(contest: Contest) -> Scores:
    """Minimise the mean square of the whole expansion, with Q inferred from the flattest k."""
    p, hill_k = _share_and_hill_k(contest.batch)
    ks = np.unique(np.geomspace(2, contest.design.n - 1, 40).astype(int))
    # At Hill's optimum, (Q / xi_z)² = (1 - rho)² / (-2 rho k). The sign is taken as positive.
    q = (1 - RHO) / np.sqrt(-2 * RHO * hill_k[:, None]) * (ks / hill_k[:, None]) ** -RHO
    chosen, rounded = np.empty(p.size, dtype=int), np.round(p * 20) / 20
    for share in np.unique(rounded):
        rows = rounded == share
        variance = np.array([amse.variance_factor(K2, k, share) for k in ks])
        shortfall = np.array([amse.discretisation(K2, k, share) for k in ks]) / share
        bias = q[rows] * amse.bias_factor(K2, share, RHO, share - 1) + shortfall
        chosen[rows] = ks[np.argmin(variance + bias**2, axis=1)]
    return _k2_at(contest, chosen)


def least_amse_weights(contest: Contest) -> Scores:
    """For rho = -1 the best spacing weights are linear, (1 + tilt (1 - 2u)) / p; keep them positive."""
    p, hill_k = _share_and_hill_k(contest.batch)
    tilts = np.linspace(0, 1, 21)[:, None]
    variance = (1 - p) / p**3 + (1 + tilts**2 / 3) / p**2
    bias = (1 - p) / (2 * p**2) + (1 / 2 - tilts / 6) / p
    best = np.argmin(variance * bias, axis=0)  # the least AMSE over k is a power of this product
    factor = at_rank((variance / (2 * bias) ** 2).T, best + 1) ** (1 / 3)
    k = np.clip(hill_k * factor, 4, contest.design.n - 1).astype(int)
    u = ranks(contest.design.n - 1) / (k[:, None] + 1)
    weights = (1 + tilts[best] * (1 - 2 * u)) * (u < 1)
    closed = np.maximum(at_rank(np.cumsum(contest.batch.closed, axis=1), k), 1)
    spacings = contest.batch.scaled_spacings(contest.design.n - 1)
    return _scored(contest, np.sum(weights * spacings, axis=1) / closed)


def drift_alone(contest: Contest) -> Scores:
    return _scored(contest, drift_estimate(drift_model(contest.batch)))


def _share_and_hill_k(batch: Ranked) -> tuple[Floats, Floats]:
    flattest = flattest_k(batch)
    return np.maximum(at_rank(batch.closed_share_path(), flattest), 0.05), flattest / divisor(RHO)


def _k2_at(contest: Contest, k: Ints) -> Scores:
    xi = contest.estimate("K2", k)
    return contest.score_estimates(xi, contest.quantile(xi, k))


def _scored(contest: Contest, xi: Floats) -> Scores:
    return contest.score_estimates(xi, contest.quantile(xi, contest.paper_k))


ROUTES = {
    BASELINE: baseline,
    "K2 at k = n/5": fixed_share,
    "K2 at its plug-in k": plug_in,
    "K2 at the least finite-k MSE": finite_k_mse,
    "K2 averaged over k": path_average,
    "Weights of least AMSE": least_amse_weights,
    "Drift model alone": drift_alone,
}

if __name__ == "__main__":
    settings = read_settings("scoreboard", ScoreboardSettings)
    score(main_designs(settings), ROUTES, settings, Path("results/other_routes/routes"))
