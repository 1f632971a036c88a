"""Adding a change to an option, and saving a stock's What if as one."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from assessments.kit.names import name_key
from assessments.kit.options import MAX_REASON_LENGTH
from assessments.kit.phrasing import brief
from assessments.models import Assessment, Option
from assessments.web.edit_conflicts import GuardedForm
from assessments.web.fields import NameField, NoteField, NumberField
from riskscoring.domain.options import AMOUNTS, Change
from riskscoring.domain.scheme import AXES, Attribute, Scheme
from riskscoring.models import Stock

# The search finds the others.
MOST_OFFERED = 100
_WAYS = [
    ("less", "Move by steps towards less risk"),
    ("more", "Move by steps towards more risk"),
    ("score", "Set the score"),
    ("factor", "Multiply the measured value"),
]
_RANGES = {"less": ("number of steps", 0, 2), "more": ("number of steps", 0, 2)}


def _reason_field() -> NoteField:
    field = NoteField(max_length=MAX_REASON_LENGTH, help_text="Why the measure would have this effect.")
    field.required = True
    return field


def unmeasurable(attribute: Attribute) -> str:
    return f"{attribute.name} has no measured values to multiply. Set its score, or move it by steps."


class AmountForm(GuardedForm):
    """What a change does, whichever stocks it is for."""

    attribute = forms.ChoiceField()
    way = forms.ChoiceField(
        label="Change",
        choices=_WAYS,
        help_text="Effort that moves elsewhere is a change towards more risk. Add one for the stocks it would meet.",
    )
    amount = NumberField("number", initial=1, label="Number")
    reason = _reason_field()

    def __init__(self, data: QueryDict | None, scheme: Scheme, change: Change | None = None) -> None:
        super().__init__(data, initial=_as_entered(change) if change else {})
        self.scheme = scheme
        groups = [(axis.capitalize(), [(it.name, it.name) for it in scheme.on(axis)]) for axis in reversed(AXES)]
        self.fields["attribute"].choices = [("", "Choose…"), *groups]  # type: ignore[attr-defined]
        self.fields["amount"].help_text = "The steps, the new score, or the factor: 0.5 halves a value."

    @property
    def chosen_attribute(self) -> Attribute | None:
        return next((each for each in self.scheme.attributes if each.name == self["attribute"].value()), None)

    def clean(self) -> dict[str, Any]:
        way, amount, attribute = self.cleaned_data.get("way"), self.cleaned_data.get("amount"), self.chosen_attribute
        if way and amount is not None:
            what, low, high = (_RANGES | AMOUNTS)[way]
            if not low <= amount <= high:
                self.add_error("amount", f"The {what} must be from {brief(low)} to {brief(high)}.")
        if way == "factor" and attribute and not attribute.measurable:
            self.add_error("way", unmeasurable(attribute))
        return super().clean()

    def change(self, fishery: str = "", family: str = "", stock: str = "") -> Change:
        way, amount = self.cleaned_data["way"], self.cleaned_data["amount"]
        return Change(
            attribute=self.cleaned_data["attribute"],
            fishery=fishery,
            family=family,
            stock=stock,
            score=amount if way == "score" else None,
            steps={"less": amount, "more": -amount}.get(way),
            factor=amount if way == "factor" else None,
            reason=self.cleaned_data.get("reason", ""),
        )


def _as_entered(change: Change) -> dict[str, object]:
    way, amount = ("factor", change.factor) if change.score is None else ("score", change.score)
    if change.steps is not None:
        way, amount = "more" if change.steps < 0 else "less", abs(change.steps)
    return {"attribute": change.attribute, "way": way, "amount": amount, "reason": change.reason}


class ChangeForm(AmountForm):
    """Ticked stocks each get a change of their own. With none ticked, one change is for the fishery and family."""

    fishery = forms.ChoiceField(required=False)
    family = forms.ChoiceField(required=False)
    search = NameField(required=False, label="Find a stock", widget=forms.SearchInput({"autocomplete": "off"}))
    stocks = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: QueryDict | None, assessment: Assessment, scheme: Scheme) -> None:
        super().__init__(data, scheme)
        self._stocks = list(assessment.stocks.select_related("fishery").order_by("key", "fishery__key"))
        self.fisheries = sorted({str(stock.fishery) for stock in self._stocks}, key=name_key)
        self.families = sorted({name_key(it.family): it.family for it in self._stocks if it.family}.values())
        choices = {
            "fishery": [("", "All fisheries"), *((name, name) for name in self.fisheries)],
            "family": [("", "All families"), *((name, name) for name in self.families)],
            "stocks": [(stock.pk, stock.name) for stock in self._stocks],
        }
        for name, own in choices.items():
            self.fields[name].choices = own  # type: ignore[attr-defined]
        self.fields["stocks"].error_messages["invalid_choice"] = (
            "A stock that you ticked has been removed. Check the rest."
        )

    @property
    def ticked(self) -> list[Stock]:
        ids = set(self["stocks"].value() or ())
        return [stock for stock in self._stocks if str(stock.pk) in ids]

    def offered(self) -> tuple[list[Stock], int]:
        """The first of the other stocks that the fishery, family and search find, and how many more there are."""
        fishery, family = self["fishery"].value(), name_key(self["family"].value() or "")
        words, ticked = name_key(self["search"].value() or "").split(), set(self.ticked)
        found = [stock for stock in self._stocks if stock not in ticked and all(word in stock.key for word in words)]
        if fishery:
            found = [stock for stock in found if str(stock.fishery) == fishery]
        if family:
            found = [stock for stock in found if name_key(stock.family) == family]
        return found[:MOST_OFFERED], max(0, len(found) - MOST_OFFERED)

    def changes(self) -> list[Change]:
        if self.ticked:
            return [self.change(fishery=str(stock.fishery), stock=stock.name) for stock in self.ticked]
        return [self.change(self.cleaned_data["fishery"], self.cleaned_data["family"])]


class WhatIfForm(forms.Form):
    option = forms.ModelChoiceField(Option.objects.none(), required=False, label="Add to", empty_label="A new option")
    name = NameField(required=False, label="Name of the new option")
    reason = _reason_field()

    def __init__(self, data: QueryDict | None, options: QuerySet[Option], name: str) -> None:
        super().__init__(data, initial={"name": name})
        self.fields["option"].queryset = options  # type: ignore[attr-defined]
        if not options:
            del self.fields["option"]

    def clean(self) -> dict[str, Any]:
        if not (self.cleaned_data.get("option") or self.cleaned_data.get("name") or "name" in self.errors):
            self.add_error("name", "Give the new option a name.")
        return self.cleaned_data
