# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. Beyond the paper
#
# **This notebook is our extension. None of it is in the paper.** The paper recommends K2, but gives it no interval and no threshold of its own, and it names outliers and expert information as open problems. We offer an answer to each, and test them on synthetic data. Pipeline stages do the simulating; ± is always one Monte Carlo standard error, and bars and bands are two.
#
# **You will learn** why the usual interval fails, how to model the bias that breaks it, which ideas for a better estimate work and which do not, and what robustness costs.

# %%
import numpy as np
import pandas as pd

from trimtail.inference.drift import drift_model
from trimtail.notebook.page import Page, say
from trimtail.plots.curves import plot_curves
from trimtail.plots.scoreboard import plot_bands, plot_scores
from trimtail.plots.style import panels
from trimtail.project.settings import project_root, read_section, read_settings
from trimtail.project.tables import columns_with_errors, with_error
from trimtail.simulation.designs import design_from_settings
from trimtail.simulation.robustness import RobustnessSettings
from trimtail.simulation.scoreboard import ScoreboardSettings
from trimtail.simulation.verdicts import verdict

# %% tags=["parameters"]
seed = read_section("example")["seed"]
output_dir = None

# %%
page = Page("09_extensions", output_dir)
settings = read_settings("scoreboard", ScoreboardSettings)
folders = [
    project_root() / "results" / name for name in ("scoreboard", "other_routes", "robustness")
]
results = {path.stem: pd.read_csv(path) for folder in folders for path in folder.glob("*.csv")}
overall, by_design = results["main_overall"].set_index("method"), results["main_by_design"]
headers = {
    "relative": "RMSE of ξ",
    "worst_relative": "worst design",
    "quantile_relative": "RMSE of log quantile",
    "worst_undefined": "most undefined",
    "worst_coverage": "least coverage",
    "ratio": "upper / lower",
    "worst_quantile_coverage": "least coverage, quantile",
    "quantile_coverage": "coverage, quantile",
    "quantile_ratio": "upper / lower, quantile",
}

# %% [markdown]
# ## A scoreboard
#
# A change that helps on the paper's nine designs can do harm elsewhere, so we add more. Every method sees the same samples.

# %%
specs = settings.designs | settings.held_out
rows = [
    (name, design.claims.name, design.censoring.name, design.n, design.p, name in settings.held_out)
    for name, spec in specs.items()
    for design in [design_from_settings(spec)]
]
page.table(
    pd.DataFrame(rows, columns=["design", "claims", "censoring", "n", "p", "held out"]),
    "designs",
    f"Designs beyond those of table 6.1, with {settings.replications:,} samples each. The scoreboard has "
    f"{by_design.design.nunique()} designs in all; the held-out ones are kept for the end.",
)

# %% [markdown]
# We divide each RMSE by that of K2 at the paper's $k$, with $\rho = -1$, and take the geometric mean over designs. Two rivals from outside the paper join in: the moment estimator (8.2), and censored generalised Pareto likelihood. Both estimate one parameter more and want more data, so we also give them the larger $k_{\mathrm{flat}}$.

# %%
rivals = ["K0", "K1", "Worms", *overall.index[overall.index.str.match("Moment|Likelihood")]]
page.table(
    columns_with_errors(
        overall.loc[["K2", *rivals]],
        "relative",
        "worst_relative",
        "quantile_relative",
        "worst_undefined",
    ),
    "rivals",
    f"RMSE relative to K2, for $\\xi$ and for the log of the {100 * settings.level:g}% quantile. Undefined estimates "
    "are left out, and the last column is their largest share on any design.",
    headers,
)
wins = by_design[
    by_design.method.isin(rivals) & (by_design.relative + 2 * by_design.relative_se < 1)
]
say(
    f"Overall, the best rival has {overall.relative[rivals].min():.2f} times the RMSE of K2, so the paper's claim that K2 "
    f"is competitive {'holds' if overall.relative[rivals].min() > 0.9 else 'fails'}. Some rival is clearly better on "
    f"{wins.design.nunique()} of the designs: {', '.join(wins.design.unique())}."
)

