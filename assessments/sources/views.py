from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.kit.bibliography import read_references
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source as File
from assessments.models import Assessment, Membership, ReportText, Source, SourceFile
from assessments.models.sources import citation_models
from assessments.models.tracking import acting, delete_in_bulk
from assessments.registry import methods
from assessments.sources import library
from assessments.sources.attachments import AttachForm, as_download
from assessments.sources.forms import ReferenceFilesForm, SourceForm
from assessments.web.access import member_of, need_of
from assessments.web.pages import locked_if_posting, page_of, posted, search_text, show

MOST_WARNINGS = 10
MOST_CITATIONS = 200


def _matching(request: HttpRequest, assessment: Assessment) -> QuerySet[Source]:
    sources = assessment.sources.all()
    for word in search_text(request).split()[:10]:
        fields = ("name", *library.DETAILS)
        sources = sources.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    return sources


def source_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request))
    assessment = member.assessment
    form = ReferenceFilesForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            _import(request, assessment, form.cleaned_data["references"])
            return redirect("sources", assessment_id)
        except InputError as error:
            form.add_error("references", [str(problem) for problem in error.problems[:MOST_WARNINGS]])
    page = page_of(request, _matching(request, assessment).prefetch_related("files"))
    counts = library.citation_counts(assessment)
    context = {
        "form": form,
        "page": page,
        "rows": [(source, counts[source.pk]) for source in page],
        "search": search_text(request),
        "duplicates": library.likely_duplicates(assessment.sources.all())[:MOST_WARNINGS],
        "unused": len(_unused(assessment)),
        "gaps": list(filter(None, (method.evidence_gaps(assessment) for method in methods.values()))),
    }
    return show(request, member, "assessments/sources.html", context)


def _import(request: HttpRequest, assessment: Assessment, files: list[tuple[str, bytes]]) -> None:
    references, warnings = [], []
    for name, content in files:
        read, left_out = read_references(File(name, content))
        references += read
        warnings += left_out
    with assessment.locked(), acting(request.user, f"Imported {', '.join(name for name, _ in files)}"):
        sources = library.Library(assessment)
        for reference in references:
            sources.take(reference)
        sources.save()
    told = f"Added {counted(len(sources.added), 'source')}."
    if repeated := len(references) - len(sources.added):
        told += f" Here already, or repeated in the file: {repeated:,}."
    if sources.completed:
        told += f" Filled in blanks of {counted(len(sources.completed), 'source')}."
    messages.success(request, told)
    for warning in warnings[:MOST_WARNINGS]:
        messages.warning(request, str(warning))
    if untold := len(warnings[MOST_WARNINGS:]):
        messages.warning(request, f"And {counted(untold, 'more warning')} of that kind.")


def _unused(assessment: Assessment) -> list[Source]:
    cited = library.citation_counts(assessment)
    return [source for source in assessment.sources.filter(files=None) if source.pk not in cited]


@require_POST
def remove_unused(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    with assessment.locked():
        unused = _unused(assessment)
        if request.POST.get("count") == str(len(unused)):
            delete_in_bulk(Source, unused)
            messages.success(request, f"Removed {counted(len(unused), 'source')} that nothing cites.")
        else:
            messages.error(request, "Someone changed the sources after you opened the page, so none was removed.")
    return redirect("sources", assessment_id)


def source_page(request: HttpRequest, assessment_id: int, source_id: int | None = None) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request) if source_id else "edit")
    assessment = member.assessment
    with locked_if_posting(request, assessment):
        source = get_object_or_404(assessment.sources, pk=source_id) if source_id else None
        form = SourceForm(posted(request), assessment, source)
        if form.is_valid():
            source = form.save()
            messages.success(request, f"Saved {source.name}.")
            return redirect(source)
    return _show_source(request, member, form, AttachForm())


def _show_source(request: HttpRequest, member: Membership, form: SourceForm, attach: AttachForm) -> HttpResponse:
    context: dict[str, object] = {"form": form, "source": form.source, "attach": attach}
    if form.source:
        citing = [
            model.where(source=form.source).select_related(*model.shown_with).order_by("id")
            for model in citation_models()
        ]
        in_words = [name for name in ReportText.of(member.assessment).cited if name_key(name) == form.source.key]
        context["count"] = sum(rows.count() for rows in citing) + len(in_words)
        citations = [row for rows in citing for row in rows[:MOST_CITATIONS]]
        context["citations"] = [*citations, *[ReportText.of(member.assessment)] * len(in_words)]
    return show(request, member, "assessments/source.html", context)


@require_POST
def remove(request: HttpRequest, assessment_id: int, source_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    with assessment.locked():
        source = get_object_or_404(assessment.sources, pk=source_id)
        if count := library.citation_counts(assessment)[source.pk]:
            messages.error(request, f"{source.name} has {counted(count, 'citation')}. Remove those first, or merge it.")
            return redirect(source)
        source.delete()
    messages.success(request, f"Removed {source.name}.")
    return redirect("sources", assessment_id)


@require_POST
def merge(request: HttpRequest, assessment_id: int, source_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    with assessment.locked():
        duplicate = get_object_or_404(assessment.sources, pk=source_id)
        kept = library.Library(assessment, without=duplicate).named(request.POST.get("into", ""))
        if kept is None:
            messages.error(request, "Choose another source from the list to merge this one into.")
            return redirect(duplicate)
        with acting(request.user, f"Merged {duplicate.name} into {kept.name}"):
            library.merge(duplicate, kept)
    messages.success(request, f"Merged {duplicate.name} into {kept.name}.")
    return redirect(kept)


@require_POST
def attach(request: HttpRequest, assessment_id: int, source_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    assessment = member.assessment
    source = get_object_or_404(assessment.sources, pk=source_id)
    form = AttachForm(request.POST, request.FILES)
    if not form.is_valid():
        return _show_source(request, member, SourceForm(None, assessment, source), form)
    with assessment.locked():
        messages.success(request, form.save(get_object_or_404(assessment.sources, pk=source_id).files))
    return redirect(source)


def file(request: HttpRequest, assessment_id: int, source_id: int, file_id: int) -> HttpResponse:
    """A POST removes it."""
    assessment = member_of(request, assessment_id, need_of(request)).assessment
    with locked_if_posting(request, assessment):
        row = get_object_or_404(SourceFile, source__assessment=assessment, source=source_id, pk=file_id)
        if request.method != "POST":
            return as_download(row)
        row.delete()
    messages.success(request, f"Removed {row.name}.")
    return redirect(row.source)
