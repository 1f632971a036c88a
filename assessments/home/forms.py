import re

from django import forms
from django.contrib.auth.models import User
from django.http import QueryDict

from assessments.kit.names import MAX_NAME_LENGTH
from assessments.models import Assessment, Membership, Role
from assessments.models.tracking import signature
from assessments.results.baselines import results_to_carry
from assessments.results.covers import day
from assessments.web.edit_conflicts import GuardedForm
from assessments.web.fields import NameField, NoteField


class NewAssessmentForm(GuardedForm):
    name = NameField(help_text="Such as “West coast groundfish”.")
    description = NoteField(3, max_length=2000, help_text="Printed under the title of each report.")
    illustrative = forms.BooleanField(
        label="The data are illustrative",
        required=False,
        help_text="Marks every page and report as an example, not for decisions.",
    )


class AssessmentForm(NewAssessmentForm):
    review_months = forms.IntegerField(
        min_value=1,
        max_value=240,
        label="Review period, in months",
        help_text="A reassessment lists the scores that nobody has changed or marked as reviewed for this long.",
        widget=forms.NumberInput({"class": "number"}),
    )


class CopyForm(NewAssessmentForm):
    with_results = forms.BooleanField(required=False, initial=True)
    field_order = ["name", "description", "with_results"]

    def __init__(self, data: QueryDict | None, source: Assessment) -> None:
        super().__init__(data)
        self.fields["name"].initial = _next_name(source.name)
        self.fields["name"].help_text = ""
        self.fields["description"].initial = source.description
        self.fields["illustrative"].initial = source.illustrative
        if results := results_to_carry(source):
            date = day(max(run.created_at for run in results))
            self.fields["with_results"].label = f"Compare with the results of {date}"
            self.fields["with_results"].help_text = (
                "Its first report then says what moved and why. Its members can read those results, and all that "
                "they hold. Untick this for another region."
            )
        else:
            del self.fields["with_results"]


def _next_name(name: str) -> str:
    year = re.compile(r"\b20\d\d\b(?![-–/]\d\d\b)")
    if len(year.findall(name)) == 1:
        return year.sub(lambda found: str(int(found[0]) + 1), name)
    return f"{name[: MAX_NAME_LENGTH - 7]} (copy)"


class PersonField(forms.ModelChoiceField):
    def label_from_instance(self, obj: User) -> str:
        return signature(obj)


class NewMemberForm(forms.Form):
    user = PersonField(User.objects.none(), label="Person", empty_label="Choose someone")
    role = forms.ChoiceField(choices=Role.choices, initial=Role.ANALYST)

    def __init__(self, data: QueryDict | None, assessment: Assessment) -> None:
        super().__init__(data)
        members = Membership.everyone.filter(assessment=assessment)
        self.candidates = User.objects.filter(is_active=True).exclude(pk__in=members.values("user"))
        self.fields["user"].queryset = self.candidates.order_by("username")  # type: ignore[attr-defined]
