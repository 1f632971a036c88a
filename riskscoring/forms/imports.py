from django import forms

from assessments.imports.forms import ReadingOptionsForm
from assessments.kit.names import split_names
from assessments.web.fields import NameField, TableFileField


class ScoreFilesForm(forms.Form):
    first = TableFileField(label="Score table", help_text="CSV or Excel. For the rPSA template, the productivity file.")
    others = TableFileField(
        label="Susceptibility file (rPSA template only)",
        several=True,
        required=False,
        help_text="Or one for each fishery, as in EcoRAMS.",
    )


class ColumnsField(forms.CharField):
    def clean(self, value: str) -> tuple[str, ...]:
        return split_names(super().clean(value))


class ScoreOptionsForm(ReadingOptionsForm):
    productivity_3_means = forms.ChoiceField(
        label="In the file, productivity 3 is",
        choices=[("", "As in the scheme or template"), ("productive", "Most productive"), ("risky", "Most at risk")],
        required=False,
    )
    stock = NameField(label="Column of stock names", required=False, help_text="If it is not headed “stock”.")
    fishery = NameField(label="Column of fishery names", required=False, help_text="If it is not headed “fishery”.")
    productivity = ColumnsField(
        label="Own productivity columns", required=False, help_text="Separated by commas. They become the scheme."
    )
    susceptibility = ColumnsField(label="Own susceptibility columns", required=False, help_text="Likewise.")
