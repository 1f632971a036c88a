"""When a schedule is due. Each date is counted from the first, so the 31st comes back after a short month."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import count
from zoneinfo import ZoneInfo

# Days and months between one due time and the next.
FREQUENCIES = {"daily": (1, 0), "weekly": (7, 0), "monthly": (0, 1), "quarterly": (0, 3), "yearly": (0, 12)}


def add_months(day: date, months: int) -> date:
    """
    >>> add_months(date(2024, 1, 31), 1), add_months(date(2024, 1, 31), -2)
    (datetime.date(2024, 2, 29), datetime.date(2023, 11, 30))
    """
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return day.replace(year=year, month=month + 1, day=min(day.day, calendar.monthrange(year, month + 1)[1]))


@dataclass(frozen=True)
class Recurrence:
    frequency: str
    first_date: date
    at: time
    time_zone: str

    def occurrence(self, number: int) -> datetime:
        """A time that the clocks skip falls an hour later; one that they repeat counts the first time only."""
        days, months = FREQUENCIES[self.frequency]
        day = add_months(self.first_date, number * months) + timedelta(days=number * days)
        return datetime.combine(day, self.at, ZoneInfo(self.time_zone)).astimezone(UTC)

    def after(self, moment: datetime) -> Iterator[datetime]:
        days, months = FREQUENCIES[self.frequency]
        surely_past = max(0, (moment.date() - self.first_date).days // (days + 31 * months) - 2)
        return (due for due in map(self.occurrence, count(surely_past)) if due > moment)

    def __str__(self) -> str:
        day = self.first_date
        which = f"day {day.day}{' (or the last)' if day.day > 28 else ''}"
        months = ", ".join(calendar.month_abbr[month] for month in range((day.month - 1) % 3 + 1, 13, 3))
        when = {
            "daily": "Every day",
            "weekly": f"Every {day:%A}",
            "monthly": f"Every month, on {which}",
            "quarterly": f"Every quarter, on {which} of {months}",
            "yearly": f"Every year, on {day.day} {day:%B}",
        }[self.frequency]
        return f"{when}, at {self.at:%H:%M} ({self.time_zone})"
