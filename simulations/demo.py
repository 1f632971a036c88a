"""The demo's scenarios, entered through the same forms as an analyst's. Every number here is invented."""

from django.http import QueryDict

from assessments.models import Assessment
from simulations import models
from simulations.forms import ScenarioForm

_VOLES = (
    "3.1 11.4 5.2 0.6 1.9 9.8 14.6 1.1 0.4 4.7 17.9 3.3 0.7 2.2 12.5 6.1 0.3 0.9 6.4 15.2 1.6 0.5 3.8 13.1 4.4 0.8 "
    "1.7 10.3 2.9 0.6"
)
_ENTRIES: dict[str, dict[str, object]] = {
    "predator": {},
    "series": {
        "name": "Coastal voles in autumn",
        "observations": "\n".join(f"{year} {index}" for year, index in enumerate(_VOLES.split(), start=1997)),
    },
    "plan": {"name": "Feeding as voles rise", "increase_magnitude": 0.2, "low_rates": "survival", "low_magnitude": 0.2},
    "population": {
        "name": "Atlantic cod on the shelf", "species": "Atlantic cod", "model": "logistic", "combine": "sum",
        "growth": 0.45, "harvest": 0.15, "capacity": 120_000,
        "stressor-0": "Warming", "growth_loss-0": 0.3, "fixed-0": True,
        "stressor-1": "Low oxygen", "growth_loss-1": 0.22, "capacity_loss-1": 0.05, "cost-1": 9,
        "stressor-2": "Bottom trawling", "growth_loss-2": 0.03, "capacity_loss-2": 0.12, "cost-2": 3,
    },
    "cases": {},
}  # fmt: skip


def load(form_class: type[ScenarioForm], assessment: Assessment) -> models.Scenario:
    blank = form_class(None, assessment)
    values = {field.name: field.value() for field in blank}
    predator = models.Predator.objects.filter(assessment=assessment).first()
    values["predator"] = predator.pk if predator else None
    values |= _ENTRIES[form_class.record.kind]
    typed = QueryDict(mutable=True)
    for name, value in values.items():
        if value is not None:
            typed[name] = str(value)
    form = form_class(typed, assessment)
    if not form.is_valid():
        raise ValueError(form.errors.as_text())
    row = form_class.record(assessment=assessment)
    form.save(row)
    return row
