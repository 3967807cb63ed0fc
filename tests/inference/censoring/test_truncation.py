"""The ages of all claims, from a list of the closed ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from trimtail.inference.censoring.truncation import lynden_bell, share_beyond


def test_lynden_bell_is_the_literal_product():
    rng = np.random.default_rng(0)
    times, ages = rng.integers(0, 5, 900), rng.integers(0, 8, 900)
    times, ages = times[times <= ages], ages[times <= ages]
    hazards = [np.sum(ages == a) / np.sum((times <= a) & (a <= ages)) for a in range(8)]
    expected = [np.prod(1 - np.array(hazards[:a])) * hazards[a] for a in range(8)]
    assert_allclose(lynden_bell(times, ages, np.ones(ages.size), 8)[0], expected)


@pytest.mark.parametrize(("ages", "shortest"), [(400, 20), (120, 10)])
def test_the_recent_pace_goes_on_at_ages_too_young_for_a_closing(ages, shortest):
    listed = np.arange(shortest, ages)  # one claim of each age
    shares, goes_on = lynden_bell(
        np.full(listed.size, shortest), listed, np.ones(listed.size), ages
    )
    recent = min(60, int(np.ceil(listed.size / 4)))
    hazard = recent / np.sum(listed.size - np.arange(recent))
    assert goes_on and shares.sum() == pytest.approx(1)
    assert_allclose(shares[:shortest], hazard * (1 - hazard) ** np.arange(shortest))


@pytest.mark.parametrize(("pause", "goes_on"), [(4, True), (5, False)])
def test_reports_have_stopped_once_five_claims_are_missed(pause, goes_on):
    listed = pause + np.arange(400)  # one claim of each age, which closed at once
    shares, found = lynden_bell(np.zeros(400, int), listed, np.ones(400), pause + 400)
    assert (found, shares[0] > 0) == (goes_on, goes_on)


@pytest.mark.parametrize(
    ("settling", "later"),
    [
        (0.8 ** np.arange(9), 0.8**9 / 0.2),  # a geometric decline goes on exactly
        ([5.0, 1, 0], 0),
        ([5.0, 2, 2], 6),  # no decline, so a quarter is taken
        ([5.0, 0, 1], 3),
    ],
)
def test_the_decline_of_closings_goes_on(settling, later):
    assert share_beyond(np.array(settling)) == pytest.approx(later / (later + sum(settling)))
