"""A fit as of an earlier day, beside what its synthetic claims have cost since."""

import numpy as np
import pandas as pd
import pytest
from loss_runs import DATES, dated_run

import trimtail as tt


def summary_of(table, levels, **options):
    fit = tt.fit_tail(tt.read_claims(table, value="paid", as_of="2016", **DATES, **options))
    return fit, fit.summary(levels, layers=[(3000, 5000)])


def test_the_outcome_is_what_the_claims_known_then_have_cost():
    table = dated_run()
    known = table[table.reported <= pd.Timestamp("2016-12-31")]
    fit, summary = summary_of(table, [0.99])
    count, quantile, layer = summary.outcomes
    assert (count.prediction.estimate, count.actual) == (len(known), len(known))
    assert quantile.prediction.estimate == pytest.approx(fit.quantile(0.99))
    assert quantile.actual == np.quantile(known.paid, 0.99, method="inverted_cdf")
    assert layer.actual == pytest.approx((known.paid - 3000).clip(0, 5000).sum())
    assert layer.prediction.estimate == pytest.approx(len(known) * fit.layer_loss(3000, 5000))
    assert "so far" in str(summary)


@pytest.mark.parametrize("still_open", [0, 2])
def test_a_level_on_a_step_takes_the_lower_amount_and_open_claims_are_named(still_open):
    table = dated_run().dropna().query("reported < '2016'")[:1000].copy()
    table.loc[table.index[:still_open], "closed_on"] = pd.NaT
    summary = summary_of(table, [0.9, 0.99])[1]
    assert [x.actual for x in summary.outcomes[1:3]] == np.sort(table.paid)[[899, 989]].tolist()
    expected = "2 are still open" if still_open else "All of them have closed"
    assert expected in summary.facts["Since then"]


def test_claims_that_a_reporting_limit_hid_count_in_the_outcome():
    whole = dated_run(6000).dropna().query("reported <= '2016-12-31'")
    table = whole.assign(entry=np.resize([1000.0, 1500], len(whole))).query("paid >= entry")
    count = summary_of(table, [0.99], reporting_limit="entry")[1].outcomes[0]
    assert len(table) < 0.8 * len(whole) and count.actual == pytest.approx(len(whole), rel=0.05)
