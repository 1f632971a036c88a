"""An assessment as a whole: making it, its overview, its details and its report."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.home.forms import AssessmentForm, NewAssessmentForm
from assessments.home.next_step import next_step
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.models import Assessment, Reassessment, Review
from assessments.models.tracking import save_changes, stored_values
from assessments.reassessments import concluding, downloads
from assessments.registry import methods
from assessments.reports import jobs
from assessments.runs.queue import is_out_of_date
from assessments.runs.standings import standings
from assessments.web.access import member_of, user_of
from assessments.web.pages import flash_problems, posted, show


def create(request: HttpRequest) -> HttpResponse:
    form = NewAssessmentForm(posted(request))
    if not form.is_valid():
        return render(request, "assessments/new.html", {"form": form})
    return redirect(Assessment.begin(user_of(request), **form.cleaned_data).assessment)


def overview(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment = member.assessment
    found = [(method, standings(assessment, method)) for method in methods.values()]
    used_tabs = {method.tab(assessment) for method, each in found if each}
    cards = [(method, each) for method, each in found if each]
    unused = [method for method, _ in found if method.start_template and method.tab(assessment) not in used_tabs]
    context = {
        "cards": cards,
        # An empty assessment leads with the usual way in.
        "first": unused.pop(0) if unused and not cards else None,
        "unused": unused,
        "step": next_step(member, cards),
        "has_results": any(each.result and not each.target.exploratory for _, found in cards for each in found),
        "approved": _last_approved(assessment),
    }
    return show(request, member, "assessments/overview.html", context)


def _last_approved(assessment: Assessment) -> Reassessment | None:
    return assessment.reassessments.filter(review=Review.APPROVED).first()


def since_approval(request: HttpRequest, assessment_id: int) -> HttpResponse:
    """Part of the overview, loaded after it: whether the data have moved on from the approved report."""
    assessment = member_of(request, assessment_id).assessment
    approved = _last_approved(assessment)
    runs = concluding.results(approved) if approved else []
    reported = {(run.method_key, run.target) for run in runs}
    moved = [run.title for run in runs if is_out_of_date(run)]
    for method in methods.values():
        moved += [each.title for each in method.targets_of_record(assessment) if (method.key, each.key) not in reported]
    context = {"assessment": assessment, "approved": approved, "moved": listed(moved, 4)}
    return render(request, "assessments/parts/since_approval.html", context)


def edit(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member_of(request, assessment_id, "manage")
    member = member_of(request, assessment_id, "edit")  # which an archived assessment refuses
    assessment = member.assessment
    stored = stored_values(assessment, "name", "description", "illustrative", "review_months")
    form = AssessmentForm(posted(request), initial=stored)
    if not form.is_valid():
        return show(request, member, "assessments/edit.html", {"form": form})
    save_changes(assessment, form.cleaned_data)
    messages.success(request, "Saved. Runs that have finished keep the title and description that they had.")
    return redirect(assessment)


@require_POST
def archive(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "manage").assessment
    with assessment.locked():
        save_changes(assessment, {"archived": "undo" not in request.POST})
        for schedule in assessment.schedules.all():
            schedule.skip_missed()
    messages.success(request, "Archived. Nothing is lost." if assessment.archived else "The assessment is back in use.")
    return redirect(assessment)


def report(request: HttpRequest, assessment_id: int, extension: str = "pdf") -> HttpResponse:
    assessment = member_of(request, assessment_id).assessment
    try:
        job = downloads.assessment_job(assessment, extension, user_of(request))
        return jobs.for_a_page(job) if job else downloads.assessment_file(assessment, extension)
    except InputError as error:
        flash_problems(request, error)
        return redirect(assessment)
