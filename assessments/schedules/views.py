from datetime import time

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.kit.recurrence import add_months
from assessments.models import Schedule
from assessments.models.tracking import save_changes, stored_values
from assessments.schedules.forms import ScheduleForm
from assessments.web.access import member_of
from assessments.web.pages import locked_if_posting, posted, show

MOST_SCHEDULES = 10


def _usual() -> dict[str, object]:
    next_year = add_months(timezone.localdate(), 12)
    return {"frequency": "yearly", "first_date": next_year, "at": time(6), "time_zone": settings.TIME_ZONE}


def schedule_form(request: HttpRequest, assessment_id: int, schedule_id: int | None = None) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    schedules = member.assessment.schedules
    with locked_if_posting(request, member.assessment):
        if schedule_id is None:
            schedule = Schedule(assessment=member.assessment, **_usual())
        else:
            schedule = get_object_or_404(schedules, pk=schedule_id)
        stored = stored_values(schedule, *_usual())
        # A new schedule's suggested date moves at midnight, which must not pass for a colleague's change.
        form = ScheduleForm(posted(request), initial=stored if schedule.pk or request.method == "GET" else {})
        if form.is_valid() and not schedule.pk and schedules.count() >= MOST_SCHEDULES:
            form.add_error(None, f"An assessment can have {MOST_SCHEDULES} schedules. Remove one first.")
        if form.is_valid():
            save_changes(schedule, form.cleaned_data)
            when = "It is paused" if schedule.paused else f"It is next due on {schedule.next_dates(1)[0]}"
            messages.success(request, f"Saved. {when}.")
            return redirect("reassessments", assessment_id)
    return show(request, member, "assessments/schedule.html", {"form": form, "schedule": schedule})


def dates(request: HttpRequest, assessment_id: int) -> HttpResponse:
    """The next dates of the schedule that is being typed."""
    member_of(request, assessment_id, "edit")
    form = ScheduleForm(request.GET)
    schedule = Schedule(**form.cleaned_data) if form.is_valid() else None
    return render(request, "assessments/parts/next_dates.html", {"schedule": schedule})


@require_POST
def change(request: HttpRequest, assessment_id: int, schedule_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    with assessment.locked():
        schedule = get_object_or_404(assessment.schedules, pk=schedule_id)
        if "remove" in request.POST:
            schedule.delete()
            messages.success(request, "The schedule is removed. Its reassessments stay.")
        else:
            save_changes(schedule, {"paused": "pause" in request.POST})
            messages.success(request, f"The schedule is {'paused' if schedule.paused else 'on again'}.")
    return redirect("reassessments", assessment_id)
