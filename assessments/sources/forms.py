from typing import Any

from django import forms
from django.http import QueryDict
from msgspec.structs import asdict

from assessments.kit.bibliography import SOURCES
from assessments.kit.limits import Limit
from assessments.kit.problems import InputError
from assessments.kit.references import (
    MAX_FIELD_LENGTH,
    MAX_PAGE_LENGTH,
    Reference,
    citable,
    doi_in,
    is_web_address,
    tidy_page,
)
from assessments.models import Assessment, ReportText, Source
from assessments.models.tracking import save_changes
from assessments.sources.library import DETAILS, Library
from assessments.web.edit_conflicts import GuardedForm
from assessments.web.fields import NameField, TableFileField, suggested

# They are read while the page waits.
BIBLIOGRAPHY = Limit("ECOTRIAGE_MAX_BIBLIOGRAPHY_MB", 10, "MB for a file of references")


class SourceForm(GuardedForm):
    authors = NameField(MAX_FIELD_LENGTH, required=False, help_text="Separated by semicolons: Surname, A.; Surname, B.")
    year = NameField(20, required=False)
    title = NameField(MAX_FIELD_LENGTH, required=False)
    published_in = NameField(MAX_FIELD_LENGTH, required=False, help_text="Journal, volume and pages, or publisher.")
    doi = NameField(MAX_FIELD_LENGTH, required=False, label="DOI", help_text="It becomes a link. Nothing is fetched.")
    url = NameField(MAX_FIELD_LENGTH, required=False, label="Web address", help_text="If it has no DOI.")
    name = NameField(required=False, label="Cited as", help_text="Left blank, it is made from authors and year.")
    is_another = forms.BooleanField(required=False, label="It is a different work", widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, assessment: Assessment, source: Source | None) -> None:
        self.assessment, self.source = assessment, source
        self.twin: Source | None = None
        super().__init__(data, initial=asdict(source.reference) if source else {})

    def clean_doi(self) -> str:
        typed = self.cleaned_data["doi"]
        if typed and not doi_in(typed):
            raise forms.ValidationError("A DOI starts with “10.” and holds a slash, as in 10.1000/182.")
        return doi_in(typed)

    def clean_url(self) -> str:
        typed: str = self.cleaned_data["url"]
        if typed and not is_web_address(typed):
            raise forms.ValidationError("Give the whole address, starting with https:// or http://.")
        return typed

    def clean_name(self) -> str:
        typed: str = self.cleaned_data["name"]
        if citable(typed) != typed and typed != self.initial.get("name"):
            raise forms.ValidationError("Keep it short, and leave out semicolons, square brackets and page numbers.")
        return typed

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors:
            return data
        reference = Reference(**{name: data[name] for name in DETAILS})
        if not (data["name"] or reference.authors or reference.title or reference.link):
            raise forms.ValidationError("Give at least a title, an author, a DOI or a name to cite it by.")
        others = Library(self.assessment, without=self.source)
        twin = others.same_as(reference)
        is_known = self.source is not None and others.same_as(self.source.reference) == twin
        if twin and not is_known and not data["is_another"]:
            self.twin = twin
            self.fields["is_another"].widget = forms.CheckboxInput()
            self.add_error(None, f"This seems to be here already, as “{twin.name}”.")
        elif data["name"] and others.named(data["name"]):
            self.add_error("name", f"Another source is cited so. “{others.free_name(data['name'])}” is free.")
        elif not data["name"]:
            data["name"] = others.free_name(reference.usual_name)
        try:
            SOURCES.check(0 if self.source else self.assessment.sources.count() + 1)
        except InputError as error:
            self.add_error(None, str(error))
        return data

    def save(self) -> Source:
        source = self.source or Source(assessment=self.assessment)
        if source.name and source.name != self.cleaned_data["name"]:
            ReportText.of(self.assessment).follow_source(source.name, self.cleaned_data["name"])
        save_changes(source, {name: self.cleaned_data[name] for name in ("name", *DETAILS)})
        return source


class ReferenceFilesForm(forms.Form):
    references = TableFileField(
        label="RIS or BibTeX files",
        several=True,
        limit=BIBLIOGRAPHY,
        help_text="From Zotero, EndNote, Mendeley or a journal’s page. What is here already is not added again.",
    )


class PageField(NameField):
    def __init__(self) -> None:
        super().__init__(MAX_PAGE_LENGTH, required=False, label="Page")

    def to_python(self, value: object) -> str:
        return tidy_page(super().to_python(value))


def source_field(*, required: bool) -> NameField:
    """The page must hold `parts/source_names.html`, whose names it offers."""
    widget = suggested("sources")
    widget.attrs["placeholder"] = "Choose, or type a new name or DOI"
    return NameField(MAX_FIELD_LENGTH, required=required, label="Cite a source", widget=widget)


class CiteForm(forms.Form):
    source = source_field(required=True)
    page = PageField()

    def chosen(self, assessment: Assessment) -> Source:
        """A name that is not here yet makes a source. Raises InputError if there are too many."""
        library = Library(assessment)
        source = library.called(self.cleaned_data["source"])
        library.save()
        return source
