"""Drawing, listing and removing zones."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.kit.problems import InputError
from assessments.registry import methods
from assessments.runs import queue
from assessments.web.access import need_of
from assessments.web.pages import flash_problems, locked_if_posting, posted
from maps import storage
from maps.analysis import loading, pictures
from maps.analysis.study import MAP
from maps.domain import Shape, unpack
from maps.forms import ZoneForm
from maps.views.exploring import frame
from maps.views.studies import open_study, show_study


def zone_list(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, need_of(request))
    with locked_if_posting(request, member.assessment):
        form = ZoneForm(posted(request), study)
        if form.is_valid():
            form.save()
    if form.is_valid():
        messages.success(request, f"Saved the zone {form.cleaned_data['name']}.")
        if "run" in request.POST:
            try:
                run = queue.start(member.assessment, methods[MAP.key], str(study.pk), member.user)
                return redirect(f"{run.get_absolute_url()}?section=zones")
            except InputError as error:
                flash_problems(request, error)
        return redirect("maps:zones", assessment_id, study_id)
    area, zones = storage.area_of(study), list(study.zones.all())
    shapes = {zone.name: unpack(loading.RECENT.read(storage.content_of(zone)), Shape) for zone in zones}
    sea = pictures.as_text(pictures.of_cells(area, area.places < 0).png())
    return show_study(request, member, study, "zones", form=form, zones=zones, frame=frame(area, shapes), sea=sea)


@require_POST
def divide(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, "edit")
    try:
        with member.assessment.locked():
            storage.divide(study)
        return redirect(queue.start(member.assessment, methods[MAP.key], str(study.pk), member.user))
    except InputError as error:
        flash_problems(request, error)
        return redirect("maps:zones", assessment_id, study_id)


@require_POST
def remove(request: HttpRequest, assessment_id: int, study_id: int, zone_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, "edit")
    with member.assessment.locked():
        zone = get_object_or_404(study.zones, pk=zone_id)
        try:
            storage.remove(zone)
        except InputError as error:
            flash_problems(request, error)
        else:
            messages.success(request, f"Removed {zone.name}. The history can bring it back.")
    return redirect("maps:zones", assessment_id, study_id)
