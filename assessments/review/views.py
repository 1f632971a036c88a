from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessments.kit.names import tidy_text
from assessments.kit.problems import InputError
from assessments.reassessments.summary import unreviewed
from assessments.reassessments.views import show_reassessment
from assessments.review import sign_off
from assessments.web.access import member_of, open_reassessment
from assessments.web.pages import flash_problems, page_of, show

MAX_COMMENT_LENGTH = 5000


def unreviewed_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    found = unreviewed(member.assessment)
    context = {"page": page_of(request, found), "count": sum(each.count for each in found)}
    return show(request, member, "assessments/unreviewed.html", context, reverse("reassessments", args=[assessment_id]))


def _seen_at(request: HttpRequest) -> datetime | None:
    """When the page was opened. An answer that came while it was being read is still news afterwards."""
    try:
        moment = datetime.fromisoformat(request.POST.get("seen_at", ""))
    except ValueError:
        return None
    is_possible = timezone.is_aware(moment) and moment.year > 2000 and moment <= timezone.now()
    return moment if is_possible else None


@require_POST
def review(request: HttpRequest, reassessment_id: int, step: str) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id)
    comment = tidy_text(request.POST.get("comment", ""))
    try:
        if len(comment) > MAX_COMMENT_LENGTH:
            raise InputError(f"Shorten the comment to {MAX_COMMENT_LENGTH:,} characters.")
        if step == "submit":
            sign_off.submit(member, reassessment, comment)
        else:
            seen = request.POST.get("open_questions", "").split()
            if job := sign_off.judge(member, reassessment, step == "approve", comment, seen, _seen_at(request)):
                return redirect(job)
    except InputError as error:
        flash_problems(request, error)
        return show_reassessment(request, member, reassessment, comment)
    return redirect(reassessment)
