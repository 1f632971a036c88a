"""How every form is drawn."""

from django import forms
from django.forms.renderers import TemplatesSetting

Attributes = dict[str, str | bool]


def _bootstrap_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.RadioSelect):  # a list of checkboxes is one too
        return ""
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"


class StyledField(forms.BoundField):
    @property
    def is_checkbox(self) -> bool:
        return isinstance(self.field.widget, forms.CheckboxInput)

    def build_widget_attrs(self, attrs: Attributes, widget: forms.Widget | None = None) -> Attributes:
        attrs, widget = dict(super().build_widget_attrs(attrs, widget)), widget or self.field.widget
        style = _bootstrap_class(widget)
        classes = [widget.attrs.get("class", ""), style, "is-invalid" if self.errors and style else ""]
        return attrs | {"class": " ".join(filter(None, classes))}


class Renderer(TemplatesSetting):
    form_template_name = "assessments/forms/form.html"
    field_template_name = "assessments/forms/field.html"
    bound_field_class = StyledField
