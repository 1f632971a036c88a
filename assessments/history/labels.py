"""Names for stored rows, even deleted ones. A model's `history_label` is a format string over its fields."""

from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from assessments.kit.phrasing import exact
from assessments.models import Assessment
from assessments.models.ownership import owners, references, rows_of
from assessments.models.tracking import person


class Labels:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self._latest: dict[Any, dict[int, dict[str, Any]]] = {}

    def latest(self, model: Any, pk: int) -> dict[str, Any] | None:
        """The last state of a row that others point to."""
        if model not in self._latest:
            if model is User:
                self._latest[model] = {user.pk: {"name": person(user)} for user in User.objects.all()}
            else:
                states = rows_of(model, self.assessment, history=True) if model in owners() else model.history.all()
                self._latest[model] = {row["id"]: row for row in states.order_by("history_id").values()}
        return self._latest[model].get(pk)

    def of(self, model: Any, row: dict[str, Any]) -> str:
        return str(_Row(self, model, row))

    def value(self, field: Any, value: Any) -> str:
        if value is None or value in ("", []):
            return ""
        if field.is_relation:
            return str(_Row(self, field.related_model, self.latest(field.related_model, value)))
        if isinstance(value, datetime):
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            return ", ".join(map(str, value))
        return exact(value) if isinstance(value, float) else str(value)


class _Row:
    """A row as a format string sees it: a reference gives the row that it points to."""

    def __init__(self, labels: Labels, model: Any, values: dict[str, Any] | None) -> None:
        self._labels, self._model, self._values = labels, model, values

    def __getitem__(self, name: str) -> Any:
        if self._values is None:
            return self
        if name in self._values:
            return self._values[name]
        [field] = [each for each in references(self._model) if each.name == name]
        return _Row(
            self._labels, field.related_model, self._labels.latest(field.related_model, self._values[field.attname])
        )

    __getattr__ = __getitem__

    def __str__(self) -> str:
        if self._values is None:
            return "?"
        return getattr(self._model, "history_label", "{name}").format_map(self).removesuffix(" ()")
