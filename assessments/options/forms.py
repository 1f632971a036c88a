from django import forms

from assessments.kit.options import MAX_COST, MAX_DESCRIPTION_LENGTH
from assessments.web.edit_conflicts import UniqueNameForm
from assessments.web.fields import NameField, NoteField, NumberField


class OptionForm(UniqueNameForm):
    name = NameField(help_text="As a manager would say it, such as “Close the nursery grounds”.")
    description = NoteField(max_length=MAX_DESCRIPTION_LENGTH, help_text="What would be done, where and when.")
    cost = NumberField(
        "cost", 0, MAX_COST, required=False, help_text="Optional. In any unit, as long as every option uses the same."
    )
    reported = forms.BooleanField(
        label="Put in reports",
        required=False,
        help_text="Reassessments then give it a chapter apart. It never counts in their headline or rankings.",
    )
