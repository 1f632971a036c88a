"""An option's changes. The room `options` of `assessments` has all its other pages."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.options.views import open_option, show_option
from assessments.web.access import member_of
from maps.analysis.options import MAP_OPTIONS
from maps.forms import ChangeForm


@require_POST
def add_change(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with member.assessment.locked():
        option, _, target = open_option(member, option_id, method_key=MAP_OPTIONS.key)
        form = ChangeForm(request.POST, member.assessment.map_studies.get(pk=target.key))
        if form.is_valid():
            form.save(option)
            return redirect(option)
    return show_option(request, member, option_id, form=form)


@require_POST
def remove_change(request: HttpRequest, assessment_id: int, option_id: int, change_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with member.assessment.locked():
        option = open_option(member, option_id, method_key=MAP_OPTIONS.key)[0]
        get_object_or_404(option.map_changes, pk=change_id).delete()
    return redirect(option)
