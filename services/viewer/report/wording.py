"""Numbers and dates as the viewer writes them, whatever the locale."""

from datetime import date

from ...model.periods import Period


def number(value: float | None) -> str:
    """Three digits, or all that stand before the point."""
    if value is None:
        return "–"
    if isinstance(value, int) or value >= 100:
        return f"{value:,.0f}"
    return f"{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")


def day_name(day: date) -> str:
    weekday, month, *_ = day.ctime().split()  # always in English
    return f"{weekday} {day.day} {month} {day.year}"


def period_name(period: Period) -> str:
    return " – ".join(map(day_name, dict.fromkeys((period.first, period.last))))