# %% [markdown]
# ## Modelling the bias
#
# The interval (2.13) counts noise only. Where the tail is slow to become Pareto, the bias is larger than the noise, and the interval misses. An honest interval must estimate the bias, and admit how poorly it can.
#
# **Local slopes.** Leave out the lowest 5% of the values, which reflect deductibles and rounding, and cut the other ranks into bands. The top band has four closed claims, and their running total grows by about 30% with each band, and by at least four. Suppose that the claims' slope is constant within a band with $N$ closed claims. The sum of its $V_j$ is the total time, on the log scale, that claims waited for those $N$ events. So it is the slope times a gamma variable of shape $N$, whatever the censoring law. With $\psi$ the digamma function,
#
# $$
# y = \log \sum_{j \in \text{band}} V_j - \psi(N) \quad\text{has mean } \log(\text{slope}) \text{ and variance } \psi'(N). \tag{9.1}
# $$
#
# **Their drift.** Measure position by the *depth* $s = -\log \bar F(x)$. By (4.2) the slope of a Hall-class law drifts like $e^{\rho s}$ far out, where $\rho$ is that of the claims, not $\rho_z$. A Burr or generalised Pareto law has exactly the slope $\xi/(1 - e^{\rho s})$, which grows without bound towards small amounts; for claims above a reporting limit it stays bounded. So we allow two shapes, and assume
#
# $$
# \log(\text{slope at } s) = \log\xi + a(s)\,x(s), \qquad x(s) = -\log(1 - e^{\rho s}) \ \text{ or } \ e^{\rho s}, \tag{9.2}
# $$
#
# where the amplitude $a(s)$ is unknown, of either sign, and may wander. We give it a Gaussian prior of mean zero:
#
# $$
# \operatorname{Cov}(a(s), a(t)) = \tau^2\,\big(1 + r^2 e^{-|s - t|}\big). \tag{9.3}
# $$
#
# We take $\tau = 0.7$. Given the shape, $\rho$ and the roughness $r$, this is generalised least squares for the intercept $\log\xi$. We solve it for $\rho$ from $-0.35$ to $-2$, for both shapes with $r = 0.1$ and the first also with $r = 1$, and weight the solutions by their likelihood. That gives $\log\xi$ a mean $\mu$ and a standard deviation $\sigma$. There is no threshold to choose: a band counts for less the more it may have drifted.

# %%
design = design_from_settings(settings.designs["gpd"])
model = drift_model(design.draw(np.random.default_rng(seed)))
depths = np.linspace(model.bands.depth[model.bands.variance < 1].min(), 8, 100)
mean, deviation = np.transpose([model.log_slope(depth[None]) for depth in depths])
page.figure(
    plot_bands(model.bands, depths, mean, deviation, design.xi),
    "bands",
    f"The drift model on one synthetic sample of {design.n} {design.claims.name} claims. The slope is still "
    "falling where the data end, and the model carries that doubt into $\\xi$.",
)

# %% [markdown]
# ## Intervals
#
# The default 95% interval for $\xi$ is
#
# $$
# \exp(\mu \pm 1.96\,\sigma). \tag{9.4}
# $$
#
# It describes what the data say about $\xi$, so it is the same for every estimator and every $k$, except that it is stretched if need be to contain the estimate.
#
# For a quantile, the logarithm of (2.11) is the log-threshold plus a slope times the depth still to go. The model gives the mean log-slope over that stretch, and Greenwood's formula $\sum_{i > k} e_i / (i(i - 1))$ the variance of the Kaplan–Meier depth of the threshold. The two errors add in squares.
#
# Two other intervals are available by name. `"pareto"` treats the top $k$ as a single band with no drift, and `"published"` is (2.13).

# %%
kinds = {
    "Recommended": "drift (default)",
    "K0, Pareto interval": "pareto",
    "K0, published interval": "published",
}
figure, (left, right) = panels(1, 2, height=5.4, sharey=True)
nominal = {"nominal": settings.confidence}
plot_scores(by_design, "coverage", kinds, "coverage for ξ", nominal, ax=left)
plot_scores(
    by_design,
    "quantile_coverage",
    dict(list(kinds.items())[:2]),
    "coverage for the quantile",
    nominal,
    ax=right,
)
page.figure(
    figure,
    "coverage",
    "Coverage by design, at the $k$ chosen from the data. An undefined interval counts as a miss.",
)

