"""Stamps, by which a form can tell that a colleague changed a record after the form was drawn."""

import copy
import hashlib
from typing import Any

import msgspec
from django import forms
from django.db.models import Manager, Model, QuerySet
from django.http import QueryDict

from assessments.kit.names import name_key


def stamp(content: object) -> str:
    return hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()[:16]


def mark_seen(form: forms.BaseForm, current: str) -> None:
    """The form is about to show the colleague's change, so its next submission may replace it."""
    data = copy.copy(form.data)
    data[form.add_prefix("seen")] = current  # type: ignore[index]
    form.data = data


class GuardedForm(forms.Form):
    """Refuses, once, to save over a change that its user has not seen. `initial` must be the record as it is now."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.current_stamp = stamp({name: f"{value}{getattr(value, 'pk', '')}" for name, value in self.initial.items()})
        self.fields["seen"].initial = self.current_stamp

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.cleaned_data.pop("seen", "") != self.current_stamp and self.initial:
            mark_seen(self, self.current_stamp)
            for name, value in list(self.cleaned_data.items()):
                stored = self.initial.get(name)
                if value != stored and (value or stored):
                    self.add_error(name, f"Saved now: {self._as_shown(name, stored)}.")
            if self.errors:
                message = "Someone changed this while you had it open. Check the marked fields, then save again."
                self.add_error(None, message)
        return self.cleaned_data

    def _as_shown(self, name: str, stored: object) -> str:
        if isinstance(stored, Model):
            return str(stored)
        return str(self.fields[name].prepare_value(stored) or "nothing")


class UniqueNameForm(GuardedForm):
    """For a record, `row`, whose `name` must differ from those of its `peers`."""

    def __init__(
        self, data: QueryDict | None, peers: Manager | QuerySet, row: Model | None = None, **options: Any
    ) -> None:
        super().__init__(data, **options)
        self.others = peers.exclude(pk=row.pk) if row else peers

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.others.filter(key=name_key(name)).exists():
            raise forms.ValidationError("That name is taken here. Choose another.")
        return name
