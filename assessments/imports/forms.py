from django import forms

from assessments.web.fields import TableFileField


class OneFileForm(forms.Form):
    first = TableFileField(label="File")


class ReadingOptionsForm(forms.Form):
    """Choices about how uploaded files are read, which can be changed in the preview."""

    sheet = forms.CharField(required=False)
    encoding = forms.CharField(required=False, help_text="Of a text file that is not Unicode, such as cp1252.")

    def offer_sheets(self, names: list[str]) -> None:
        choices = [("", "The first that holds anything"), *((name, name) for name in names)]
        self.fields["sheet"].widget = forms.Select(choices=choices) if names else forms.HiddenInput()
