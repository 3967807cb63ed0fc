# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. Differences from the preprint
#
# Running every formula brings small slips to light, as it would in any paper. This page lists where our code departs from the printed text, so that a reader who compares the two is not puzzled. None of it changes the paper's main finding, that K2 is a very good estimator. It concerns the preprint only; the journal version may differ.
#
# "Equation 8" is the preprint's numbering, and "(3.5)" is ours. The cells compute the evidence, and fail if it does not hold; table 11.1 is the summary.

# %%
import numpy as np
import pandas as pd
from scipy.integrate import quad

import trimtail as tt
from trimtail.estimators import definitions, trimming
from trimtail.estimators.kernels import K0, K2
from trimtail.notebook.checks import (
    check,
    check_equal,
    check_limit,
    check_mean,
    standard_errors_off,
)
from trimtail.notebook.page import Page
from trimtail.project.settings import read_section
from trimtail.simulation.designs import design_from_settings
from trimtail.theory import amse, limits, optimal_k, pareto, symbolic

# %% tags=["parameters"]
seed = read_section("theory")["seed"]
output_dir = None

# %%
page = Page("11_differences", output_dir)
theory, study = read_section("theory"), read_section("simulation")
designs = {name: design_from_settings(spec, study["n"]) for name, spec in study["designs"].items()}
exact = design_from_settings(theory["pareto"])
batch, xi_z = (
    exact.draw_batch(np.random.default_rng(seed), theory["replications"]),
    exact.p * exact.xi,
)

# %% [markdown]
# ## The evidence

# %%
excess, harmonic = batch.log_excesses(50)[:, 9], pareto.expected_log_excesses(50)
check_mean("1. The tenth log-excess has the harmonic sum from 10.", excess, xi_z * harmonic[9])
other_start = standard_errors_off(excess, xi_z * harmonic[8])
check("A sum from 9 is rejected.", other_start[0] > other_start[1])

hill_average = tt.Kernel(lambda u, p: np.log(1 / u) * np.log1p(np.log(1 / u)) / p)
curved = {
    k: tt.CensoredSample(np.exp(1 - np.arange(1, k + 2) / (k + 1))) for k in (100, 1000, 10_000)
}
means = [trimming.trimmed_hill(sample, k).mean() for k, sample in curved.items()]
check_limit(
    "2. On log-uniform data the mean of $H_{b,k}$ tends to the stated kernel's estimate.",
    means,
    definitions.estimate(curved[10_000], hill_average, 10_000),
)
averaged_k0 = definitions.estimate(curved[10_000], K0.averaged(), 10_000)
check(
    "The averaged K0 is not that limit.", abs(means[-1] - averaged_k0) > abs(means[-1] - means[-2])
)

tail, spec = designs["burr_heavy"].tail, study["designs"]["burr_heavy"]
z, survival = (
    tail.observed,
    symbolic.survival_from_settings(spec["claims"])
    * symbolic.survival_from_settings(spec["censoring"]),
)
slope = symbolic.deviation(symbolic.local_index(survival), z.xi, 10**12)
check_equal(
    "3. With $C_z$, $Q_{0,z}$ is the exact drift of the slope.",
    slope / z.q0(1 / symbolic.deviation(survival, 0, 10**12)),
    1,
)

tails = [designs[f"burr_{regime}"].tail for regime in ("heavy", "equal", "light")]
kappas = []
for regime, one in zip(("heavy", "equal", "light"), tails, strict=True):
    laws = [
        symbolic.survival_from_settings(study["designs"][f"burr_{regime}"][role])
        for role in ("claims", "censoring")
    ]
    drift = symbolic.deviation(symbolic.local_closed_share(*laws), one.p, 10**12)
    q0 = one.observed.q0(1 / symbolic.deviation(laws[0] * laws[1], 0, 10**12))
    kappas.append(-drift / q0 * one.censoring.xi + 0.0)
check_equal(
    "4. $-\\kappa_z\\xi_c$ is 1, 0 and $-\\xi_c/\\xi$ for $\\beta$ below, equal and above.",
    kappas,
    [1, 0, -tails[2].censoring.xi / tails[2].claims.xi],
)

# %%
p, rho = 0.75, -1.0
printed_side = quad(
    lambda v: (v ** (p - 1) - 1) / (1 - p) * (v**-rho - 1) / rho / np.log(1 / v), 0, 1
)[0]
squared = quad(lambda u: u**-rho * K2.spacing_limit(u, p) ** 2, 0, 1, epsrel=1e-3)[0]
check_equal(
    "5. The printed right side is the integral of $u^{-\\rho}\\tilde{\\mathcal K}_2$, with no square.",
    amse.bias_integral(K2, p, rho),
    printed_side,
)
check(
    "With the square it differs by more than the quadrature error.",
    abs(squared / printed_side - 1) > 1e-3,
)

n, ks = 10**6, np.arange(2, 3000)
numerical = ks[amse.expansion(K0, tail, n, ks).amse.argmin()]
as_printed = optimal_k.censored_hill_optimal_k(tail, n) * tail.p ** (1 / (1 - z.rho))
ours = optimal_k.kernel_optimal_k(K0, tail, n)
check(
    "6. For K0, (5.8) gives the minimiser of the AMSE, and the printed remark does not.",
    abs(ours - numerical) < 1 < abs(as_printed - numerical),
)

