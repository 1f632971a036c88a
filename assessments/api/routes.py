from collections.abc import Iterable
from typing import Literal

import msgspec
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from ninja import File, Form, Router, Status, UploadedFile

from assessments.api import schemas
from assessments.home.forms import NewAssessmentForm
from assessments.imports import importers, mapping
from assessments.imports.steps import ANY, take_step
from assessments.kit.layout import Layout
from assessments.kit.problems import InputError, Problem, refuse
from assessments.kit.reporting.cells import table_rows
from assessments.kit.tabular.layout_flags import FLAGS, layout_from
from assessments.kit.tabular.saved_layouts import decode_layout, encode_layout
from assessments.models import Assessment, Membership, Reassessment, Run, Upload
from assessments.reassessments import starting
from assessments.reassessments.downloads import reassessment_file, reassessment_job
from assessments.registry import methods
from assessments.reports import jobs
from assessments.results import downloads
from assessments.runs import naming, queue
from assessments.web.access import member_of, open_reassessment, open_run, user_of
from assessments.web.fields import TableFileField

router = Router()
Sheet = Literal["csv", "xlsx"]


def problems(found: Iterable[Problem]) -> list[dict[str, object]]:
    return [{"file": each.file, "row": each.row, "column": each.column, "message": each.advised} for each in found]


def _assessment(member: Membership) -> dict[str, object]:
    return vars(member.assessment) | {"role": member.role}


def _finished(request: HttpRequest, run_id: int) -> Run:
    _, run = open_run(request, run_id)
    if run.status != "succeeded":
        raise InputError(f"Run {run.pk} has no results: its status is {run.status}.")
    return run


@router.get("/assessments", response=list[schemas.Assessment])
def list_assessments(request: HttpRequest) -> list[dict[str, object]]:
    mine = Membership.objects.filter(user=request.user.pk).select_related("assessment").order_by("assessment_id")
    return [_assessment(member) for member in mine]


@router.post("/assessments", response={201: schemas.Assessment})
def create_assessment(request: HttpRequest, body: schemas.NewAssessment) -> Status[dict[str, object]]:
    form = NewAssessmentForm(body.dict())
    refuse(f"{name}: {errors[0]}" for name, errors in form.errors.items())
    return Status(201, _assessment(Assessment.begin(user_of(request), **form.cleaned_data)))


@router.get("/assessments/{int:assessment_id}", response=schemas.AssessmentDetail)
def get_assessment(request: HttpRequest, assessment_id: int) -> dict[str, object]:
    member = member_of(request, assessment_id)
    targets = [
        {"method": key, "target": target.key, "title": target.title, "exploratory": target.exploratory}
        for key, method in methods.items()
        for target in method.targets(member.assessment)
    ]
    return _assessment(member) | {"targets": targets}


@router.post(
    "/assessments/{int:assessment_id}/imports/{slug:kind}",
    response=schemas.Imported,
    description=f"`kind` is one of {', '.join(importers)}. The options of that kind of import go in the query, "
    "and so do the flags of a layout, such as `header_rows=1-2`. `layout` is a saved one, as JSON.",
)
def import_files(
    request: HttpRequest,
    assessment_id: int,
    kind: str,
    files: File[list[UploadedFile]],
    target: str = "",
    dry_run: bool = False,
    saved_layout: bool = False,
    layout: Form[str] = "",
) -> dict[str, object]:
    member = member_of(request, assessment_id, "edit")
    if kind not in importers:
        raise Http404
    flags = {**FLAGS, **importers[kind].layout_flags}
    known = ["target", "dry_run", "saved_layout", *importers[kind].options_form.base_fields, *flags]
    unknown = (name for name in request.GET if name not in known and not name.startswith(mapping.FIELD))
    refuse(f"“{name}” is not an option. This import takes {', '.join(known)}." for name in unknown)
    try:
        contents = TableFileField(several=True).clean(files)
    except ValidationError as error:
        raise InputError(error.messages[0]) from error
    said = decode_layout(layout or "{}", "layout").merged(Layout(common=layout_from(dict(request.GET.lists()), flags)))
    if saved_layout and said != Layout():
        raise InputError("Give saved_layout, or a layout of your own, and not both.")
    upload = Upload.receive(member, kind, importers[kind].target(member.assessment, target), contents)
    upload.layout = "" if saved_layout else encode_layout(said)
    try:
        outcome = take_step(upload, request.GET, "" if dry_run else ANY)
    finally:
        upload.delete()
    if outcome.problems:
        raise InputError(outcome.problems)
    question = outcome.question
    if question and not question.chosen:
        answers = [f"{question.name}={value} ({label})" for value, label, _ in question.answers]
        raise InputError(f"{question.prompt} Add one of these to the query: {', '.join(answers)}.")
    headline = outcome.done.message if outcome.done else outcome.headline
    return {
        "saved": outcome.done is not None,
        "headline": headline,
        "notes": outcome.notes,
        "warnings": outcome.warnings,
        "layout": msgspec.to_builtins(outcome.to_keep or Layout(), str_keys=True),
    }


