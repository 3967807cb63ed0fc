# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. The explorer
#
# Choose a law, a sample size, the censoring, a kernel and $k$, and watch three views of one synthetic sample against the truth. The controls need a running kernel: start JupyterLab with `make lab`, open this notebook and run all its cells. Elsewhere you see the still picture only.
#
# **You will learn** to recognise noise, bias and heavy censoring by eye.

# %%
from trimtail.notebook.explorer import Explorer, view
from trimtail.notebook.page import Page
from trimtail.project.settings import read_section

# %% tags=["parameters"]
seed = read_section("explorer")["seed"]
output_dir = None

# %%
page = Page("10_explorer", output_dir)
start = read_section("explorer") | {"seed": seed}
page.figure(
    view(**start),
    "still",
    "The explorer's opening state. Top left: the Pareto QQ plot, with the fitted and the true slope. "
    "Top right: the trimmed trajectory at $k$, by (2.5) for K0 and (2.8) otherwise. Bottom: the paths.",
)

# %%
Explorer(**start)

# %% [markdown]
# The censoring law is of the same family as the claims, with the tail index that leaves a share $p$ of the far tail closed. Change the seed to see how much of a picture is chance. Under censoring the trajectories of K1 and K2 rise with $b$ even for a Pareto law, because of the [discretisation term](04_asymptotics.ipynb#The-discretisation-term); judge flatness on K0, as the rule does.
#
# ## Exercises
#
# 1. Choose the Pareto law, which has no second-order bias, and lower $p$ from 1 to 0.2. Which paths stay around the truth, and which sink? Why?
# 2. Choose the log-gamma law and raise $n$ from 200 to 5,000, with $k$ at a tenth of $n$. Does the estimate come closer to the truth?
#
# [Solutions](12_solutions.ipynb#The-explorer)
