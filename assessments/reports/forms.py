from difflib import get_close_matches
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from assessments.kit.limits import Limit
from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.kit.reporting import words
from assessments.kit.reporting.house_style import checked_logo
from assessments.models import Agency, Assessment, ReportText
from assessments.models.reports import MAX_AUTHORS_LENGTH, MAX_NUMBER_LENGTH
from assessments.models.tracking import save_changes, stored_values
from assessments.registry import methods
from assessments.reports import editions
from assessments.web.edit_conflicts import GuardedForm
from assessments.web.fields import NameField, NoteField, TableFileField

LOGO = Limit("ECOTRIAGE_MAX_LOGO_MB", 5, "MB for a logo")
MAX_AUTHORS = 30
_PROMPTS = {
    "purpose": "Why the assessment was made, and what decision it serves.",
    "scope": "The area, fisheries, species and years that it covers, and what it leaves out.",
    "discussion": "What the results mean, and what the numbers do not show.",
    "recommendations": "The first few also stand on the page for a manager, so put the weightiest first.",
}


class AgencyForm(GuardedForm):
    name = NameField(required=False, help_text="Printed on the cover, and in the suggested citation.")
    new_logo = TableFileField(
        label="Logo", limit=LOGO, required=False, help_text="PNG, JPEG, GIF or WebP. It is printed on white."
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    colour = forms.RegexField(
        r"^#[0-9a-fA-F]{6}\Z",
        widget=forms.ColorInput({"class": "form-control-color"}),
        error_messages={"invalid": "Give a colour as # and six hexadecimal digits, such as #12556b."},
        help_text="For the cover and the headings. Headings take a darker shade of a pale colour, to stay readable.",
    )
    paper = forms.ChoiceField(choices=Agency._meta.get_field("paper").choices or (), widget=forms.RadioSelect)

    def __init__(self, data: QueryDict | None, files: MultiValueDict[str, UploadedFile] | None, agency: Agency) -> None:
        super().__init__(data, files, initial=stored_values(agency, "name", "colour", "paper"))
        self.agency = agency
        self.fields["new_logo"].widget.attrs["accept"] = ".png,.jpg,.jpeg,.gif,.webp"
        if not agency.logo:
            del self.fields["remove_logo"]

    def clean_colour(self) -> str:
        return str(self.cleaned_data["colour"]).lower()

    def clean_new_logo(self) -> bytes:
        try:
            return b"".join(checked_logo(content) for _, content in self.cleaned_data["new_logo"])
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def save(self) -> None:
        data = self.cleaned_data
        columns = {name: data[name] for name in self.initial}
        if data["new_logo"] or data.get("remove_logo"):
            columns["logo"] = data["new_logo"]
        Agency.objects.update_or_create(pk=self.agency.pk, defaults=columns)


def problems_in(text: str, assessment: Assessment) -> list[str]:
    """What stands between a section of the agency's words and a report."""
    if len(text) > words.MAX_SECTION_LENGTH:
        return [f"Shorten this to {words.MAX_SECTION_LENGTH:,} characters. It has {len(text):,}."]
    if words.is_too_deep(text):
        return [f"Lists can lie at most {words.MAX_LIST_DEPTH} deep."]
    cited = {name_key(each.name): each.name for each in words.citations_in(text)}
    known = dict(assessment.sources.values_list("key", "name")) if cited else {}
    problems = []
    for key in [key for key in cited if key not in known][:10]:
        near = [known[each] for each in get_close_matches(key, known, 1)]
        advice = f"Did you mean “{near[0]}”?" if near else "Add it under Sources and evidence first."
        problems.append(f"No source is cited as “{cited[key]}”. {advice}")
    return problems


def _chapters(assessment: Assessment) -> dict[str, str]:
    chapters = {name: name.capitalize() for name in ("purpose", "scope")}
    for method in methods.values():
        chapters |= {words.chapter_key(each.title): each.title for each in method.targets_of_record(assessment)}
    if assessment.options.filter(reported=True).exists():
        chapters[words.OPTIONS] = "Management options"
    chapters |= {name: name.capitalize() for name in ("discussion", "recommendations")}
    return chapters | {words.METHODS: "Methods and their limits"}


def _appendices(assessment: Assessment) -> dict[str, str]:
    appendices = {
        words.SPECIES: "All species, side by side",
        words.UNREVIEWED: "Scores due for review",
        words.DETAILS: "Further results, and the scores used",
    }
    paged = [each for each in methods.values() if each.analysis.report_parts and each.targets_of_record(assessment)]
    if nouns := [method.analysis.subject_noun for method in paged if method.analysis.subject_noun]:
        appendices[words.SUBJECT_PAGES] = f"A page per {listed(nouns)}"
    return appendices


class ReportTextForm(GuardedForm):
    title = NameField(required=False)
    number = NameField(MAX_NUMBER_LENGTH, label="Report number", required=False)
    authors = NoteField(3, max_length=MAX_AUTHORS_LENGTH, help_text="One on each line, as they should be cited.")
    chapters = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The summary, findings, references and sign-off are always there. An empty chapter is left out.",
    )
    appendices = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: QueryDict | None, assessment: Assessment) -> None:
        self.assessment, self.text = assessment, ReportText.of(assessment)
        self.offered = {"chapters": _chapters(assessment), "appendices": _appendices(assessment)}
        initial = stored_values(self.text, *editions.WRITTEN)
        for name, choices in self.offered.items():
            initial[name] = [key for key in choices if key not in editions.omitted(self.text)]
        super().__init__(data, initial=initial)
        self.fields["title"].widget.attrs["placeholder"] = assessment.name
        for name, choices in self.offered.items():
            self.fields[name].choices = list(choices.items())  # type: ignore[attr-defined]
        for name, prompt in _PROMPTS.items():
            self.fields[name] = NoteField(8, help_text=prompt)
        self.unread = editions.unread(self.text, editions.newest_results(assessment))
        for name in self.unread:
            label = "It is right for this report" if name == "number" else f"I have reread the {name}"
            self.fields[f"reread_{name}"] = forms.BooleanField(label=label, required=False)

    def _as_shown(self, name: str, stored: object) -> str:
        if isinstance(stored, list):
            return "; ".join(self.offered[name][key] for key in stored) or "nothing"
        return super()._as_shown(name, stored)

    def clean_authors(self) -> str:
        lines = [" ".join(line.split()) for line in self.cleaned_data["authors"].splitlines() if line.strip()]
        if len(lines) > MAX_AUTHORS:
            raise forms.ValidationError(f"The cover has room for {MAX_AUTHORS} authors.")
        return "\n".join(lines)

    def clean(self) -> dict[str, Any]:
        self.reread = [name for name in self.unread if self.cleaned_data.pop(f"reread_{name}", False)]
        super().clean()
        for name in words.SECTIONS:
            for problem in problems_in(self.cleaned_data.get(name, ""), self.assessment):
                self.add_error(name, problem)
        return self.cleaned_data

    def save(self) -> None:
        data, text = self.cleaned_data, self.text
        read = [name for name in editions.REREAD if name in self.reread or data[name] != getattr(text, name)]
        earlier = text.read_at if isinstance(text.read_at, dict) else {}
        offered = [key for choices in self.offered.values() for key in choices]
        left_out = {key for key in editions.omitted(text) if key not in offered}
        left_out |= set(offered) - {*data["chapters"], *data["appendices"]}
        marks = {"omitted": sorted(left_out), "read_at": earlier | dict.fromkeys(read, timezone.now().isoformat())}
        save_changes(text, {name: data[name] for name in editions.WRITTEN} | marks)
