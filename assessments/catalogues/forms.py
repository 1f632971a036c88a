from django import forms

from assessments.kit.names import name_key
from assessments.models import Species, Stressor
from assessments.web.fields import NameField, NoteField, suggested


class SpeciesForm(forms.ModelForm):
    description = NoteField(3)

    class Meta:
        model = Species
        fields = ["name", "scientific_name", "is_group", "description"]


class StressorForm(forms.ModelForm):
    description = NoteField(3)

    class Meta:
        model = Stressor
        fields = ["name", "description"]


class KnownSpeciesField(NameField):
    widget = suggested("species")

    def clean(self, value: str | None) -> Species:
        name = super().clean(value)
        species = Species.known([name]).get(name_key(name))
        if species is None:
            raise forms.ValidationError(f"“{name}” is not in the catalogue.")
        return species


class MergeForm(forms.Form):
    duplicate = KnownSpeciesField(label="The duplicate", help_text="It leaves the catalogue.")
    kept = KnownSpeciesField(label="The species to keep", help_text="It takes over all that named the duplicate.")
