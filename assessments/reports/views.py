from base64 import b64encode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.kit.names import tidy_text
from assessments.kit.reporting import words
from assessments.kit.reporting.formats import REPORT_NAMES
from assessments.kit.reporting.house_style import readable_on
from assessments.models import Agency, Assessment, ReportJob, Review, Status
from assessments.reports import editions, jobs
from assessments.reports.forms import AgencyForm, ReportTextForm, problems_in
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import member_of, need_of, require_administrator, user_of
from assessments.web.pages import locked_if_posting, posted, show


def agency(request: HttpRequest) -> HttpResponse:
    require_administrator(request)
    saved = Agency.here()
    form = AgencyForm(posted(request), request.FILES or None, saved)
    if form.is_valid():
        form.save()
        messages.success(request, "Saved. Reports that are submitted or approved keep the look that they had.")
        return redirect("agency")
    style = saved.house_style
    context = {"form": form, "style": style, "on_band": readable_on(style.colour)}
    return render(request, "assessments/reports/agency.html", context | {"logo": b64encode(style.logo).decode()})


def _previewed(text: str, assessment: Assessment) -> dict[str, object]:
    problems = problems_in(text, assessment)
    is_readable = len(text) <= words.MAX_SECTION_LENGTH and not words.is_too_deep(text)
    return {"problems": problems, "blocks": words.prose(text) if is_readable else []}


def report_text(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request))
    assessment = member.assessment
    newest = assessment.reassessments.succeeded().first()
    with locked_if_posting(request, assessment):
        form = ReportTextForm(posted(request), assessment)
        if form.is_valid():
            form.save()
            messages.success(request, "Saved. Every report that has not been submitted now has these words.")
            return redirect("report-text", assessment_id)
    sections = []
    for name in words.SECTIONS:
        reread = form[f"reread_{name}"] if name in form.unread else None
        preview = _previewed(tidy_text(form[name].value() or ""), assessment)
        sections.append({"name": name, "field": form[name], "reread": reread, **preview})
    is_open = newest is not None and newest.review in (Review.DRAFT, Review.RETURNED)
    context = {
        "form": form,
        "sections": sections,
        "sources": assessment.sources.values_list("name", flat=True),
        "draft": newest if is_open else None,
        "frozen": None if is_open else newest,
        "has_results": editions.newest_results(assessment) is not None,
        "agency": Agency.here(),
    }
    return show(
        request, member, "assessments/reports/text.html", context, reverse("reassessments", args=[assessment_id])
    )


@require_POST
def preview(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    section = request.GET.get("of", "")
    text = tidy_text(request.POST.get(section, "")) if section in words.SECTIONS else ""
    return render(request, "assessments/reports/preview.html", {"section": _previewed(text, assessment)})


def job_page(request: HttpRequest, assessment_id: int, report_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    job = get_object_or_404(member.assessment.report_jobs, pk=report_id)
    if request.method == "POST":
        if job.requested_by_id != member.user_id:
            raise PermissionDenied("Only the person who asked for this can cancel it.")
        queue.cancel(job, user_of(request))
        return redirect(job)
    if request.headers.get("HX-Request"):
        return progress_part(request, job)
    if job.approval and job.reassessment and job.status == Status.SUCCEEDED:
        return redirect(job.reassessment)
    about = job.run or job.reassessment or member.assessment
    context = {"about": about, "format": REPORT_NAMES[job.extension], "again": _address(job), **progress_context(job)}
    return show(
        request, member, "assessments/reports/job.html", context, reverse("reassessments", args=[assessment_id])
    )


def _address(job: ReportJob) -> str:
    """Where this report is asked for."""
    about = job.run or job.reassessment or job.assessment
    return reverse(f"{about._meta.model_name}-{job.extension}", args=[about.pk])


def job_file(request: HttpRequest, assessment_id: int, report_id: int) -> HttpResponse:
    job = get_object_or_404(member_of(request, assessment_id).assessment.report_jobs, pk=report_id)
    if job.status != Status.SUCCEEDED:
        raise Http404
    return jobs.file_of(job) if job.blob_id else redirect(_address(job))