biases = [amse.discretisation(K2, 35, p) for p in (1 / 3, 1 / 2, 2 / 3)]
in_sds = [
    -amse.discretisation(K2, k, 1 / 3) * 3 / np.sqrt(amse.variance_factor(K2, k, 1 / 3))
    for k in (10**2, 10**4, 10**6)
]
check(
    "7. At $p = 1/3$ the discretisation term grows against the standard deviation.",
    np.diff(in_sds) > 0,
)

inverses = sorted({round(1 / design.xi, 9) for design in designs.values()})
check("8. No design has $1/\\xi = 3/2$.", 1.5 not in inverses)

printed_k = {
    name: spec["printed_k"] for name, spec in study["designs"].items() if "printed_k" in spec
}
computed_k = [
    round(optimal_k.censored_hill_optimal_k(designs[name].tail, study["n"])) for name in printed_k
]
check(
    "9. Equation 27 gives none of the four printed optima.",
    np.array(computed_k) != list(printed_k.values()),
)

skews = [
    limits.skewness(limits.heavy_limit_weights(1 / 4, count)) for count in (10**2, 10**4, 10**6)
]
check(
    "10. The skewness of the heavy-censoring limit settles far from zero.",
    skews[-1] > 10 * abs(skews[-1] - skews[-2]),
)

# %% [markdown]
# ## Summary


# %%
def listed(values: object, form: str) -> str:
    return ", ".join(format(value, form) for value in values)


rows = [
    (
        "1. Equation 8: the harmonic sum starts at $i$.",
        "It starts at $j$, the rank of the excess: (3.5).",
        f"Starting one term early is off by {other_start[0]:.0f} Monte Carlo errors.",
    ),
    (
        "2. Equations 10 and 14 read as one trimming.",
        "They differ for K0. The mean of equation 10 has the kernel $\\log(1/u) \\log(1 + \\log(1/u))/p$. We provide both.",
        f"On log-uniform data the means are {means[-1]:.3f} and {averaged_k0:.3f}.",
    ),
    (
        "3. $Q_{0,z}$ and $M$ have $C$. Equations 22 and 23 have $b$.",
        "$C_z$, as in (4.3), and $k$.",
        f"For the heavy Burr design, $C$ makes $Q_{{0,z}}$ too large by the factor {(tail.claims.c / z.c) ** z.rho:.2f}.",
    ),
    (
        "4. $-\\kappa_z = 1/\\xi_c$, and equation 27, for $\\beta \\le \\beta_c$.",
        "For $\\beta < \\beta_c$ only. For $\\beta > \\beta_c$ the first-order bias of $H_k$ cancels.",
        f"$-\\kappa_z\\xi_c$ is {listed(kappas, '.2g')} for the heavy, equal and light Burr designs.",
    ),
    (
        "5. Example 2: $\\tilde{\\mathcal K}^2$ in the bias, and a limit with mean $\\lambda b$ and variance $\\sigma^2$.",
        "$\\tilde{\\mathcal K}$, the signed root $B$ of $b$, and $\\xi_z^2\\sigma^2$: (4.14).",
        f"At $p = 3/4$, $\\rho = -1$ the integral is {printed_side:.3f}; with the square, {squared:.3f}. [Simulation](04_asymptotics.ipynb#The-expansion) confirms mean and variance.",
    ),
    (
        "6. Remark 4.1: exponents $1/(1 - \\rho_z)$, and the base $k_{\\mathrm{opt}}(H_k)$.",
        "$1/(1 - 2\\rho_z)$, and the uncensored optimum: (5.8).",
        f"For K0, heavy Burr and $n = 10^6$, the AMSE is least at {numerical}. We get {ours:.0f}, and the remark {as_printed:.0f}.",
    ),
    (
        "7. Remark 3.2: the discretisation term is small.",
        "We keep it, and centre the limit laws by it for $p \\le 1/2$.",
        f"For K2 at $k = 35$ it is {listed(biases, '.1%')} at $p$ = 1/3, 1/2, 2/3. At $p = 1/3$ it is {listed(in_sds, '.1f')} standard deviations for $k = 10^2, 10^4, 10^6$.",
    ),
    (
        "8. Section 5: $1/\\xi = 3/2, 2, 4$.",
        "The designs as listed.",
        f"They have $1/\\xi$ = {listed(inverses, 'g')}.",
    ),
    (
        f"9. Figures 7 and 8: theoretical $k$ = {listed(printed_k.values(), 'd')}.",
        "We show both sets. By row 4, neither is a true optimum.",
        f"Equation 27 gives {listed(computed_k, 'd')} (Burr light and equal, Fréchet light and equal).",
    ),
    (
        "10. Example 2: a normal limit for $p < 1/2$.",
        "A weighted sum of exponentials: (4.15).",
        f"Its skewness at $p = 1/4$ is {skews[-1]:.2f}.",
    ),
]
page.table(
    pd.DataFrame(rows, columns=["Printed", "We use", "Evidence"]),
    "differences",
    "Differences from the preprint.",
)

# %% [markdown]
# Three more are choices, not corrections. We divide by $k$ and $b$ where equations 9, 11 and 14 have $k + 1$ and $b + 1$, so that $b = k$ gives the untrimmed estimator. We round the rule's $k$ down, and keep it at least 2. And our default quantile is (2.11), not equation 18, since it is [always defined](06_simulation.ipynb#The-two-quantile-formulas) and since the [published quantiles](12_solutions.ipynb#The-case-study) cannot have come from equation 18.
#
# One limit is worth adding: in a large sample the floor of $n/5$ in the threshold rule [usually binds](05_threshold.ipynb#Two-curves-with-one-shape).
