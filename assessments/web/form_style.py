"""How every form is drawn."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class StyledField(forms.BoundField):
    @property
    def is_checkbox(self) -> bool:
        return isinstance(self.field.widget, forms.CheckboxInput)

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> Any:
        attrs, widget = dict(super().build_widget_attrs(attrs, widget)), widget or self.field.widget
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):  # a list of checkboxes is one too
            style = "" if isinstance(widget, forms.RadioSelect) else "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        classes = [widget.attrs.get("class", ""), style, "is-invalid" if self.errors and style else ""]
        return attrs | {"class": " ".join(filter(None, classes))}


class Renderer(TemplatesSetting):
    form_template_name = "assessments/forms/form.html"
    field_template_name = "assessments/forms/field.html"
    bound_field_class = StyledField
