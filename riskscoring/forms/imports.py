from django import forms

from assessments.imports.forms import ReadingOptionsForm
from assessments.kit.names import split_names
from assessments.web.fields import NameField, TableFileField
from riskscoring.domain.scheme import BUILT_IN, built_in


class ScoreFilesForm(forms.Form):
    first = TableFileField(
        label="Score table", help_text="CSV, Excel or OpenDocument. With a file for each axis, the productivity file."
    )
    others = TableFileField(
        label="Further files, if any",
        several=True,
        required=False,
        help_text="The susceptibility file, or one for each fishery or stock.",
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
    scale = forms.ChoiceField(
        label="In the file, scores run from",
        choices=[("", "1 to 3"), ("1-4", "1 to 4"), ("1-5", "1 to 5")],
        required=False,
    )
    stock = NameField(label="Column of stock names", required=False, help_text="If it is not headed “stock”.")
    fishery = NameField(label="Column of fishery names", required=False, help_text="If it is not headed “fishery”.")
    productivity = ColumnsField(
        label="Own productivity columns", required=False, help_text="Separated by commas. They become the scheme."
    )
    susceptibility = ColumnsField(label="Own susceptibility columns", required=False, help_text="Likewise.")
    join = NameField(label="Columns to join by", required=False, help_text="As in: species=taxon")
    one_axis = forms.BooleanField(label="The file holds one axis alone", required=False)
    number_repeats = forms.BooleanField(label="Number the names that repeat", required=False)
    scheme = forms.ChoiceField(
        label="Change the scheme to",
        choices=[("", "Keep it as it is"), *((key, built_in(key).name) for key in BUILT_IN)],
        required=False,
    )

    shown_only_if_set = ("stock", "fishery", "productivity", "susceptibility", "join", "one_axis", "number_repeats")
    not_remembered = ("scheme",)