@router.get("/assessments/{int:assessment_id}/runs", response=list[schemas.Run])
def list_runs(request: HttpRequest, assessment_id: int) -> QuerySet[Run]:
    return member_of(request, assessment_id).assessment.runs.all()


@router.post("/assessments/{int:assessment_id}/runs", response={202: schemas.Run})
def start_run(request: HttpRequest, assessment_id: int, body: schemas.NewRun) -> Status[Run]:
    assessment = member_of(request, assessment_id, "edit").assessment
    if body.method not in methods:
        raise InputError(f"The method must be one of {', '.join(methods)}.")
    name = naming.checked(body.name)
    run = queue.start(assessment, methods[body.method], body.target, user_of(request))
    if name:
        naming.rename(run, name)
    return Status(202, run)


@router.get("/runs/{int:run_id}", response=schemas.Run)
def get_run(request: HttpRequest, run_id: int) -> Run:
    """Poll this until `status` is neither queued nor running."""
    return open_run(request, run_id)[1]


@router.patch("/runs/{int:run_id}", response=schemas.Run)
def name_run(request: HttpRequest, run_id: int, body: schemas.RunName) -> Run:
    run = open_run(request, run_id, "edit")[1]
    naming.rename(run, body.name)
    return run


@router.post("/runs/{int:run_id}/cancel", response=schemas.Run)
def cancel_run(request: HttpRequest, run_id: int) -> Run:
    queue.cancel(open_run(request, run_id, "edit")[1], user_of(request))
    return open_run(request, run_id)[1]


@router.get("/runs/{int:run_id}/results", response=schemas.Results)
def get_results(request: HttpRequest, run_id: int) -> dict[str, object]:
    run = _finished(request, run_id)
    outline = run.outline()
    return {
        "headline": outline.headline,
        "warnings": outline.notice_and_warnings,
        "tables": outline.table_keys,
        "findings": run.findings.all(),
    }


@router.get("/runs/{int:run_id}/tables/{slug:key}", response=schemas.Table)
def get_table(request: HttpRequest, run_id: int, key: str) -> dict[str, object]:
    table = downloads.table_of(_finished(request, run_id), key)
    header, *rows = table_rows(table)
    return {"title": table.title, "rows": [dict(zip(header, row, strict=True)) for row in rows]}


@router.get("/runs/{int:run_id}/tables/{slug:key}.{extension}")
def download_table(request: HttpRequest, run_id: int, key: str, extension: Sheet) -> HttpResponse:
    return downloads.run_sheet(_finished(request, run_id), key, extension)


@router.get("/runs/{int:run_id}/report.pdf")
def download_run_report(request: HttpRequest, run_id: int) -> HttpResponse:
    return _run_report(request, run_id, "pdf")


@router.get("/runs/{int:run_id}/report.docx")
def download_run_word(request: HttpRequest, run_id: int) -> HttpResponse:
    return _run_report(request, run_id, "docx")


def _run_report(request: HttpRequest, run_id: int, extension: str) -> HttpResponse:
    run = _finished(request, run_id)
    job = downloads.run_job(run, extension, user_of(request))
    if job is None:
        return downloads.run_file(run, extension)
    return jobs.not_ready() if jobs.waited_for(job).is_active else jobs.file_of(job)


@router.get("/assessments/{int:assessment_id}/reassessments", response=list[schemas.Reassessment])
def list_reassessments(request: HttpRequest, assessment_id: int) -> QuerySet[Reassessment]:
    return member_of(request, assessment_id).assessment.reassessments.prefetch_related("runs", "publications")


@router.post("/assessments/{int:assessment_id}/reassessments", response={202: schemas.Reassessment})
def start_reassessment(request: HttpRequest, assessment_id: int) -> Status[Reassessment]:
    started = starting.start(member_of(request, assessment_id, "edit").assessment, user_of(request))
    return Status(202, open_reassessment(request, started.pk)[1])


@router.get("/reassessments/{int:reassessment_id}", response=schemas.Reassessment)
def get_reassessment(request: HttpRequest, reassessment_id: int) -> Reassessment:
    return open_reassessment(request, reassessment_id)[1]


@router.get("/reassessments/{int:reassessment_id}/report.{extension}")
def download_reassessment(
    request: HttpRequest, reassessment_id: int, extension: Literal["pdf", "docx", "csv", "xlsx"]
) -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, status="succeeded")
    job = reassessment_job(reassessment, extension, user_of(request))
    if job and (jobs.waited_for(job).is_active or reassessment_job(reassessment, extension, user_of(request))):
        return jobs.not_ready()
    return reassessment_file(reassessment, extension)
