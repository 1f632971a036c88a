from typing import Any

from django import forms
from django.utils.functional import lazy

from assessments.kit import limits
from assessments.kit.problems import InputError


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class TableFileField(forms.FileField):
    """Cleans to a list of (name, content) pairs."""

    def __init__(self, *, several: bool = False, limit: limits.Limit = limits.UPLOAD, **options: Any) -> None:
        self.limit = limit
        widget = (SeveralFiles if several else forms.FileInput)(
            {"data-most-megabytes": lazy(lambda: str(limit.value), str)()}
        )
        super().__init__(widget=widget, allow_empty_file=True, **options)

    def clean(self, value: Any, initial: Any = None) -> list[tuple[str, bytes]]:
        files = value if isinstance(value, list) else [value]
        cleaned = [file for each in files or [None] if (file := super(TableFileField, self).clean(each, initial))]
        try:
            for file in cleaned:
                self.limit.check(file.size / limits.MEGABYTE, file.name)
            self.limit.check(sum(file.size for file in cleaned) / limits.MEGABYTE, "The files together")
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return [(file.name, file.read()) for file in cleaned]


class OneFileForm(forms.Form):
    first = TableFileField(label="File")


class BundleForm(forms.Form):
    bundle = TableFileField(limit=limits.BUNDLE, help_text="A .zip file, as exported from an assessment’s overview.")


class ReadingOptionsForm(forms.Form):
    """Choices about how uploaded files are read, which can be changed in the preview."""

    sheet = forms.CharField(required=False)
    encoding = forms.CharField(required=False, help_text="Of a text file that is not Unicode, such as cp1252.")

    def offer_sheets(self, names: list[str]) -> None:
        choices = [("", "The first that holds anything"), *((name, name) for name in names)]
        self.fields["sheet"].widget = forms.Select(choices=choices) if names else forms.HiddenInput()
