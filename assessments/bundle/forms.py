from django import forms

from assessments.kit import limits
from assessments.web.fields import TableFileField


class BundleForm(forms.Form):
    bundle = TableFileField(limit=limits.BUNDLE, help_text="A .zip file, as exported from an assessment’s overview.")
