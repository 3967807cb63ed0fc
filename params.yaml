# Every setting of every study. After a change, `dvc repro` reruns the stages that use it.
# A law is [name, parameters...]; src/trimtail/simulation/laws.py defines them.

workers: 2  # processes for the simulations; the results do not depend on it

example:  # the one sample of the first two notebooks
  seed: 1
  n: 1000
  claims: [burr, 10, 2, 1]
  censoring: [burr, 10, 2, 1]

theory:  # the checks in notebooks 3, 4, 5 and 11
  seed: 4
  replications: 2000
  pareto: {claims: [pareto, 0.5], censoring: [pareto, 0.75], n: 400}
  hall:  # beta of the claims below, equal to and above beta_c of the censoring
    Burr, below: {claims: [burr, 10, 2, 2], censoring: [burr, 10, 4, 0.25]}
    Burr, equal: {claims: [burr, 10, 2, 2], censoring: [burr, 40, 2, 0.5]}
    Burr, above: {claims: [burr, 10, 4, 1], censoring: [burr, 10, 2, 0.5]}
    Fréchet, below: {claims: [frechet, 0.5], censoring: [frechet, 0.25]}
    Fréchet, equal: {claims: [frechet, 0.25], censoring: [frechet, 0.25]}
    Fréchet, above: {claims: [frechet, 0.25], censoring: [frechet, 0.5]}
  sizes: [200, 20000, 2000000]  # where the AMSE is compared with simulation
  limit_k: 2000  # where the limit laws are

simulation:
  seed: 2
  n: 200
  replications: 2000  # the paper has 200
  level: 0.995  # of the quantile; the paper gives none
  quantile_forms_k: 35  # where the two quantile formulas are compared
  tolerance: 1.25  # "comparable", "close" and "little" mean within this factor
  rho: {burr: -1.0, frechet: -1.5, loggamma: -0.5}  # in the threshold rule, as in the paper
  designs:  # printed_k is the theoretical k that the paper prints
    burr_heavy: {claims: [burr, 10, 2, 1], censoring: [burr, 10, 3, 1]}
    burr_light: {claims: [burr, 10, 3, 1], censoring: [burr, 10, 2, 1], printed_k: 34}
    burr_equal: {claims: [burr, 10, 2, 1], censoring: [burr, 10, 2, 1], printed_k: 34}
    frechet_heavy: {claims: [frechet, 0.5], censoring: [frechet, 0.25]}
    frechet_light: {claims: [frechet, 0.25], censoring: [frechet, 0.5], printed_k: 30}
    frechet_equal: {claims: [frechet, 0.25], censoring: [frechet, 0.25], printed_k: 15}
    loggamma_heavy: {claims: [log_gamma, 1.5, 2], censoring: [log_gamma, 1.5, 4]}
    loggamma_light: {claims: [log_gamma, 1.5, 4], censoring: [log_gamma, 1.5, 2]}
    loggamma_equal: {claims: [log_gamma, 1.5, 4], censoring: [log_gamma, 1.5, 4]}

synthetic_mtpl:  # the model is in data/README.md
  seed: 3
  claims: 837
  first_year: 1995
  last_year: 2010
  open_share: 0.6
  reporting_limit: 100000
  xi: 0.5
  scale: 100000
  censoring_xi: 0.5
  reserve_ratio: 0.8
  reserve_noise: 0.3

case_study:  # to use your own claims, set the file and its columns
  file: data/synthetic_mtpl.csv
  value: paid
  status: status  # false if every claim is closed
  censored: open  # the status that means "only a lower bound"
  ultimate: ultimate  # optional: null if there is none
  date: date  # optional: null if there is none
  rho: -1.0
  level: 0.995
