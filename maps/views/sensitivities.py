"""The species × stressor grid, saved cell by cell."""

import msgspec
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from assessments.kit.tabular.numbers import read_number
from assessments.kit.tabular.writing import Rows
from assessments.models.tracking import last_author, save_changes
from assessments.web.pages import page_of, search_text, table_download
from maps import storage
from maps.domain import LARGEST_SENSITIVITY
from maps.models import Sensitivity
from maps.views.studies import open_study, show_study

SPECIES_PER_PAGE = 25


def _shown(value: float | None) -> str:
    """Without the noise of a value that a program worked out, such as 0.30000000000000004."""
    return "" if value is None else f"{value:.15g}"


def grid(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id)
    search, stressors, values = search_text(request), list(study.stressors), storage.sensitivities_of(study)
    page = page_of(request, storage.ranges_like(study, search), SPECIES_PER_PAGE)
    rows = [(species, [_shown(values.get((species.pk, each.pk))) for each in stressors]) for species in page]
    return show_study(request, member, study, "sensitivities", page=page, search=search, stressors=stressors, rows=rows)


class Typed(msgspec.Struct):
    """`seen` is what the cell showed before, by which a colleague's change is noticed."""

    species: int
    stressor: int
    text: str
    seen: str


@require_POST
def save(request: HttpRequest, assessment_id: int, study_id: int) -> HttpResponse:
    member, study = open_study(request, assessment_id, study_id, "edit")
    try:
        typed = msgspec.json.decode(request.body, type=Typed)
        value = read_number(typed.text[:100], "sensitivity", 0, LARGEST_SENSITIVITY)
    except ValueError as error:
        return JsonResponse({"error": str(error)}, status=400)
    with member.assessment.locked():
        pair = {
            "species_id": get_object_or_404(study.ranges, pk=typed.species).pk,
            "stressor_id": get_object_or_404(study.stressors, pk=typed.stressor).pk,
        }
        row = Sensitivity.objects.filter(**pair).first()
        stored = _shown(row.value if row else None)
        if stored not in (typed.seen, _shown(value)):
            author = last_author(Sensitivity.history.filter(**pair))
            message = (
                f"{author} has changed this to {stored or 'blank'}. Press Enter in the cell to replace that with yours."
            )
            return JsonResponse({"error": message, "stored": stored}, status=409)
        if value is not None:
            save_changes(row or Sensitivity(**pair), {"value": value})
        elif row:
            row.delete()
    return JsonResponse({"stored": _shown(value)})


def sheet(request: HttpRequest, assessment_id: int, study_id: int, extension: str) -> HttpResponse:
    """As it is imported. With nothing entered, it is a template."""
    member, study = open_study(request, assessment_id, study_id)
    stressors, values = list(study.stressors), storage.sensitivities_of(study)
    rows: Rows = [["species", *(each.name for each in stressors)]]
    for species in study.ranges.order_by("position", "key"):
        rows.append([species.name, *(values.get((species.pk, each.pk)) for each in stressors)])
    mark = "illustrative" if member.assessment.illustrative else ""
    return table_download(rows, extension, study.name, "sensitivities", mark)