table = overall.loc[list(kinds)].rename(index=kinds)
page.table(
    columns_with_errors(
        table, "worst_coverage", "ratio", "worst_quantile_coverage", "quantile_ratio"
    ),
    "intervals",
    "The default interval beside the recommended estimate, and the others beside K0. The width is the median ratio of upper "
    "to lower end, as a geometric mean over designs.",
    headers,
)

beside = overall.loc[["K0", "K1", "K2", "Worms"]]
say(
    f"Beside any of the paper's four estimators, the default covers at least {beside.worst_coverage.min():.1%} for $\\xi$ "
    f"and {beside.worst_quantile_coverage.min():.1%} for the quantile, with a width for $\\xi$ of at most {beside.ratio.max():.2f}."
)

# %% [markdown]
# The Pareto interval is exact for a Pareto tail, and reaches further up than down. The published one is symmetric, so it happens to be kinder to an estimate that is too high.
#
# The default pays for its coverage by being conservative on most designs. Its quantile interval is very wide under heavy censoring in a small sample, where the quantile lies far beyond any closed claim.
#
# ## A better estimate
#
# At the paper's $k$, K2 is often too low under heavy censoring and too high for a slow tail. We tried these routes to something better.
#
# - **A fixed share**, $k = n/5$.
# - **K2's own $k$**, by the plug-in rule (5.8).
# - **The least finite-$k$ MSE**: the mean square of all of (4.8), with $Q$ inferred from $k_{\mathrm{flat}}$.
# - **Averaging** the K2 path from the paper's $k$ up to $k_{\mathrm{flat}}$.
# - **The weights of least AMSE** for the estimated $p$ and $\rho = -1$, at their own best $k$.
# - **The drift model alone**, with the posterior mode $\exp(\mu - \sigma^2)$.
#
# K2 and the drift model err in different ways, and the *recommended* estimate is simply their mean:
#
# $$
# \hat\xi = \tfrac12\,H_k^{\mathcal K_2} + \tfrac12 \exp(\mu - \sigma^2). \tag{9.5}
# $$
#
# Its $k$ is the paper's, raised if need be to hold the first band. If the largest values are a censored pile, as at a policy limit, K2 does not apply and the drift model stands alone.

# %%
routes = pd.concat(
    [results["routes_overall"].set_index("method").drop("K2"), overall.loc[["Recommended"]]]
)
page.table(
    columns_with_errors(
        routes, "relative", "worst_relative", "quantile_relative", "worst_quantile_relative"
    ),
    "routes",
    "RMSE relative to K2 at the paper's $k$. Only the last row is offered by the package; `experiments/other_routes.py` has the others.",
    headers | {"worst_quantile_relative": "worst design, quantile"},
)
alone, ours = routes.loc["Drift model alone"], routes.loc["Recommended"]
say(
    f"The drift model alone reaches {alone.relative:.2f}, and the mean {ours.relative:.2f}. What K2 adds is safety: the worst "
    f"design goes from {alone.worst_relative:.2f} to {ours.worst_relative:.2f}, and the quantile from "
    f"{alone.quantile_relative:.2f} to {ours.quantile_relative:.2f}."
)

# %%
labels = {
    "Recommended": "recommended",
    "K2 averaged over k": "averaging",
    "K2 at k = n/5": "fixed share",
}
scores = pd.concat([by_design, results["routes_by_design"]])
figure, (left, right) = panels(1, 2, height=5.4, sharey=True)
plot_scores(scores, "relative", labels, "relative RMSE of ξ", {"K2": 1}, ax=left)
plot_scores(
    scores, "quantile_relative", labels, "relative RMSE of the log quantile", {"K2": 1}, ax=right
)
page.figure(
    figure,
    "rmse",
    "Three routes by design. The simple ones gain on most of the paper's designs, and lose on slow tails.",
)

