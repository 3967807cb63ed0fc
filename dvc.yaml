# Outputs are kept in git, not in a DVC cache, so a clone needs no remote.
# tests/test_pipeline.py checks that each stage lists the code and the settings that it uses.
stages:
  synthesise:
    cmd: sh scripts/python -m trimtail.pipeline synthesise
    deps:
      - src/trimtail/core
      - src/trimtail/pipeline/synthesise.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [synthetic_mtpl]
    outs:
      - data/synthetic_mtpl.csv: {cache: false}

  check_claims:
    cmd: sh scripts/python -m trimtail.pipeline check_claims
    deps:
      - ${case_study.file}
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/check_claims.py
      - src/trimtail/project/case_study.py
      - src/trimtail/project/settings.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [case_study]
    outs:
      - results/claims_checked.json: {cache: false}

  extract:
    cmd: sh scripts/python -m trimtail.pipeline extract
    deps:
      - src/trimtail/pipeline/extract.py
      - src/trimtail/project/tables.py
    outs:
      - data/public: {cache: false}

  simulate:
    cmd: sh scripts/python -m trimtail.pipeline simulate
    deps:
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/pipeline/simulate.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/verdicts.py
      - src/trimtail/theory
    params: [simulation]
    outs:
      - results/simulation: {cache: false}

  scoreboard:
    cmd: sh scripts/python -m trimtail.pipeline scoreboard
    deps:
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/scoreboard.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/standings.py
      - src/trimtail/theory/hall.py
    params: [scoreboard, simulation.designs, simulation.n]
    outs:
      - results/scoreboard: {cache: false}

  robustness:
    cmd: sh scripts/python -m trimtail.pipeline robustness
    deps:
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/pipeline/robustness.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/robustness.py
      - src/trimtail/theory/hall.py
    params: [robustness]
    outs:
      - results/robustness: {cache: false}

  other_routes:
    cmd: sh scripts/python experiments/other_routes.py
    deps:
      - experiments/other_routes.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/scoreboard.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/standings.py
      - src/trimtail/theory
    params: [scoreboard, simulation.designs, simulation.n]
    outs:
      - results/other_routes: {cache: false}

  overview:
    cmd: sh scripts/python -m trimtail.pipeline notebook 01_overview
    deps:
      - notebooks/01_overview.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    params: [example]
    outs:
      - notebooks/01_overview.ipynb: {cache: false}
      - figures/01_overview: {cache: false}

  estimators:
    cmd: sh scripts/python -m trimtail.pipeline notebook 02_estimators
    deps:
      - notebooks/02_estimators.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    params: [example]
    outs:
      - notebooks/02_estimators.ipynb: {cache: false}
      - figures/02_estimators: {cache: false}
      - tables/02_estimators: {cache: false}

  kernels:
    cmd: sh scripts/python -m trimtail.pipeline notebook 03_kernels
    deps:
      - notebooks/03_kernels.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory
    params: [theory]
    outs:
      - notebooks/03_kernels.ipynb: {cache: false}
      - figures/03_kernels: {cache: false}
      - tables/03_kernels: {cache: false}

  asymptotics:
    cmd: sh scripts/python -m trimtail.pipeline notebook 04_asymptotics
    deps:
      - notebooks/04_asymptotics.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory
    params: [theory]
    outs:
      - notebooks/04_asymptotics.ipynb: {cache: false}
      - figures/04_asymptotics: {cache: false}
      - tables/04_asymptotics: {cache: false}

  threshold:
    cmd: sh scripts/python -m trimtail.pipeline notebook 05_threshold
    deps:
      - notebooks/05_threshold.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory
    params: [theory]
    outs:
      - notebooks/05_threshold.ipynb: {cache: false}
      - figures/05_threshold: {cache: false}
      - tables/05_threshold: {cache: false}

  simulation:
    cmd: sh scripts/python -m trimtail.pipeline notebook 06_simulation
    deps:
      - results/simulation
      - notebooks/06_simulation.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/notebook/page.py
      - src/trimtail/notebook/verdicts.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/verdicts.py
      - src/trimtail/theory
    params: [simulation]
    outs:
      - notebooks/06_simulation.ipynb: {cache: false}
      - figures/06_simulation: {cache: false}
      - tables/06_simulation: {cache: false}

  case_study:
    cmd: sh scripts/python -m trimtail.pipeline notebook 07_case_study
    deps:
      - ${case_study.file}
      - results/claims_checked.json
      - notebooks/07_case_study.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [case_study, synthetic_mtpl]
    outs:
      - notebooks/07_case_study.ipynb: {cache: false}
      - figures/07_case_study: {cache: false}
      - tables/07_case_study: {cache: false}

  real_data:
    cmd: sh scripts/python -m trimtail.pipeline notebook 08_real_data
    deps:
      - data/public
      - notebooks/08_real_data.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory/hall.py
    params: [real_data]
    outs:
      - notebooks/08_real_data.ipynb: {cache: false}
      - figures/08_real_data: {cache: false}
      - tables/08_real_data: {cache: false}

  extensions:
    cmd: sh scripts/python -m trimtail.pipeline notebook 09_extensions
    deps:
      - results/scoreboard
      - results/other_routes
      - results/robustness
      - notebooks/09_extensions.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/robustness.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/verdicts.py
      - src/trimtail/theory
    params: [example, robustness, scoreboard]
    outs:
      - notebooks/09_extensions.ipynb: {cache: false}
      - figures/09_extensions: {cache: false}
      - tables/09_extensions: {cache: false}

  explorer:
    cmd: sh scripts/python -m trimtail.pipeline notebook 10_explorer
    deps:
      - notebooks/10_explorer.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/explorer.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    params: [explorer]
    outs:
      - notebooks/10_explorer.ipynb: {cache: false}
      - figures/10_explorer: {cache: false}

  differences:
    cmd: sh scripts/python -m trimtail.pipeline notebook 11_differences
    deps:
      - notebooks/11_differences.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory
    params: [simulation, theory]
    outs:
      - notebooks/11_differences.ipynb: {cache: false}
      - tables/11_differences: {cache: false}

  solutions:
    cmd: sh scripts/python -m trimtail.pipeline notebook 12_solutions
    deps:
      - results/simulation
      - results/scoreboard
      - data/public
      - notebooks/12_solutions.py
      - src/trimtail/__init__.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/verdicts.py
      - src/trimtail/theory
    params: [example, scoreboard, simulation, theory]
    outs:
      - notebooks/12_solutions.ipynb: {cache: false}
      - tables/12_solutions: {cache: false}
