"""Form fields for files, and for names and numbers, which they read by the same rules as files are."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.functional import lazy

from assessments.kit import limits
from assessments.kit.names import MAX_NAME_LENGTH, tidy_name, tidy_text
from assessments.kit.phrasing import exact
from assessments.kit.problems import InputError
from assessments.kit.tabular.numbers import read_fraction, read_number


def suggested(list_id: str) -> forms.TextInput:
    """A text box that offers the page's datalist of this id."""
    return forms.TextInput({"list": list_id, "autocomplete": "off"})


class NameField(forms.CharField):
    def __init__(self, max_length: int = MAX_NAME_LENGTH, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)

    def to_python(self, value: object) -> str:
        return tidy_name(super().to_python(value) or "")


class NoteField(forms.CharField):
    def __init__(self, rows: int = 2, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": rows}), **options)

    def to_python(self, value: object) -> str:
        return tidy_text(super().to_python(value) or "")


class NumberField(forms.Field):
    """A text box, since a browser's number box drops what it cannot read without a word."""

    def __init__(
        self, what: str, low: float = -math.inf, high: float = math.inf, unit: str = "", **options: Any
    ) -> None:
        self.what, self.low, self.high, self.unit = what, low, high, unit
        keys = {"inputmode": "decimal"} if low >= 0 else {}
        super().__init__(widget=forms.TextInput({"class": "number", "autocomplete": "off"} | keys), **options)

    def prepare_value(self, value: float | str | None) -> str | None:
        return exact(value) if isinstance(value, float | int) else value

    def to_python(self, value: float | str | None) -> float | None:
        try:
            return read_number(self.prepare_value(value) or "", self.what, self.low, self.high, unit=self.unit)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class ShareField(forms.Field):
    """A share from 0 to 1, which may be written as a fraction so that a third stays exact."""

    widget = forms.TextInput({"class": "number", "autocomplete": "off"})

    def prepare_value(self, value: float | str | None) -> str | None:
        if not isinstance(value, float):
            return None if value is None else str(value)
        fraction = Fraction(value).limit_denominator(100)
        return str(fraction) if float(fraction) == value and len(exact(value)) > 6 else exact(value)

    def to_python(self, value: float | str | None) -> float | None:
        try:
            return read_fraction(self.prepare_value(value) or "", "share") if value else None
        except ValueError as error:
            raise ValidationError(str(error)) from None


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class TableFileField(forms.FileField):
    """Cleans to a list of (name, content) pairs."""

    def __init__(self, *, several: bool = False, limit: limits.Limit = limits.UPLOAD, **options: Any) -> None:
        self.limit = limit
        widget_class = SeveralFiles if several else forms.FileInput
        # Forms are declared on import, and the limit is read when one is shown.
        megabytes = lazy(lambda: str(limit.value), str)()
        super().__init__(widget=widget_class({"data-most-megabytes": megabytes}), allow_empty_file=True, **options)

    def clean(
        self, value: UploadedFile | Sequence[UploadedFile] | None, initial: object = None
    ) -> list[tuple[str, bytes]]:
        given = value if isinstance(value, Sequence) else [value]
        cleaned = []
        # With no file at all, Django must still be asked whether one is required.
        for each in given or [None]:
            if file := super().clean(each, initial):
                cleaned.append(file)
        try:
            for file in cleaned:
                self.limit.check(file.size / limits.MEGABYTE, file.name)
            self.limit.check(sum(file.size for file in cleaned) / limits.MEGABYTE, "The files together")
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return [(file.name, file.read()) for file in cleaned]