targets = [
    ("RMSE of ξ relative to K2, over all designs", "relative", 0, 0.9),
    ("the same, on the worst design", "worst_relative", 0, 1.2),
    ("least coverage for ξ", "worst_coverage", 0.9, 2),
    ("upper / lower for ξ", "ratio", 0, 4),
    ("least coverage for the quantile", "worst_quantile_coverage", 0.88, 2),
]
rows = [
    (
        text,
        f"at least {low}" if low else f"at most {high}",
        ours[key],
        ours[f"{key}_se"],
        verdict(ours[key], ours[f"{key}_se"], low, high),
    )
    for text, key, low, high in targets
]
page.table(
    pd.DataFrame(rows, columns=["measure", "target", "measured", "measured_se", "verdict"]),
    "targets",
    "The recommended method against the targets that we set beforehand.",
)

# %% [markdown]
# ## Sensitivity
#
# We chose the constants on another seed, with these designs and others from the same families as the held-out ones and as the synthetic portfolio of the case study. `Tuning`, in `src/trimtail/inference/drift.py`, gives the reason for each. Here they are changed one at a time.

# %%
changed = results["sensitivity_overall"].set_index("method").drop("K2")
page.table(
    columns_with_errors(
        changed,
        "relative",
        "worst_relative",
        "worst_coverage",
        "ratio",
        "worst_quantile_coverage",
    ),
    "sensitivity",
    f"The recommended method with one constant changed, on {settings.sensitivity_replications} samples a design. `size` is $\\tau$, a roughness is $r$ (an empty list drops that shape), `memory` divides $s - t$ in (9.3), and `share`, `fewest_closed` and `growth` define the bands.",
    headers,
)
say(
    f"The relative RMSE stays between {changed.relative.min():.2f} and {changed.relative.max():.2f}. Coverage is more "
    f"delicate, and falls below 90% with {' and with '.join(f'`{name}`' for name in changed.index[changed.worst_coverage < 0.9]) or 'no change'}."
)

# %% [markdown]
# ## Where it fails
#
# The held-out designs were first run after the method was fixed. The last four strain the model on purpose: claims above a reporting limit, which hides most of the drift; a log-gamma law whose slope settles more slowly than any $\rho$ in our grid allows; a law whose slope is still rising where the data end; and one whose slope jumps near the top.

# %%
held_out = results["held_out_by_design"].set_index(["method", "design"])
table = columns_with_errors(
    held_out.loc["Recommended"], "relative", "coverage", "ratio", "quantile_coverage"
)
published = held_out.loc["K0, published interval"]
table["published"], table["published_se"] = published.coverage, published.coverage_se
page.table(
    table,
    "held_out",
    "The recommended method on the held-out designs.",
    headers | {"published": "coverage of the published interval"},
)

missed, summary = (
    table[table.coverage < 0.9],
    results["held_out_overall"].set_index("method").loc["Recommended"],
)
say(
    f"The relative RMSE is {with_error(summary.relative, summary.relative_se)} overall, and {summary.worst_relative:.2f} at worst; "
    f"for the quantile it is {with_error(summary.quantile_relative, summary.quantile_relative_se)}. The interval covers less than 90% on "
    f"{len(missed)} of the {len(table)} designs: {', '.join(f'{name} ({share:.0%})' for name, share in missed.coverage.items())}."
)

# %% [markdown]
# No interval can cover for every tail, since a law may change beyond the last observation. Ours covers when the drift that the data show is a fair guide to the drift that they do not. Look at the QQ plot before you trust it.
#
# ## Outliers
#
# Suppose that the $m$ largest claims are wrong, by a misplaced decimal mark, say. Only the spacings $V_1, \dots, V_m$ involve them. *Upper trimming* drops those from (3.14), takes $p$ from the remaining flags, and scales the remaining weights $w_j = \tilde{\mathcal K}_k(u_j, p)$ back up:
#
# $$
# \frac{\sum_{j \le k} w_j}{k} \cdot \frac{\sum_{m < j \le k} w_j V_j}{\sum_{m < j \le k} w_j}. \tag{9.6}
# $$
#
# For K0 without censoring this is the trimmed Hill estimator of Bhattacharya, Kallitsis and Stoev. In code it is `tt.fit_tail(sample, "K2", trim_largest=m)`.

