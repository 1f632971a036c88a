from datetime import date
from functools import cache
from zoneinfo import available_timezones

from django import forms
from django.conf import settings

from assessments.kit.recurrence import FREQUENCIES
from assessments.web.edit_conflicts import GuardedForm


@cache
def _time_zones() -> list[tuple[str, str]]:
    places = {name for name in available_timezones() if "/" in name and not name.startswith("Etc/")}
    return [(name, name.replace("_", " ")) for name in sorted(places | {"UTC", settings.TIME_ZONE})]


class ScheduleForm(GuardedForm):
    frequency = forms.ChoiceField(label="How often", choices=[(each, each.capitalize()) for each in FREQUENCIES])
    first_date = forms.DateField(
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), help_text="Later dates are counted from this one."
    )
    at = forms.TimeField(label="Time of day", widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    time_zone = forms.ChoiceField(choices=_time_zones)

    def clean_first_date(self) -> date:
        day: date = self.cleaned_data["first_date"]
        if not 2000 <= day.year <= 2100:
            raise forms.ValidationError("Give a date from 2000 to 2100.")
        return day
