"""Amounts in the money of one date."""

from contextlib import nullcontext

import pandas as pd
import pytest
from loss_runs import RUN, days, load, table


@pytest.mark.parametrize(
    ("stray", "is_refused"), [("1985-01-01", True), ("1998-05-05", False), ("2012-02-03", True)]
)
def test_inflation_refuses_a_date_that_would_distort_the_amounts(stray, is_refused):
    rows = RUN.assign(date=RUN.date.mask(RUN.index == 50, stray))
    with pytest.raises(ValueError, match=f"{stray}.*distort") if is_refused else nullcontext():
        claims = load(rows, date="date", inflation=0.03)
        assert [warning.code for warning in claims.warnings] == ["stray_date"]


def test_inflation_by_rate_and_by_index(tmp_path):
    rows = table("paid,date / 100,2002-12-31 / 100,2005-12-31 / 100,2006-12-31")
    given = {"date": "date", "valuation_date": "2006-12-31", "status": False}
    for rate in (0.05, "0.05", "5%"):
        assert load(rows, inflation=rate, **given).amounts == pytest.approx(
            [121.55, 105, 100], abs=0.01
        )
    index = {2002: 1.0, 2005: 1.125, 2006: 1.575}
    (tmp_path / "index.csv").write_text("year,index\n2002,1.000\n2005,1.125\n2006,1.575\n")
    frame = pd.DataFrame({"cpi": index.values(), "year": index.keys()})
    for levels in (index, pd.Series(index), frame, tmp_path / "index.csv"):
        assert load(rows, inflation=levels, **given).amounts == pytest.approx([157.5, 140, 100])


def test_each_dated_payment_is_indexed_from_its_own_date():
    rows = table("id,paid,date / a,10,2004 / a,10,2005 / b,7,2005 / c,9,2004")
    claims = load(rows, id="id", payments=True, date="date", inflation={2004: 1, 2005: 2})
    assert (claims.amounts.tolist(), days(claims.dates)[0]) == ([30, 7, 18], "2004-01-01")


def test_ultimates_are_indexed_like_the_amounts():
    rows = table("paid,final,date / 10,30,2004 / 7,8,2005 / 9,9,2004")
    claims = load(rows, value="paid", ultimate="final", date="date", inflation={2004: 1, 2005: 2})
    assert claims.ultimates.tolist() == [60, 8, 18]


def inflated(inflation, dates="2004-02-10 2004-05-20 2004-12-31", **options):
    rows = pd.DataFrame({"paid": 100.0, "date": dates.split()})
    return load(rows, date="date", status=False, inflation=inflation, **options).amounts


@pytest.mark.parametrize(
    "periods",
    [
        "2004Q1 2004Q2 2004Q3 2004Q4",
        "2004-01-01 2004-04-01 2004-07-01 2004-10-01",
        "2004-03-31 2004-06-30 2004-09-30 2004-12-31",
    ],
)
def test_an_index_may_name_its_quarters_by_their_first_or_last_day(periods):
    index = list(zip(periods.split(), [100, 125, 160, 200], strict=True))
    for rows in (index, index[::-1]):
        assert inflated(rows) == pytest.approx([200, 160, 100])


def test_a_period_is_indexed_from_the_middle_of_what_has_passed_of_it():
    amounts = inflated("10%", "2003 2003 2004", valuation_date="2004-07-01")
    assert amounts == pytest.approx([110, 110, 100 * 1.1**0.25], rel=2e-4)


@pytest.mark.parametrize(
    ("inflation", "message"),
    [
        (1, "For 5% give 0.05"),
        (-0.5, "yearly rate"),
        (True, "yearly rate"),
        ({2003: 100, 2005: 110}, "no index for '?2004'?\\."),
        ({2005: 100, 2006: 110}, "no index for '?2004'?\\."),
        ({"2004Q1": 100, "2004Q4": 110}, "no index for '?2004-05'?\\."),
        ({2004: 0, 2005: 110}, "positive index"),
        ({2004: 0.02, 2005: 0.03}, "look like yearly rates"),
        ([(2003, 90), (2004, 100), (2004, 101)], "index 2: this period has two rows"),
        (pd.DataFrame({"year": [2004], "a": [1], "b": [2]}), "Give two columns"),
    ],
)
def test_an_inflation_that_cannot_be_meant_is_refused(inflation, message):
    with pytest.raises(ValueError, match=message):
        inflated(inflation)
