"""The list of studies, and one study's layers and settings."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import patch_cache_control
from django.views.decorators.http import require_POST

from assessments.kit.problems import InputError
from assessments.models import Membership
from assessments.registry import methods
from assessments.runs.standings import standing_of, standings
from assessments.web.access import Need, member_of, need_of
from assessments.web.pages import flash_problems, locked_if_posting, page_of, posted, search_text, show
from maps import storage
from maps.analysis import loading
from maps.analysis.study import MAP
from maps.forms import LayerForm, SettingsForm
from maps.importing import shading_of
from maps.models import STRESSOR, Sensitivity, Study

RANGES_PER_PAGE = 28
_LONGEST_SIDE = 1200


def open_study(
    request: HttpRequest, assessment_id: int, study_id: int, need: Need = "view"
) -> tuple[Membership, Study]:
    member = member_of(request, assessment_id, need)
    return member, get_object_or_404(member.assessment.map_studies, pk=study_id)


def show_study(
    request: HttpRequest, member: Membership, study: Study, template: str, **context: object
) -> HttpResponse:
    standing = standing_of(member.assessment, methods[MAP.key], str(study.pk))
    return show(request, member, f"maps/{template}.html", {"study": study, "standing": standing, **context})


def study_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    found = {each.target.key: each for each in standings(member.assessment, methods[MAP.key])}
    studies = [(study, found.get(str(study.pk))) for study in member.assessment.map_studies.all()]
    return show(request, member, "maps/studies.html", {"studies": studies})


def study_page(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id)
    search = search_text(request)
    return show_study(
        request,
        member,
        study,
        "study",
        stressors=list(study.stressors),
        page=page_of(request, storage.ranges_like(study, search), RANGES_PER_PAGE),
        search=search,
        web=study.web,
        has_sensitivities=Sensitivity.objects.filter(species__study=study, value__gt=0).exists(),
    )


def picture(request: HttpRequest, assessment_id: int, study_id: int, layer_id: int) -> HttpResponse:
    """Its address holds its checksum, so a browser may keep it."""
    _, study = open_study(request, assessment_id, study_id)
    layer = get_object_or_404(study.layers, pk=layer_id)
    shading = shading_of(storage.area_of(study), f"{layer.kind}s", loading.RECENT.read(storage.content_of(layer)))
    png = shading.png(_LONGEST_SIDE) if "large" in request.GET else shading.thumbnail()
    response = HttpResponse(png, content_type="image/png")
    patch_cache_control(response, private=True, max_age=24 * 3600)
    return response


def layer_page(request: HttpRequest, assessment_id: int, study_id: int, layer_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, need_of(request))
    with locked_if_posting(request, member.assessment):
        layer = get_object_or_404(study.layers, pk=layer_id)
        form = LayerForm(posted(request), layer)
        if form.is_valid():
            form.save()
            scaling = f" {layer.name}: {layer.scaling}." if layer.kind == STRESSOR else ""
            messages.success(request, f"Saved.{scaling}")
            return redirect(study)
    return show_study(request, member, study, "layer", layer=layer, form=form)


@require_POST
def remove_layer(request: HttpRequest, assessment_id: int, study_id: int, layer_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, "edit")
    with member.assessment.locked():
        layer = get_object_or_404(study.layers, pk=layer_id)
        try:
            storage.remove(layer)
        except InputError as error:
            flash_problems(request, error)
            return redirect(layer)
    messages.success(request, f"Removed {layer.name}. The history can bring it back.")
    return redirect(study)


def settings_form(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, need_of(request))
    with locked_if_posting(request, member.assessment):
        study.refresh_from_db()
        form = SettingsForm(posted(request), study)
        if form.is_valid():
            form.save()
            messages.success(request, "Saved. The next run will use these settings.")
            return redirect(study)
    return show_study(request, member, study, "settings", form=form)


@require_POST
def delete(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, "edit")
    with member.assessment.locked():
        storage.delete_study(study)
    messages.success(request, f"Removed {study.name}. Its finished runs stay under Runs.")
    return redirect("maps:list", assessment_id)
