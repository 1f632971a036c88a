"""How fisheries add up for a species that several of them catch."""

from itertools import combinations
from typing import Any

from django import forms
from django.http import QueryDict

from assessments.models.tracking import save_changes
from assessments.web.edit_conflicts import GuardedForm
from assessments.web.fields import NumberField
from riskscoring.analysis.fisheries import correlation_problems
from riskscoring.domain.stocks import Correlation
from riskscoring.engine.cumulative import BASELINES
from riskscoring.models import Fishery, FisheryCorrelation

# Their pairs must stay under the number of fields that a form may have.
MAX_CORRELATED = 50


class FisheriesForm(GuardedForm):
    """Every correlation is saved at once, since a set that is possible may not be reachable one at a time."""

    def __init__(self, data: QueryDict | None, fisheries: list[Fishery]) -> None:
        self.fisheries = sorted(fisheries, key=lambda fishery: fishery.pk)
        self.pairs = list(combinations(self.fisheries, 2)) if len(fisheries) <= MAX_CORRELATED else []
        stored = FisheryCorrelation.objects.filter(first__in=fisheries, second__in=fisheries)
        self.correlations = {f"with-{row.first_id}-{row.second_id}": row for row in stored}
        initial = {f"{part}-{each.pk}": getattr(each, part) for each in fisheries for part in ("weight", "baseline")}
        super().__init__(data, initial=initial | {name: row.value for name, row in self.correlations.items()})
        for fishery in fisheries:
            self.fields[f"weight-{fishery.pk}"] = NumberField("weight", 0, label=f"Weight of {fishery}")
            self.fields[f"baseline-{fishery.pk}"] = forms.ChoiceField(
                label=f"Baseline of {fishery}", choices=[(each, each.capitalize()) for each in BASELINES]
            )
        for first, second in self.pairs:
            field = NumberField("correlation", -1, 1, required=False, label=f"{first} with {second}")
            field.widget.attrs["placeholder"] = "0"
            self.fields[_pair_name(first, second)] = field

    def fishery_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"weight-{each.pk}"], self[f"baseline-{each.pk}"]) for each in self.fisheries]

    def pair_fields(self) -> list[forms.BoundField]:
        return [self[_pair_name(*pair)] for pair in self.pairs]

    def clean(self) -> dict[str, Any]:
        correlations = []
        for first, second in self.pairs:
            if value := self.cleaned_data.get(_pair_name(first, second)):
                correlations.append(Correlation(first.name, second.name, value))
        for problem in correlation_problems(correlations):
            self.add_error(None, problem)
        return super().clean()

    def save(self) -> None:
        for fishery in self.fisheries:
            save_changes(fishery, {part: self.cleaned_data[f"{part}-{fishery.pk}"] for part in ("weight", "baseline")})
        for first, second in self.pairs:
            name = _pair_name(first, second)
            row = self.correlations.get(name) or FisheryCorrelation(first=first, second=second)
            if self.cleaned_data[name]:
                save_changes(row, {"value": self.cleaned_data[name]})
            elif row.pk:
                row.delete()


def _pair_name(first: Fishery, second: Fishery) -> str:
    return f"with-{first.pk}-{second.pk}"
