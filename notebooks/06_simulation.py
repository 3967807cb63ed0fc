# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. The simulation study
#
# This notebook redraws the nine figures of the paper's section 5, and tests what the paper concludes from them. The pipeline's `simulate` stage does the computing; here we read its tables. All the data are synthetic.
#
# **You will learn** how bias and variance trade off along $k$, how the estimators rank, how good the automatic $k$ is, and how to judge a statement against Monte Carlo error.

# %%
import pandas as pd

from trimtail.notebook.page import Page, say
from trimtail.notebook.verdicts import failures_text, verdict_grid
from trimtail.plots.study import FAMILIES, plot_error_grid, plot_violins
from trimtail.project.settings import project_root, read_settings
from trimtail.simulation.designs import design_from_settings
from trimtail.simulation.study import StudySettings
from trimtail.simulation.verdicts import SMALLEST_K

# %% tags=["parameters"]
output_dir = None

# %%
page = Page("06_simulation", output_dir)
settings = read_settings("simulation", StudySettings)
results = {
    path.stem: pd.read_csv(path) for path in (project_root() / "results/simulation").glob("*.csv")
}

# %% [markdown]
# ## The designs
#
# The study uses [Burr, Fréchet and log-gamma laws](../docs/notation.md#Laws). In each family the censoring is heavy ($p < 1/2$), light ($p > 1/2$) or equal ($p = 1/2$).

# %%
designs = {name: design_from_settings(spec, settings.n) for name, spec in settings.designs.items()}
rows = [
    (name, d.claims.name, d.censoring.name, d.xi, d.p, d.quantile(settings.level))
    for name, d in designs.items()
]
page.table(
    pd.DataFrame(rows, columns=["design", "claims", "censoring", "ξ", "p", "true quantile"]),
    "designs",
    f"The designs. Each has {settings.replications:,} samples of size {settings.n}; the paper has 200 "
    f"samples. It gives no level for its quantile, and we take {100 * settings.level:g}%.",
)

# %% [markdown]
# ## The tail index
#
# K0 divides by $p_k$, so it is undefined when none of the top $k$ claims is closed. Such samples are left out of K0's curves at that $k$, which flatters it, and are counted above each row of panels. The other three formulas always give a number.
#
# The axes are logarithmic, so a sharp dip in the bias marks a change of sign. K2 and Worms start below the truth and end above it; [notebook 4](04_asymptotics.ipynb#The-discretisation-term) explains the negative part.

# %%
for number, (family, name) in enumerate(FAMILIES.items(), start=1):
    page.figure(
        plot_error_grid(results["xi"], family, "estimates of ξ"),
        f"xi_{family}",
        f"{name} designs: the error in $\\xi$ against $k$ (the paper's figure {number}).",
    )

# %% [markdown]
# ## The quantile
#
# The quantile (2.11) has $\hat\xi$ in an exponent, so a few large estimates of $\xi$ can dominate its moments. Where they do, the bands are wide, and the curves give an order of magnitude only. Some curves leave the top of their panel; `results/simulation/quantile.csv` has every value.

# %%
for number, (family, name) in enumerate(FAMILIES.items(), start=4):
    page.figure(
        plot_error_grid(
            results["quantile"], family, f"estimates of the {100 * settings.level:g}% quantile"
        ),
        f"quantile_{family}",
        f"{name} designs: the error in the quantile against $k$ (the paper's figure {number}).",
    )

# %% [markdown]
# ## The two quantile formulas
#
# The printed formula (2.12) needs the Kaplan–Meier curve to fall to $k/n$. Under heavy censoring the curve often ends above that.

# %%
names = {
    "undefined": "share with (2.12) undefined",
    "printed": "RMSE of (2.12)",
    "anchored": "RMSE of (2.11)",
}
page.table(
    results["quantile_forms"],
    "quantile_forms",
    f"The two formulas with K2 at $k = {settings.quantile_forms_k}$. The RMSE is that of the log of the "
    "quantile, on the samples where both are defined. Here and below, ± is one Monte Carlo standard error.",
    headers=names,
)

# %%
forms = results["quantile_forms"]
say(
    f"Where both exist, (2.11) has the smaller RMSE in {(forms.anchored < forms.printed).sum()} of the {len(forms)} designs. "
    f"The exceptions are: {', '.join(forms.design[forms.anchored >= forms.printed]) or 'none'}."
)

# %% [markdown]
# ## The adaptive choice of k
#
# Each sample now chooses its own $k$ by the rule (2.10). Where the paper compares that with a theoretical optimum, we show both the $k$ that it prints and the one that we compute from its AMSE formula, since [they differ](11_differences.ipynb). Neither is a true optimum: that formula, (4.13), assumes $\beta < \beta_c$, which none of these four designs has.

# %%
for number, (family, name) in enumerate(FAMILIES.items(), start=7):
    page.figure(
        plot_violins(results["errors"], results["choices"], family),
        f"violin_{family}",
        f"{name} designs: the errors of K0 and K2, with $\\rho = {settings.rho[family]:g}$ in the rule "
        f"(the paper's figure {number}). The axis is compressed away from zero, to show every outlier.",
    )

# %%
page.table(
    results["choices"].query("choice == 'adaptive'").drop(columns="choice"),
    "adaptive_choice",
    "The adaptive choice: its median $k$, the RMSE there, and the samples with no estimate.",
    headers={"k": "median k", "k_flattest": "median flattest k", "rmse": "RMSE"},
)

# %% [markdown]
# ## Do the paper's statements hold?
#
# The paper draws its conclusions in words. We turn each into a statistic and a range. The ranges are our reading, so the numbers matter more than the verdicts. A statement *holds* if the statistic is inside its range by more than two standard errors, *fails* if it is outside by as much, and is *unclear* otherwise. The errors come from bootstrapping the replications.

# %%
verdicts = results["verdicts"]
page.table(
    verdict_grid(verdicts, FAMILIES),
    "statements",
    f'The paper\'s statements, tested. "Least RMSE" is the least over $k \\ge {SMALLEST_K}$. '
    "An outlier is an estimate above twice the truth.",
)
say(failures_text(verdicts))

# %% [markdown]
# A failure of "comparable" with a ratio below the range is in K2's favour: it is better than the paper says.
#
# ## Exercises
#
# 1. From `results["xi"]`, find the $k$ at which K2 has its least MSE in each design. How large is the bias there, beside the standard deviation?
# 2. With the paper's 200 replications, how large would the Monte Carlo errors of the last table be? Which verdicts would turn unclear?
#
# [Solutions](12_solutions.ipynb#The-simulation-study)
