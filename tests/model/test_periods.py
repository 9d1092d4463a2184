from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall.model.periods import MAX_DAYS, Period


@given(st.dates(max_value=date.max - timedelta(MAX_DAYS)), st.integers(1, MAX_DAYS))
def test_a_period_holds_both_its_ends_and_reads_back_from_its_text(first, length):
    period = Period(first, first + timedelta(length - 1))
    assert Period.parse(str(period)) == period
    assert len(period) == len(set(period.days)) == length
    assert (period.days[0], period.days[-1]) == (period.first, period.last)
    assert all(day in period for day in period.days)
    assert period.last + timedelta(1) not in period


def test_a_range_of_one_day_is_that_day():
    assert str(Period.parse("2026-04-01..2026-04-01")) == "2026-04-01"


def test_a_range_counts_the_leap_day_and_may_end_with_the_calendar():
    assert len(Period.parse("2028-02-28..2028-03-01")) == 3
    assert Period.parse("9999-12-30..9999-12-31").days[-1] == date.max


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "'' is no day"),
        ("2026-02-30", "'2026-02-30' is no day"),
        ("20260401", "'20260401' is no day"),
        ("2026-W14-3", "'2026-W14-3' is no day"),
        ("2026-04-01..2026-4-7", "'2026-4-7' is no day"),
        ("2026-04-01..2026-04-02..2026-04-03", "is no day"),
        ("2026-04-01..", "the range 2026-04-01.. needs a first and a last day"),
        ("..2026-04-01", "the range ..2026-04-01 needs a first and a last day"),
        ("2026-04-02..2026-04-01", "ends before it begins"),
        ("2026-01-01..2028-01-02", "longer than 731 days"),
    ],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        Period.parse(text)
