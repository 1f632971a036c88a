from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.home.forms import NewMemberForm
from assessments.models import Role
from assessments.web.access import member_of
from assessments.web.pages import posted, show


def members(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "manage" if request.method == "POST" else "view")
    assessment = member.assessment
    form = NewMemberForm(posted(request), assessment)
    if form.is_valid():
        added, _ = assessment.memberships.get_or_create(user=form.cleaned_data["user"], defaults=form.cleaned_data)
        messages.success(request, f"Added {added.name} as {added.role}.")
        return redirect("members", assessment_id)
    everyone = assessment.memberships.select_related("user").order_by("user__username")
    return show(request, member, "assessments/members.html", {"form": form, "members": everyone, "roles": Role.choices})


@require_POST
def change(request: HttpRequest, assessment_id: int, membership_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "manage").assessment
    role, removing = request.POST.get("role"), "remove" in request.POST
    with assessment.locked():
        other = get_object_or_404(assessment.memberships, pk=membership_id)
        if (removing or role != Role.OWNER) and other.is_last_owner():
            messages.error(request, "An assessment needs an owner. Make someone else one first.")
        elif removing:
            other.delete()
            messages.success(request, f"Removed {other.name}.")
            if other.user == request.user:
                return redirect("home")
        elif role in Role.values:
            other.role = role
            other.save()
            messages.success(request, f"{other.name} is now {role}.")
        else:
            messages.error(request, "Choose one of the roles in the list.")
    return redirect("members", assessment_id)
