import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

import trimtail as tt
from trimtail.estimators.kernels import K0, K1, K2
from trimtail.estimators.threshold import variance_constant
from trimtail.notebook import checks
from trimtail.simulation import laws
from trimtail.simulation.designs import Design
from trimtail.simulation.top import draw_top
from trimtail.theory import amse, closed_forms, limits, optimal_k, pareto

TRIANGLE = tt.Kernel(lambda u, p: 2 * (1 - u) / p)
HEAVY = Design(laws.burr(10, 2, 1), laws.burr(10, 3, 1), 200)


@pytest.mark.parametrize("kernel", [K0, K1, K2], ids=repr)
@pytest.mark.parametrize("p", [0.2, 0.5, 0.9])
def test_quadrature_equals_the_closed_forms(kernel, p):
    u = np.array([1e-9, 0.2, 0.9999])
    assert_allclose(
        kernel.spacing_limit(u, p), closed_forms.spacing_limits(u, p)[kernel.name], 1e-8
    )
    assert_allclose(
        amse.bias_integral(kernel, p, -0.6), closed_forms.bias_integrals(p, -0.6)[kernel.name]
    )


def test_a_users_kernel_has_its_bias_integral():
    # Frullani's integral, four times.
    assert amse.bias_integral(TRIANGLE, 0.5, -1) == pytest.approx(4 * math.log(4 / 3))


@pytest.mark.parametrize(
    "law", [laws.burr(3, 2, 1.5), laws.frechet(0.4), laws.generalised_pareto(0.6, 2, 1)]
)
def test_hall_constants_describe_the_survival_function(law):
    hall, x = law.hall, 1e6 ** (1 / law.hall.beta)
    correction = law.distribution.sf(x) / (hall.c * x ** (-1 / hall.xi)) - 1
    assert correction == pytest.approx(hall.d * x**-hall.beta, rel=1e-4)


def test_kappa_in_its_three_cases():
    slow, fast = laws.burr(10, 2, 1), laws.burr(10, 3, 1)
    kappas = [Design(*pair, 200).tail.kappa for pair in [(slow, fast), (slow, slow), (fast, slow)]]
    assert_allclose(kappas, [-1 / fast.xi, 0, 1 / fast.xi])


def test_log_gamma_has_no_constants():
    with pytest.raises(ValueError, match="no second-order"):
        _ = Design(laws.log_gamma(1.5, 2), laws.frechet(1), 200).tail


def test_the_constants_of_k0():
    assert amse.variance_factor(K0, 35, 0.4) == pytest.approx(1 / (35 * 0.4**3))
    assert amse.discretisation(K0, 35, 0.4) == pytest.approx(0, abs=1e-14)
    assert amse.p_sensitivity(K0, 35, 0.4) == pytest.approx(-1 / 0.4**2)
    assert limits.light_limit_variance(K0, 0.4) == pytest.approx(0.4**-3)


def test_the_limit_variance_of_k2_exists_under_light_censoring_only():
    squares = quad(lambda u: closed_forms.spacing_limits(u, 0.8)["K2"] ** 2, 0, 1)[0]
    assert limits.light_limit_variance(K2, 0.8) == pytest.approx(0.2 / 0.8**3 + squares, rel=1e-6)
    with pytest.raises(ValueError, match="diverges"):
        limits.light_limit_variance(K2, 0.4)


def test_the_bias_of_worms_is_the_sum_of_its_expected_terms():
    mean = 0.4 * np.sum(pareto.expected_worms_weights(30, 0.4) / np.arange(1, 31))
    assert amse.worms_discretisation(30, 0.4) == pytest.approx(mean - 1)


def test_trajectory_noise_equals_its_matrix_form():
    k = 25
    weights = np.array(
        [
            [1 / max(b, j) / (1 + sum(1 / m for m in range(b + 1, k + 1))) for j in range(1, k + 1)]
            for b in range(1, k + 1)
        ]
    )
    assert pareto.trajectory_noise(k) == pytest.approx(k * weights.var(axis=0).sum())
    assert variance_constant() == pytest.approx(0.50272655, abs=5e-9)


def test_optimal_k_minimises_the_amse():
    ks = np.arange(2, 1500)
    for kernel, slack in ((K0, 1e-5), (TRIANGLE, 1e-3)):  # k v varies slowly, except for K0
        curve = amse.expansion(kernel, HEAVY.tail, 10**6, ks).amse
        best = round(optimal_k.kernel_optimal_k(kernel, HEAVY.tail, 10**6))
        assert curve[ks == best][0] <= (1 + slack) * curve.min()


def test_no_optimum_exists_where_the_bias_cancels():
    with pytest.raises(ValueError, match="vanishes"):
        optimal_k.kernel_optimal_k(K0, Design(HEAVY.censoring, HEAVY.claims, 200).tail, 200)


@pytest.mark.parametrize("seed", range(4))
def test_the_plug_in_rule_for_k0_is_the_papers(seed):
    sample = HEAVY.draw(np.random.default_rng(seed))
    assert optimal_k.plug_in_k(sample, K0) == tt.select_threshold(sample).k


def test_the_top_drawn_alone_has_the_law_of_a_samples_top():
    rng = np.random.default_rng(0)
    whole, top = HEAVY.draw_batch(rng, 3000), draw_top(HEAVY, rng, 3000, 50)
    for rank in (0, 50):
        assert stats.ks_2samp(whole.values[:, rank], top.values[:, rank]).pvalue > 1e-4
    assert stats.ttest_ind(whole.closed_share(50), top.closed_share(50)).pvalue > 1e-4


@pytest.mark.parametrize(
    ("check", "right", "wrong"),
    [
        (checks.check, ([True, True],), ([True, False],)),
        (checks.check, (True,), ([],)),
        (checks.check_equal, (1 + 1e-12, 1), (1 + 1e-6, 1)),
        (checks.check_equal, (0, 0), (np.nan, 1)),
        (checks.check_limit, ([1.1, 1.01, 1.001], 1), ([1.1, 1.01, 1.001], 0.98)),
        (checks.check_mean, (np.linspace(0, 1, 999), 0.51), (np.linspace(0, 1, 999), 0.55)),
    ],
)
def test_checks_can_fail(check, right, wrong):
    check("Right.", *right)
    with pytest.raises(AssertionError, match="Wrong"):
        check("Wrong.", *wrong)
