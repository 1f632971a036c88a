"""Form fields that read names and numbers by the same rules as files do."""

import math
from fractions import Fraction
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from assessments.kit.names import MAX_NAME_LENGTH, tidy_name, tidy_text
from assessments.kit.phrasing import exact
from assessments.kit.tabular.numbers import read_fraction, read_number


def suggested(list_id: str) -> forms.TextInput:
    """A text box that offers the page's datalist of this id."""
    return forms.TextInput({"list": list_id, "autocomplete": "off"})


class NameField(forms.CharField):
    def __init__(self, max_length: int = MAX_NAME_LENGTH, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)

    def to_python(self, value: Any) -> str:
        return tidy_name(super().to_python(value) or "")


class NoteField(forms.CharField):
    def __init__(self, rows: int = 2, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": rows}), **options)

    def to_python(self, value: Any) -> str:
        return tidy_text(super().to_python(value) or "")


class NumberField(forms.Field):
    """A text box, since a browser's number box drops what it cannot read without a word."""

    def __init__(
        self, what: str, low: float = -math.inf, high: float = math.inf, unit: str = "", **options: Any
    ) -> None:
        self.what, self.low, self.high, self.unit = what, low, high, unit
        keys = {"inputmode": "decimal"} if low >= 0 else {}
        super().__init__(widget=forms.TextInput({"class": "number", "autocomplete": "off"} | keys), **options)

    def prepare_value(self, value: Any) -> Any:
        return exact(value) if isinstance(value, float | int) else value

    def to_python(self, value: Any) -> float | None:
        try:
            return read_number(self.prepare_value(value) or "", self.what, self.low, self.high, unit=self.unit)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class ShareField(forms.Field):
    """A share from 0 to 1, which may be written as a fraction so that a third stays exact."""

    widget = forms.TextInput({"class": "number", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, float):
            return value
        fraction = Fraction(value).limit_denominator(100)
        return str(fraction) if float(fraction) == value and len(exact(value)) > 6 else exact(value)

    def to_python(self, value: Any) -> float | None:
        try:
            return read_fraction(self.prepare_value(value), "share") if value else None
        except ValueError as error:
            raise ValidationError(str(error)) from None