# %%
robustness = read_settings("robustness", RobustnessSettings)
outliers, wrong = (
    results["outliers"].pivot(index="trimmed", columns=["case", "kernel"]),
    robustness.wrong_claims,
)
titles = {
    "right": "all claims are right",
    "wrong": f"the largest {wrong} are {robustness.wrong_factor:g} times too large",
}
figure, axes = panels(1, 2, sharey=True)
for ax, (case, title) in zip(axes, titles.items(), strict=True):
    plot_curves(
        outliers.index,
        dict(outliers.rmse[case].items()),
        "claims trimmed, m",
        "RMSE of ξ",
        errors=dict(outliers.rmse_se[case].items()),
        title=title,
        ax=ax,
    )
design = design_from_settings(robustness.outlier_design)
page.figure(
    figure,
    "outliers",
    f"Upper trimming at $k = {robustness.outlier_k}$, on {robustness.replications:,} samples of {design.n} {design.claims.name} claims.",
)

right_k2, wrong_k2 = outliers.rmse["right", "K2"], outliers.rmse["wrong", "K2"]
say(
    f"Trimming {wrong} claims takes the RMSE of K2 from {wrong_k2[0]:.3f} to {wrong_k2[wrong]:.3f} when they are wrong, and costs "
    f"{right_k2[wrong] / right_k2[0] - 1:.0%} when they are right. Trimming one too few leaves it at {wrong_k2[wrong - 1]:.3f}, so err on the high side."
)

# %% [markdown]
# ## Expert information
#
# For an open claim the insurer has a forecast, the ultimate. Let $\xi_U$ be the tail index of the ultimates. We let the data speak for the closed claims of the tail, and the expert for the open ones:
#
# $$
# \hat\xi = p_k\,H_k^{\mathcal K} + (1 - p_k)\,\xi_U. \tag{9.7}
# $$
#
# For K0 this is what the Pareto likelihood gives if each open claim is completed by its expected log-excess under the expert's index. In code it is `fit.with_expert(xi_u)`. Our simulated expert foresees a given share of each open claim's growth on the log scale, with some noise; a share of 1 is unbiased.

# %%
expert = results["expert"].pivot(index="foresight", columns=["design", "method"])
figure, axes = panels(1, len(robustness.expert_designs), sharey=True)
for ax, name in zip(axes, robustness.expert_designs, strict=True):
    title = f"{name}, p = {expert.p[name].iloc[0, 0]:.2f}"
    plot_curves(
        expert.index,
        dict(expert.rmse[name].items()),
        "share foreseen",
        "RMSE of ξ" if ax is axes[0] else "",
        errors=dict(expert.rmse_se[name].items()),
        title=title,
        legend=ax is axes[-1],
        ax=ax,
    )
page.figure(
    figure,
    "expert",
    "K2 at the paper's $k$, the ultimates alone, and their combination (9.7), by the bias of the synthetic expert.",
)

gain = {
    name + ending: expert[f"relative{ending}", name, "combined"]
    for name in robustness.expert_designs
    for ending in ("", "_se")
}
page.table(
    pd.DataFrame(gain),
    "expert",
    "The RMSE of the combination over that of K2. Below 1, the expert helps.",
    {"foresight": "share foreseen"},
)

# %% [markdown]
# A good expert helps most where most claims are open. That is also where one who reserves too little does the most harm, and where the data are least able to expose the bias. One who reserves far too much does harm at any $p$. So the intervals never rely on the expert.
#
# ## Exercises
#
# 1. With a single band of $N$ closed claims and no drift, how large must $N$ be for the 95% interval to have an upper end less than twice its lower end?
# 2. Draw 200 samples from the `gpd` design, and count how often each of the three intervals covers, with K0 at $k = 100$.
#
# [Solutions](12_solutions.ipynb#Beyond-the-paper)
