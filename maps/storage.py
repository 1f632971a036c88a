"""Writing and removing a study's rows. Hold the assessment's lock."""

from collections.abc import Mapping, Sequence
from itertools import count

from django.db.models import Manager, Q, QuerySet

from assessments.kit.content import Content
from assessments.kit.names import MAX_NAME_LENGTH, cut_name, name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.models import Assessment
from assessments.models.content import Blob
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk
from foodwebs.models import Web
from maps.analysis import loading
from maps.analysis.options import MAP_OPTIONS
from maps.domain import COMPASS, DRAWN, USUAL_DRAWS, ZONES, Area, pack
from maps.engine.triads import Bools
from maps.formats import layers
from maps.formats.placing import zone_content
from maps.models import RANGE, STRESSOR, Drawn, Layer, Sensitivity, Study, Zone

KIND_OF_ROLE = {"stressors": STRESSOR, "ranges": RANGE}
# By the ids of species and stressor.
Values = Mapping[tuple[int, int], float | None]


def stored(digest: str) -> Content:
    """For a hash that was read from a row of an assessment that is open."""
    return Content(digest).kept_in(lambda sha256: Blob.objects.get(digest=sha256).read())


def content_of(row: Study | Drawn) -> Content:
    return stored(Blob.objects.values_list("digest", flat=True).get(pk=row.blob_id))


def area_of(study: Study) -> Area:
    return loading.area_in(loading.RECENT.read(content_of(study)))


def free_name(peers: Manager | QuerySet, wanted: str) -> str:
    taken, stem = set(peers.values_list("key", flat=True)), cut_name(wanted, MAX_NAME_LENGTH - 6)
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    return next(name for name in names if name_key(name) not in taken)


def create_study(assessment: Assessment, name: str, area: Area, description: str = "") -> Study:
    details = {"cells": area.count, "extent": area.description, "draws": min(USUAL_DRAWS, DRAWN.value // area.count)}
    return assessment.map_studies.create(name=name, description=description, blob=Blob.of(pack(area)), **details)


def set_web(study: Study, web: Web | None) -> None:
    row = study.webs.first()
    if web and row:
        save_changes(row, {"web_id": web.pk})
    elif web:
        study.webs.create(web=web)
    elif row:
        row.delete()


def columns_of(layer: layers.Layer, blob: Blob) -> dict[str, object]:
    """What a row takes from its file."""
    columns = {"file": layer.file, "checksum": blob.digest[:12], "cells": layer.cells, "blob_id": blob.keep().pk}
    if layer.role == "stressors":
        spread = layer.spread
        columns |= {
            "no_data": layer.no_data,
            "largest": spread.largest,
            "p99": spread.p99,
            "logged_p99": spread.logged_p99,
        }
    return columns


def store_zone(study: Study, name: str, columns: Mapping[str, object]) -> None:
    """In place of any of that name."""
    zone = study.zones.filter(key=name_key(name)).first()
    if zone is None:
        ZONES.check(study.zones.count() + 1)
    save_changes(zone or Zone(study=study, name=name), columns)


def draw_zone(study: Study, name: str, inside: Bools) -> None:
    blob = Blob.of(zone_content(area_of(study), inside)).keep()
    store_zone(study, name, {"checksum": blob.digest[:12], "cells": int(inside.sum()), "blob_id": blob.pk})


def divide(study: Study) -> None:
    """Gives a study that has no zones one for each point of the compass that holds a cell."""
    if study.zones.exists():
        return
    ninths = area_of(study).ninths()
    for at, name in enumerate(COMPASS):
        if (ninths == at).any():
            draw_zone(study, f"{name.capitalize()} sector", ninths == at)


def ranges_like(study: Study, search: str) -> QuerySet[Layer]:
    """Word by word, since a file's name often has dots or dashes for spaces."""
    return study.ranges.filter(*(Q(key__contains=word) for word in name_key(search).split()))


def store_layers(study: Study, changes: Sequence[tuple[str, str, Mapping[str, object]]]) -> None:
    """Each is a kind, a name and some columns. A layer whose name stays keeps its sensitivities."""
    rows, written = {(row.kind, row.key): row for row in study.layers.all()}, []
    for kind, name, columns in changes:
        row = rows.get((kind, name_key(name))) or Layer.named(name, study=study, kind=kind)
        if row.pk is None or any(getattr(row, column) != value for column, value in columns.items()):
            for column, value in columns.items():
                setattr(row, column, value)
            written.append(row)
    save_in_bulk(Layer, written)


def sensitivities_of(study: Study) -> dict[tuple[int, int], float]:
    rows = Sensitivity.objects.filter(species__study=study).values_list("species", "stressor", "value")
    return {(species, stressor): value for species, stressor, value in rows}


def store_sensitivities(study: Study, values: Values) -> None:
    """Set these, clear those that are None, and leave all others."""
    rows = {(row.species_id, row.stressor_id): row for row in Sensitivity.objects.filter(species__study=study)}
    written, cleared = [], []
    for (species, stressor), value in values.items():
        row = rows.get((species, stressor))
        if value is None:
            if row:
                cleared.append(row)
        elif row is None or row.value != value:
            written.append(
                Sensitivity(id=row.pk if row else None, species_id=species, stressor_id=stressor, value=value)
            )
    delete_in_bulk(Sensitivity, cleared)
    save_in_bulk(Sensitivity, written)


def remove(row: Layer | Zone) -> None:
    options = sorted({f"“{name}”" for name in row.changes.values_list("option__name", flat=True)})
    if options:
        raise InputError(f"{row.name} is used by {listed(options)}. Take it out of the option first.")
    if isinstance(row, Layer):
        delete_in_bulk(Sensitivity, [*row.sensitivities.all(), *row.sensitivities_to.all()])
    row.delete()


def delete_study(study: Study) -> None:
    for option in study.assessment.options.filter(method_key=MAP_OPTIONS.key, target=str(study.pk)):
        option.delete()
    delete_in_bulk(Sensitivity, list(Sensitivity.objects.filter(species__study=study)))
    delete_in_bulk(Layer, list(study.layers.all()))
    study.delete()
