from datetime import UTC, date, datetime, time, timedelta
from itertools import islice, pairwise
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from assessments.kit.recurrence import FREQUENCIES, Recurrence
from assessments.models import Reassessment, Schedule
from assessments.reassessments import starting
from assessments.schedules import firing
from tests.support.pages import submit, text_of

MONTHLY = {"frequency": "monthly", "first_date": "2090-01-31", "at": "06:00", "time_zone": "Europe/Oslo"}
ZONES = ["UTC", "Europe/Oslo", "America/St_Johns", "Australia/Lord_Howe", "Pacific/Kiritimati", "America/Santiago"]


def dates(frequency, first, at="06:00", zone="Europe/Oslo", count=4):
    recurrence = Recurrence(frequency, date.fromisoformat(first), time.fromisoformat(at), zone)
    due = islice(recurrence.after(datetime(2000, 1, 1, tzinfo=UTC)), count)
    return [f"{each.astimezone(ZoneInfo(zone)):%y-%m-%d %H:%M%z}" for each in due]


def test_the_31st_falls_on_the_last_day_of_a_short_month_and_comes_back():
    assert [each[:8] for each in dates("monthly", "2027-12-31", count=5)] == [
        "27-12-31", "28-01-31", "28-02-29", "28-03-31", "28-04-30",
    ]  # fmt: skip
    assert [each[:8] for each in dates("quarterly", "2027-08-31")] == ["27-08-31", "27-11-30", "28-02-29", "28-05-31"]
    assert [each[:8] for each in dates("yearly", "2028-02-29", count=5)][1::3] == ["29-02-28", "32-02-29"]


def test_a_time_that_the_clocks_skip_or_repeat_comes_once():
    assert dates("daily", "2027-03-27", "02:30", count=3) == [
        "27-03-27 02:30+0100", "27-03-28 03:30+0200", "27-03-29 02:30+0200",
    ]  # fmt: skip
    assert dates("daily", "2027-10-30", "02:30", count=3) == [
        "27-10-30 02:30+0200", "27-10-31 02:30+0200", "27-11-01 02:30+0100",
    ]  # fmt: skip


@given(
    st.sampled_from(list(FREQUENCIES)),
    st.dates(date(2020, 1, 1), date(2030, 1, 1)),
    st.times(),
    st.sampled_from(ZONES),
    st.datetimes(datetime(2019, 1, 1), datetime(2032, 1, 1), timezones=st.just(UTC)),
)
def test_skipping_ahead_agrees_with_counting_from_the_first_date(frequency, first, at, zone, moment):
    recurrence = Recurrence(frequency, first, at.replace(fold=0), zone)
    counted = (due for due in map(recurrence.occurrence, range(5000)) if due > moment)
    following = list(islice(recurrence.after(moment), 3))
    assert following == list(islice(counted, 3))
    assert all(later - earlier >= timedelta(hours=22) for earlier, later in pairwise(following))


@pytest.fixture
def overdue(scored):
    """A daily schedule that no scheduler has seen for a month."""
    submit(scored.analyst, scored.url("schedule-new"), MONTHLY, frequency="daily", first_date="2020-01-01")
    Schedule.objects.update(next_run_at=timezone.now() - timedelta(days=30))
    return Schedule.objects.get()


def test_the_form_shows_the_next_dates_and_saves(team):
    assert "Tue 28 Feb 2090, 06:00 CET" in text_of(team.analyst.get(team.url("schedule-dates"), MONTHLY))
    assert "2000 to 2100" in text_of(submit(team.analyst, team.url("schedule-new"), MONTHLY, first_date="9999-01-01"))
    submit(team.analyst, team.url("schedule-new"), MONTHLY)
    assert Schedule.objects.get().next_run_at == datetime(2090, 1, 31, 5, tzinfo=UTC)
    assert "on day 31 (or the last)" in text_of(team.viewer.get(team.url("reassessments")))
    assert "Monthly reassessment, 31 Jan 2090" in text_of(team.viewer.get("/"))


def test_after_downtime_it_catches_up_once(overdue):
    firing.fire_due()
    firing.fire_due()
    assert Reassessment.objects.get().due_at == overdue.next_run_at
    assert timedelta(0) < Schedule.objects.get().next_run_at - timezone.now() <= timedelta(hours=25)


def test_a_second_scheduler_that_read_the_same_row_fires_nothing(overdue):
    firing.fire_due()
    firing._fire(overdue, timezone.now() + timedelta(days=1))
    assert Reassessment.objects.count() == 1
    with pytest.raises(IntegrityError):
        starting.blank(overdue.assessment, schedule=overdue, due_at=overdue.next_run_at)


@pytest.mark.parametrize("archived", [False, True])
def test_what_falls_due_in_a_pause_or_in_the_archive_is_not_made_up(scored, overdue, archived):
    url = scored.url("assessment-archive") if archived else scored.url("schedule-change", overdue.pk)
    scored.owner.post(url, {"pause": ""})
    Schedule.objects.update(next_run_at=overdue.next_run_at)
    firing.fire_due()
    scored.owner.post(url, {"undo": "", "resume": ""})
    firing.fire_due()
    assert not Reassessment.objects.exists() and not Schedule.objects.get().paused


def test_removing_a_schedule_keeps_its_reassessments(scored, overdue):
    firing.fire_due()
    scored.analyst.post(scored.url("schedule-change", overdue.pk), {"remove": ""})
    assert not Schedule.objects.exists() and Reassessment.objects.get().requester_name == "The daily schedule"
