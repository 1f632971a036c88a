"""Importing a whole study, or more of one."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Model
from msgspec import structs

from assessments.imports import Importer, Picture, Plan, Roles
from assessments.kit.names import name_key, tidy_name
from assessments.kit.phrasing import brief, counted, percent
from assessments.kit.problems import Remarks
from assessments.kit.tabular.source import Source
from assessments.models import Assessment
from assessments.models.content import Blob
from assessments.web.pages import record_or_404
from foodwebs import formats as web_formats
from maps import storage
from maps.analysis import pictures
from maps.analysis.study import MAP
from maps.domain import Area, Shape, from_bits, from_numbers, unpack
from maps.engine.scaling import percentiles
from maps.formats import StudyFiles, files, noting, read_files, tables
from maps.formats.layers import Choices, Layer
from maps.forms import StudyFilesForm, StudyOptionsForm
from maps.models import Study
from maps.names import Finder
from maps.planning import Planner, Read


def shading_of(area: Area, role: str, content: bytes) -> pictures.Shading:
    if role == "stressors":
        # By rank, since a few extreme cells would leave a raw layer looking empty.
        return pictures.Shading(area, percentiles(from_numbers(content, area.count)), top=1.0)
    bits = unpack(content, Shape).cells if role == "zones" else content
    return pictures.of_cells(area, from_bits(bits, area.count))


def _picture(area: Area, layer: Layer) -> Picture:
    facts = [counted(layer.cells, "cell")]
    if layer.role == "stressors":
        facts = [
            f"Up to {brief(layer.spread.largest)}",
            f"no data in {percent(layer.no_data)}" if layer.no_data else "",
        ]
    png = pictures.as_text(shading_of(area, layer.role, layer.content).thumbnail())
    return Picture(layer.role.capitalize(), layer.name, "; ".join(filter(None, [*facts, layer.how])), png)


def _title(sources: Sequence[Source]) -> str:
    whole = [each.name for each in sources if not files.role_by_name(each.name)]
    return tidy_name(files.stem(whole[0]).replace("_", " ")) if whole else ""


def _under_stored_names(found: StudyFiles, study: Study) -> StudyFiles:
    """So that Gadus_morhua.tif replaces “Gadus morhua”, and cod is not counted twice."""
    stored = {"stressors": study.stressors, "ranges": study.ranges, "zones": study.zones.all()}
    names = {role: [row.name for row in rows] for role, rows in stored.items()}
    finders = {role: Finder(own) for role, own in names.items()}
    taken, layers = {(layer.role, name_key(layer.name)) for layer in found.layers}, []
    for layer in found.layers:
        at = finders[layer.role].find(layer.name)
        name = layer.name if at is None else names[layer.role][at]
        is_free = (layer.role, name_key(name)) not in taken
        taken.add((layer.role, name_key(name)))
        layers.append(structs.replace(layer, name=name) if is_free else layer)
    return StudyFiles(found.area, layers, found.tables)


class StudyImporter(Importer[Read]):
    key = "map"
    title = "Import map layers"
    method_key = MAP.key
    help_template = "maps/parts/import_help.html"
    upload_form = StudyFilesForm
    options_form = StudyOptionsForm

    def needs_worker(self, sources: Sequence[Source]) -> bool:
        return any(files.KINDS.get(files.ending(each.name)) != "table" for each in sources)

    def target(self, assessment: Assessment, key: str) -> Study | None:
        return record_or_404(assessment.map_studies, key) if key else None

    def roles(self, assessment: Assessment) -> Roles:
        return Roles({"species": "Species", "x": "x", "y": "y"}, single=("species", "x", "y"))

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        if not isinstance(target, Study):
            return {}
        return dict.fromkeys(target.layers.values_list("name", flat=True), ())

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Read:
        study: Study | None = options["target"]
        remarks, choices = Remarks(), Choices(**{name: options[name] for name in Choices.__struct_fields__})
        found = read_files(
            [("", each) for each in sources], choices, remarks, storage.area_of(study) if study else None
        )
        if study:
            found = _under_stored_names(found, study)
        species = found.names("ranges", [each.name for each in study.ranges] if study else [])
        stressors = found.names("stressors", [each.name for each in study.stressors] if study else [])
        read = Read(
            study,
            options["name"] or _title(sources) or assessment.name,
            found,
            options["scaled"] or "none",
            remarks.warnings,
        )
        with noting(remarks):
            if source := found.tables.get("sensitivity"):
                for row, values in tables.read_sensitivities(source, species, stressors, remarks).items():
                    read.sensitivities[species[row]] = {stressors[at]: value for at, value in values.items()}
        with noting(remarks):
            if source := found.tables.get("scaling"):
                recipes = tables.read_scaling(source, stressors, remarks)
                read.recipes = {name_key(stressors[at]): recipe for at, recipe in recipes.items()}
        with noting(remarks):
            if source := found.tables.get("web"):
                read.web = web_formats.read_web(source, web_formats.Options(consumers=options["consumers"]))
                remarks.warnings += read.web.warnings
        remarks.raise_problems()
        read.blobs = [Blob.of(layer.content) for layer in found.layers]
        if not study:
            png = pictures.as_text(pictures.of_cells(found.area, found.area.places >= 0).thumbnail())
            read.pictures.append(Picture("Study area", read.name, found.area.description, png))
        read.pictures += [
            _picture(found.area, layer) for role in ("stressors", "zones", "ranges") for layer in found.of(role)
        ]
        return read

    def plan(self, assessment: Assessment, contents: Read) -> Plan:
        return Planner(assessment, contents).plan()
