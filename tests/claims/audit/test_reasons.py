"""Why a column is unused, on either side of each rule that decides it."""

import numpy as np
import pandas as pd
import pytest
from loss_runs import BARE, CLOSING, OPEN, RUN, codes, cycle, load

TWO = RUN[["paid", "status"]]
ROW = np.arange(len(RUN))
#: The first closed claims, from which a case takes as many as it needs.
NTH_CLOSED = np.where(OPEN, np.inf, np.cumsum(~OPEN))


def reason(table, **options):
    name = table.columns[-1]
    return load(table, **{"value": table.columns[0]} | options).roles[name].removeprefix("unused: ")


def at_cap(count):
    return TWO.assign(paid=np.where(count >= NTH_CLOSED, 1e6, RUN.paid), tak=cycle(1e6))


def bands(counts, step=5000):
    sizes = np.arange(1, len(counts) + 1) * step
    return pd.DataFrame({"paid": sizes, "status": "closed", "Stück": counts})


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (TWO.assign(ccy=cycle("EUR", "€")), {}, "currencies, where the amounts are all in one"),
        (TWO.assign(ccy=cycle("EUR", "USD")), {}, "several currencies"),
        (TWO.rename(columns={"paid": "paid_eur"}).assign(ccy=cycle("EUR", "USD")), {}, "currencies, where the amounts are all in one"),
        (TWO.rename(columns={"paid": "paid_converted"}).assign(ccy=cycle("EUR", "USD")), {}, "currencies, where the amounts are all in one"),
        (TWO.assign(unit=cycle("EUR", "USD", "GBP", "a")), {}, "several currencies"),
        (TWO.assign(unit=cycle("EUR", "USD", "a")), {}, "text that describes the claim"),
        (TWO.assign(threshold=4000), {}, "a reporting limit that changes nothing"),
        (TWO.assign(date=RUN.date, threshold=4000), {"date": "date", "inflation": 0.03}, "may be the reporting limit"),
        (TWO.assign(threshold=cycle(4000, 5000)), {"reporting_limit": 4000}, "a reporting limit that changes nothing"),
        (TWO.assign(report_limit=cycle(4000, 5000)), {}, "may be the reporting limit"),
        (TWO.assign(threshold=cycle(8000, 9000)), {}, "no reporting limit, since many claims lie below it"),
        (TWO.assign(deductible=0), {}, "a deductible that changes nothing"),
        (TWO.assign(deductible=500), {"deductible": 500}, "another deductible"),
        (TWO.assign(deductible=cycle("500", "5%")), {}, "may be the deductible"),
        (TWO.assign(deductible=cycle("yes", "no")), {}, "text that describes the claim"),
        (TWO.rename(columns={"paid": "ground_up_loss"}).assign(deductible=500), {}, "a deductible that changes nothing"),
        (TWO.assign(limit=1e6), {"policy_limit": 1e6}, "another limit"),
        (TWO.assign(limit=cycle("1000000", "unlimited")), {}, "limits that no closed claim reaches"),
        (TWO.assign(limit=np.where(OPEN, RUN.paid, 1e6)), {}, "limits that no closed claim reaches"),
        (TWO.assign(limit=np.where(NTH_CLOSED == 1, RUN.paid, 1e6)), {}, "may be the policy limit"),
        (TWO.assign(limit=RUN.paid + 500), {}, "limits that no closed claim reaches"),
        (TWO.assign(limit=RUN.paid + 500), {"deductible": 500}, "may be the policy limit"),
        (TWO.assign(limit=RUN.paid + 500), {"deductible": 500, "ground_up": True}, "limits that no closed claim reaches"),
        (TWO.assign(excess=500, limit=RUN.paid + 500), {}, "may be the policy limit"),
        (TWO.assign(xs=500, limit=RUN.paid + 500), {"deductible": "xs"}, "may be the policy limit"),
        (TWO.assign(limit=cycle("1m", "2m")), {}, "may be the policy limit"),
        (at_cap(2), {}, "other numbers"),
        (at_cap(3), {}, "may be the policy limit"),
        (at_cap(60), {}, "may be the policy limit"),
        (at_cap(61), {}, "other numbers"),
        (at_cap(3).assign(tak=np.where(NTH_CLOSED == 4, 0, 1e6)), {}, "may be the policy limit"),
        (at_cap(3).assign(tak=np.where(NTH_CLOSED == 4, 100, 1e6)), {}, "other numbers"),
        (TWO.assign(reserve=(NTH_CLOSED == 1) * 0.5), {}, "reserves on claims taken as closed"),
        (TWO.assign(initial_reserve=700.0), {}, "reserves, which are estimates and no bounds"),
        (TWO.assign(**{"O/S": 700.0}), {}, "reserves on claims taken as closed"),
        (BARE[["paid"]].assign(reserve=700.0), {"status": False}, "reserves on claims taken as closed"),
        (pd.DataFrame({"incurred": RUN.paid, "reserve": 700.0}), {"status": False}, "reserves, which are estimates and no bounds"),
        (TWO.assign(lower_bound=RUN.paid - 500), {}, "a second bound on the amount"),
        (TWO.assign(lower_bound=RUN.paid + 500), {}, "other numbers"),
        (TWO.assign(upper_bound=RUN.paid), {}, "other numbers"),
        (TWO.assign(upper_bound=np.where(ROW < 60, 0, RUN.paid + 0.5)), {}, "a second bound on the amount"),
        (TWO.assign(upper_bound=RUN.paid + np.where(ROW < 6, -500, 500)), {}, "a second bound on the amount"),
        (TWO.assign(upper_bound=RUN.paid + np.where(ROW < 7, -500, 500)), {}, "other numbers"),
        (TWO.assign(claim_count=1), {}, "a count that is 1 in every row"),
        (TWO.assign(claim_count=cycle(0, 1, 2)), {}, "may count the claims of a row"),
        (TWO.assign(claim_count=cycle(-1, 1, 2)), {}, "other numbers"),
        (TWO.assign(n=cycle(1, 2, 3)), {}, "may count the claims of a row"),
        (bands([10, 9, 8, 7, 5]), {}, "may count the claims of a row"),
        (bands([10, 9, 8, 5]), {}, "other numbers"),
        (bands([10, 9, 8, 7, 6]), {}, "other numbers"),
        (bands([9, 9, 8, 7, 5]), {}, "other numbers"),
        (bands([10, 9, 8, 7.5, 5]), {}, "other numbers"),
        (bands([9, 5, 10, 7, 8]), {}, "other numbers"),
        (bands([10, 9, 8, 7, 5], step=5001), {}, "other numbers"),
        (bands(np.arange(200, 0, -1), step=50), {}, "may count the claims of a row"),
        (bands(np.arange(201, 0, -1), step=50), {}, "other numbers"),
        (TWO.assign(key=ROW, claim_id=ROW // 2), {"id": "key"}, "another identifier"),
        (TWO.assign(claim_id=ROW, ref=ROW // 2), {}, "another identifier"),
        (TWO.assign(ref=ROW // 2), {}, "an identifier that repeats"),
        (TWO.assign(claim_id=ROW % 11), {}, "an identifier that repeats"),
        (TWO.assign(claim_id=ROW % 10), {}, "other numbers"),
        (TWO.assign(claim=[f"c{x}" for x in ROW % 20]), {}, "an identifier that repeats"),
        (TWO.assign(claim=[f"c{x}" for x in ROW % 19]), {}, "text that describes the claim"),
        (TWO.assign(Akte=3000 + ROW % 60), {}, "an identifier that repeats"),
        (TWO.assign(Akte=2000 + ROW % 60), {}, "other numbers"),
        (TWO.assign(Akte=300 + ROW % 60), {}, "other numbers"),
        (TWO.assign(Akte=9970 + ROW % 60), {}, "other numbers"),
        (TWO.assign(policy=3000 + ROW % 60), {}, "other numbers"),
        (TWO.assign(line="motor", Akte=3000 + ROW % 60), {}, "other numbers"),
        (TWO.assign(closed_on=CLOSING), {}, "closing dates, which --closing-date would use"),
        (TWO.assign(closed_on=CLOSING[::-1]), {"status": "status"}, "closing dates, which --closing-date would use"),
        (TWO.assign(as_of="2008-12-31"), {}, "valuation dates, which --valuation-date would use"),
        (TWO.assign(Stat=np.where(OPEN, "O", "C")), {}, "agrees with the status"),
        (TWO.assign(Stat="C"), {}, "the same in every row"),
        (TWO.assign(Stat=cycle("O", "C")), {"status": "status"}, "another status"),
        (TWO.assign(when=RUN.date), {}, "dates that no option names"),
        (TWO.assign(when=RUN.date.str.replace("-", "").astype(int)), {}, "dates that no option names"),
        (TWO.assign(year=cycle(2001, 2002)), {}, "dates that no option names"),
        (TWO.assign(model=cycle(2001, 2002)), {}, "other numbers"),
        (TWO.assign(x=cycle("7", "7", "a")), {}, "other numbers"),
        (TWO.assign(x=cycle("7", "a")), {}, "text that describes the claim"),
    ],
)  # fmt: skip
def test_the_reason(table, options, expected):
    assert reason(table, **options) == expected


def test_from_the_ground_up_only_deductibles_that_hide_claims_matter():
    for deductible, expected in ((9000, set()), (500, {"deductible"})):
        table = TWO.assign(deductible=deductible)
        assert codes(load(table, value="paid", ground_up=True)) == expected


@pytest.mark.parametrize(
    ("others", "warns"),
    [
        ({"paid": RUN.paid - 700 * OPEN}, True),
        ({"paid": RUN.paid - 700}, False),
        ({"paid": RUN.paid}, False),
        ({"paid": RUN.paid + 700 * OPEN}, False),
        ({"cost": RUN.paid - 700 * OPEN}, False),
        ({"cost": RUN.paid - 701 * OPEN, "reserve": 700.0 * OPEN}, True),
        ({"cost": RUN.paid - 702 * OPEN, "reserve": 700.0 * OPEN}, False),
        ({"cost": RUN.paid, "reserve": 0.0}, False),
    ],
)
def test_an_amount_that_includes_reserves_is_known_by_its_arithmetic(others, warns):
    table = pd.DataFrame({"amount": RUN.paid, "status": RUN.status} | others)
    assert ("not_lower_bound" in codes(load(table, value="amount"))) == warns


@pytest.mark.parametrize(("open_on_top", "is_suggested"), [(1, False), (2, True)])
def test_dates_are_suggested_once_a_tenth_of_the_largest_claims_is_open(open_on_top, is_suggested):
    rank = RUN.paid.rank(ascending=False)
    table = RUN.assign(status=np.where((rank <= open_on_top) | (rank > 12), "open", "closed"))
    assert any("dates in 'date'" in note for note in load(table).notes) == is_suggested
