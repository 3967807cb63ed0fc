# tests/pipeline/test_pipeline.py checks that each stage lists the code and the settings that it uses.
stages:
  check_settings:
    cmd: sh scripts/python -m trimtail.pipeline check_settings
    deps:
      - params.yaml
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/explorer.py
      - src/trimtail/pipeline/check_settings.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/dashboards.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/case_study.py
      - src/trimtail/project/schema.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/shapes.py
      - src/trimtail/simulation/answers.py
      - src/trimtail/simulation/backtest.py
      - src/trimtail/simulation/baselines.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/open_claims.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/simulation/robustness.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/study.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    outs:
      # Every output is "kept": in git, not in a DVC cache, so that a clone needs no remote;
      # and persistent, so that DVC deletes nothing before a stage runs.
      - results/settings_checked.txt: &kept {cache: false, persist: true}
      # Copies of the sections that an older params.yaml may lack.
      - results/settings/backtest.json: *kept
      - results/settings/open_claims.json: *kept

  synthesise:
    cmd: sh scripts/python -m trimtail.pipeline synthesise
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/pipeline/synthesise.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [synthetic_mtpl]
    outs:
      - data/synthetic_mtpl.csv: *kept

  raw_loss_run:
    cmd: sh scripts/python -m trimtail.pipeline raw_loss_run
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/pipeline/raw_loss_run.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/theory/hall.py
    outs:
      - data/synthetic_loss_run.csv: *kept

  check_claims:
    cmd: sh scripts/python -m trimtail.pipeline check_claims
    deps:
      - results/settings_checked.txt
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
      - results/claims_checked.json: *kept

  extract:
    cmd: sh scripts/python -m trimtail.pipeline extract
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/pipeline/extract.py
      - src/trimtail/project/public_files.py
      - src/trimtail/project/tables.py
    outs:
      - data/public/danish.csv: *kept
      - data/public/aids_men.csv: *kept

  simulate:
    cmd: sh scripts/python -m trimtail.pipeline simulate
    deps:
      - results/settings_checked.txt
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
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    params: [simulation]
    outs:
      - results/simulation: *kept

  kernel_study:
    cmd: sh scripts/python -m trimtail.pipeline kernel_study
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/pipeline/kernel_study.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/kernel_study.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/best_kernel.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    params: [simulation]
    outs:
      - results/kernel_study.csv: *kept

  scoreboard:
    cmd: sh scripts/python -m trimtail.pipeline scoreboard
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/scoreboard.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/answers.py
      - src/trimtail/simulation/baselines.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/standings.py
      - src/trimtail/theory/hall.py
    params: [scoreboard, simulation.designs, simulation.n]
    outs:
      - results/scoreboard: *kept

  robustness:
    cmd: sh scripts/python -m trimtail.pipeline robustness
    deps:
      - results/settings_checked.txt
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
      - results/robustness: *kept

  backtest:
    cmd: sh scripts/python -m trimtail.pipeline backtest
    deps:
      - results/settings_checked.txt
      - results/settings/backtest.json
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/backtest.py
      - src/trimtail/project/public_claims.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/answers.py
      - src/trimtail/simulation/backtest.py
      - src/trimtail/simulation/baselines.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/simulation/standings.py
      - src/trimtail/theory/hall.py
    params: [scoreboard.sensitivity]
    outs:
      - results/backtest: *kept

  open_claims:
    cmd: sh scripts/python -m trimtail.pipeline open_claims
    deps:
      - results/settings_checked.txt
      - results/settings/open_claims.json
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/open_claims.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/open_claims.py
      - src/trimtail/theory/hall.py
    outs:
      - results/open_claims: *kept

  pot_study:
    cmd: sh scripts/python -m trimtail.pipeline pot_study
    deps:
      - results/settings_checked.txt
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/pot_study.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/simulation/pot_study.py
      - src/trimtail/theory/hall.py
    params: [simulation, synthetic_mtpl]
    outs:
      - results/pot_study.csv: *kept

  simulation_headlines:
    cmd: sh scripts/python -m trimtail.pipeline headlines simulation
    deps:
      - results/settings_checked.txt
      - results/simulation
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/headlines.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    outs:
      - results/headlines/simulation.json: *kept
      - results/headlines/adaptive.csv: *kept
      - results/headlines/burr_heavy.csv: *kept
      - results/headlines/frechet_heavy.csv: *kept
      - results/headlines/loggamma_heavy.csv: *kept

  scoreboard_headlines:
    cmd: sh scripts/python -m trimtail.pipeline headlines scoreboard
    deps:
      - results/settings_checked.txt
      - results/scoreboard
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/headlines.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    outs:
      - results/headlines/scoreboard.json: *kept

  case_headlines:
    cmd: sh scripts/python -m trimtail.pipeline case_headlines
    deps:
      - results/settings_checked.txt
      - ${case_study.file}
      - results/claims_checked.json
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/pipeline/case_headlines.py
      - src/trimtail/pipeline/headlines.py
      - src/trimtail/project/case_study.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [case_study]
    outs:
      - results/headlines/case.json: *kept
      - results/headlines/case_paths.csv: *kept

  primer:
    cmd: sh scripts/python -m trimtail.pipeline notebook 00_primer
    deps:
      - results/settings_checked.txt
      - notebooks/00_primer.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_00.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/primer.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory/hall.py
    params: [example]
    outs:
      - notebooks/00_primer.ipynb: *kept
      - figures/00_primer: *kept
      - tables/00_primer: *kept

  overview:
    cmd: sh scripts/python -m trimtail.pipeline notebook 01_overview
    deps:
      - results/settings_checked.txt
      - notebooks/01_overview.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_01.py
      - src/trimtail/inference
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    params: [example]
    outs:
      - notebooks/01_overview.ipynb: *kept
      - figures/01_overview: *kept

  estimators:
    cmd: sh scripts/python -m trimtail.pipeline notebook 02_estimators
    deps:
      - results/settings_checked.txt
      - notebooks/02_estimators.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_02.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/rule_on_one_sample.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    params: [example]
    outs:
      - notebooks/02_estimators.ipynb: *kept
      - figures/02_estimators: *kept
      - tables/02_estimators: *kept

  kernels:
    cmd: sh scripts/python -m trimtail.pipeline notebook 03_kernels
    deps:
      - results/settings_checked.txt
      - notebooks/03_kernels.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_03.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/closed_forms.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/pareto.py
    params: [theory]
    outs:
      - notebooks/03_kernels.ipynb: *kept
      - figures/03_kernels: *kept
      - tables/03_kernels: *kept

  asymptotics:
    cmd: sh scripts/python -m trimtail.pipeline notebook 04_asymptotics
    deps:
      - results/settings_checked.txt
      - notebooks/04_asymptotics.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_04.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/expansion.py
      - src/trimtail/notebook/evidence/hall_class.py
      - src/trimtail/notebook/evidence/limit_laws.py
      - src/trimtail/notebook/evidence/mean_squared_error.py
      - src/trimtail/notebook/names.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/normal.py
      - src/trimtail/plots/style.py
      - src/trimtail/plots/tidy.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/limits.py
      - src/trimtail/theory/pareto.py
      - src/trimtail/theory/symbolic.py
    params: [theory]
    outs:
      - notebooks/04_asymptotics.ipynb: *kept
      - figures/04_asymptotics: *kept
      - tables/04_asymptotics: *kept

  threshold:
    cmd: sh scripts/python -m trimtail.pipeline notebook 05_threshold
    deps:
      - results/settings_checked.txt
      - results/kernel_study.csv
      - notebooks/05_threshold.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_05.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/flatness_theory.py
      - src/trimtail/notebook/evidence/kernel_contest.py
      - src/trimtail/notebook/evidence/rule_variants.py
      - src/trimtail/notebook/names.py
      - src/trimtail/notebook/page.py
      - src/trimtail/notebook/verdicts.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/kernel_study.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/best_kernel.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
      - src/trimtail/theory/pareto.py
    params: [simulation, theory]
    outs:
      - notebooks/05_threshold.ipynb: *kept
      - figures/05_threshold: *kept
      - tables/05_threshold: *kept

  simulation:
    cmd: sh scripts/python -m trimtail.pipeline notebook 06_simulation
    deps:
      - results/settings_checked.txt
      - results/simulation
      - notebooks/06_simulation.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_06.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/study_conclusions.py
      - src/trimtail/notebook/names.py
      - src/trimtail/notebook/page.py
      - src/trimtail/notebook/verdicts.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/study.py
      - src/trimtail/plots/style.py
      - src/trimtail/plots/tidy.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/study.py
      - src/trimtail/simulation/verdicts.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    params: [simulation]
    outs:
      - notebooks/06_simulation.ipynb: *kept
      - figures/06_simulation: *kept
      - tables/06_simulation: *kept

  case_study:
    cmd: sh scripts/python -m trimtail.pipeline notebook 07_case_study
    deps:
      - results/settings_checked.txt
      - ${case_study.file}
      - results/claims_checked.json
      - notebooks/07_case_study.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_07.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/standard.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/case_study.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/theory/hall.py
    params: [case_study, synthetic_mtpl]
    outs:
      - notebooks/07_case_study.ipynb: *kept
      - figures/07_case_study: *kept
      - tables/07_case_study: *kept

  paper:
    cmd: sh scripts/python -m trimtail.pipeline notebook paper
    deps:
      - results/settings_checked.txt
      - ${case_study.file}
      - results/simulation
      - figures/06_simulation
      - figures/07_case_study
      - tables/07_case_study
      - notebooks/paper.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/article.py
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/notebook/verdicts.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/case_study.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/simulation/study.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/optimal_k.py
    params: [case_study, simulation, synthetic_mtpl]
    outs:
      - notebooks/paper.ipynb: *kept

  real_data:
    cmd: sh scripts/python -m trimtail.pipeline notebook 08_real_data
    deps:
      - results/settings_checked.txt
      - data/public/danish.csv
      - data/public/aids_men.csv
      - notebooks/08_real_data.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_08.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/public_files.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory/hall.py
    params: [real_data]
    outs:
      - notebooks/08_real_data.ipynb: *kept
      - figures/08_real_data: *kept
      - tables/08_real_data: *kept

  extensions:
    cmd: sh scripts/python -m trimtail.pipeline notebook 09_extensions
    deps:
      - results/settings_checked.txt
      - results/settings/backtest.json
      - results/scoreboard
      - results/backtest
      - results/robustness
      - notebooks/09_extensions.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_09.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/outliers_and_experts.py
      - src/trimtail/notebook/evidence/spliced_accuracy.py
      - src/trimtail/notebook/evidence/spliced_limits.py
      - src/trimtail/notebook/page.py
      - src/trimtail/notebook/verdicts.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/scoreboard.py
      - src/trimtail/plots/standard.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/public_claims.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/answers.py
      - src/trimtail/simulation/backtest.py
      - src/trimtail/simulation/baselines.py
      - src/trimtail/simulation/competitors.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/robustness.py
      - src/trimtail/simulation/scoreboard.py
      - src/trimtail/theory/hall.py
    params: [example, robustness, scoreboard, simulation]
    outs:
      - notebooks/09_extensions.ipynb: *kept
      - figures/09_extensions: *kept
      - tables/09_extensions: *kept

  explorer:
    cmd: sh scripts/python -m trimtail.pipeline notebook 10_explorer
    deps:
      - results/settings_checked.txt
      - notebooks/10_explorer.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/explorer.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/dashboards.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/theory/hall.py
    params: [explorer]
    outs:
      - notebooks/10_explorer.ipynb: *kept
      - figures/10_explorer: *kept

  differences:
    cmd: sh scripts/python -m trimtail.pipeline notebook 11_differences
    deps:
      - results/settings_checked.txt
      - notebooks/11_differences.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/top.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/limits.py
      - src/trimtail/theory/optimal_k.py
      - src/trimtail/theory/pareto.py
      - src/trimtail/theory/symbolic.py
    params: [simulation, theory]
    outs:
      - notebooks/11_differences.ipynb: *kept
      - tables/11_differences: *kept

  solutions:
    cmd: sh scripts/python -m trimtail.pipeline notebook 12_solutions
    deps:
      - results/settings_checked.txt
      - results/simulation
      - data/public/danish.csv
      - notebooks/12_solutions.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/explorer.py
      - src/trimtail/notebook/names.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/dashboards.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/public_claims.py
      - src/trimtail/project/public_files.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/theory/amse.py
      - src/trimtail/theory/hall.py
      - src/trimtail/theory/pareto.py
    params: [example, explorer, scoreboard, simulation, theory]
    outs:
      - notebooks/12_solutions.ipynb: *kept
      - tables/12_solutions: *kept

  dependent_censoring:
    cmd: sh scripts/python -m trimtail.pipeline notebook 13_open_claims
    deps:
      - results/settings_checked.txt
      - results/settings/open_claims.json
      - results/open_claims
      - notebooks/13_open_claims.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/claims
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_13.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/censoring_trials.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/loss_runs.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/open_claims.py
      - src/trimtail/theory/hall.py
    outs:
      - notebooks/13_open_claims.ipynb: *kept
      - figures/13_open_claims: *kept
      - tables/13_open_claims: *kept

  peaks_over_threshold:
    cmd: sh scripts/python -m trimtail.pipeline notebook 14_peaks_over_threshold
    deps:
      - results/settings_checked.txt
      - results/pot_study.csv
      - notebooks/14_peaks_over_threshold.py
      - src/trimtail/__init__.py
      - src/trimtail/_exports.py
      - src/trimtail/core
      - src/trimtail/estimators
      - src/trimtail/exercises/__init__.py
      - src/trimtail/exercises/marking.py
      - src/trimtail/exercises/notebook_14.py
      - src/trimtail/inference
      - src/trimtail/notebook/checks.py
      - src/trimtail/notebook/evidence/likelihood_fits.py
      - src/trimtail/notebook/page.py
      - src/trimtail/pipeline/cell_warnings.py
      - src/trimtail/pipeline/edits.py
      - src/trimtail/pipeline/notebook.py
      - src/trimtail/pipeline/outputs.py
      - src/trimtail/plots/claims.py
      - src/trimtail/plots/curves.py
      - src/trimtail/plots/fit.py
      - src/trimtail/plots/standard.py
      - src/trimtail/plots/style.py
      - src/trimtail/project/public_claims.py
      - src/trimtail/project/recorded_settings.py
      - src/trimtail/project/settings.py
      - src/trimtail/project/tables.py
      - src/trimtail/simulation/designs.py
      - src/trimtail/simulation/laws.py
      - src/trimtail/simulation/loss_runs.py
      - src/trimtail/simulation/montecarlo.py
      - src/trimtail/simulation/portfolio.py
      - src/trimtail/simulation/pot_study.py
      - src/trimtail/theory/hall.py
    params: [simulation, synthetic_mtpl]
    outs:
      - notebooks/14_peaks_over_threshold.ipynb: *kept
      - figures/14_peaks_over_threshold: *kept
      - tables/14_peaks_over_threshold: *kept

metrics:
  - results/headlines/simulation.json
  - results/headlines/scoreboard.json
  - results/headlines/case.json

plots:
  - results/headlines/adaptive.csv:
      template: bar_horizontal
      title: "Simulated: K2 at the rule's k"
      x: rmse
      y: design
      x_label: RMSE
  - results/headlines/burr_heavy.csv:
      title: "Simulated: Burr, heavy censoring"
      x: k
      y: [K0, K1, K2, Worms]
      y_label: RMSE
  - results/headlines/frechet_heavy.csv:
      title: "Simulated: Fréchet, heavy censoring"
      x: k
      y: [K0, K1, K2, Worms]
      y_label: RMSE
  - results/headlines/loggamma_heavy.csv:
      title: "Simulated: log-gamma, heavy censoring"
      x: k
      y: [K0, K1, K2, Worms]
      y_label: RMSE
  - results/headlines/case_paths.csv:
      title: "The case study, by default on synthetic claims"
      x: k
      y: [K0, K1, K2, Worms]
      y_label: estimate of ξ
