"""What an import would do to a study, and doing it."""

from dataclasses import asdict, dataclass, field, replace

from assessments.imports import Done, Picture, Plan, Question, check_embedded, first_rows
from assessments.kit.analysis import Column
from assessments.kit.names import name_key
from assessments.kit.phrasing import brief, counted, exact, listed
from assessments.kit.problems import InputError, Problem
from assessments.models import Assessment
from assessments.models.content import Blob
from assessments.web.edit_conflicts import stamp
from foodwebs import storage as webs
from foodwebs.domain import Node
from foodwebs.formats import WebFile
from foodwebs.importing import EMBEDDED_LINKS
from foodwebs.models import Web
from maps import names, storage
from maps.domain import LAYERS, VALUES, ZONES
from maps.formats import StudyFiles, layers
from maps.formats.tables import Recipe
from maps.forms import SCALINGS
from maps.models import RANGE, STRESSOR, Drawn, Layer, Study


@dataclass
class Read:
    """`blobs` follow the layers. `sensitivities` are by the names of species and stressor, and `recipes` by key."""

    study: Study | None
    name: str
    files: StudyFiles
    scaled: str
    warnings: list[Problem]
    blobs: list[Blob] = field(default_factory=list)
    sensitivities: dict[str, dict[str, float | None]] = field(default_factory=dict)
    recipes: dict[str, Recipe] = field(default_factory=dict)
    web: WebFile | None = None
    pictures: list[Picture] = field(default_factory=list)


class Planner:
    def __init__(self, assessment: Assessment, read: Read) -> None:
        self.assessment, self.read, self.study = assessment, read, read.study
        self.notes: list[str] = []
        self.warnings = list(read.warnings)
        # What, as it is stored now, and as it will be.
        self.changes: list[list[str]] = []
        self.stored: dict[tuple[str, str], Drawn] = {}
        if self.study:
            roles = {kind: role for role, kind in storage.KIND_OF_ROLE.items()}
            self.stored = {(roles[row.kind], row.key): row for row in self.study.layers.all()}
            self.stored |= {("zones", row.key): row for row in self.study.zones.all()}
        self.names = {
            role: read.files.names(role, [row.name for (own, _), row in self.stored.items() if own == role])
            for role in ("stressors", "ranges", "zones")
        }
        self.name = self.study.name if self.study else storage.free_name(assessment.map_studies, read.name)
        self.web = self.study.web if self.study else None
        self.new_web: WebFile | None = None
        # The layers that are new or differ, how each stressor is to be scaled, and those that seem to need it.
        self.fresh: list[tuple[layers.Layer, Blob]] = []
        self.recipes: dict[str, Recipe] = {}
        self.unscaled: list[str] = []

    def plan(self) -> Plan:
        self._check_limits()
        self._compare_layers()
        self._compare_scalings()
        self._compare_sensitivities()
        self._choose_web()
        if not self.study:
            headline = f"This will add the study “{self.name}”, with {self._size()}"
            self.notes.insert(0, f"The study area has {self.read.files.area.description}.")
            self.notes.append("To name the study otherwise, open “How it is read”.")
        elif self.changes:
            headline = f"This will make {counted(len(self.changes), 'change')} to “{self.name}”"
        else:
            headline = "Nothing to import: it is all here already"
        columns = [Column("what", "What", "name"), Column("stored", "Stored now"), Column("new", "After the import")]
        digests = [blob.digest for blob in self.read.blobs]
        return Plan(
            headline=headline,
            notes=self.notes,
            warnings=self.warnings,
            tables=first_rows("changes", "Changes", columns, iter(self.changes)) if self.study else [],
            fingerprint=stamp(
                [self.name, self.changes, digests, self.read.files.area, self.web.pk if self.web else None]
            ),
            changes_anything=bool(self.changes),
            apply=self.apply,
            question=self._scaling_question(),
            pictures=self.read.pictures,
        )

    def _size(self) -> str:
        nouns = {"stressors": "stressor", "ranges": "range", "zones": "zone"}
        return (
            listed([counted(len(self.names[role]), noun) for role, noun in nouns.items() if self.names[role]])
            or "no layers"
        )

    def _check_limits(self) -> None:
        LAYERS.check(len(self.names["stressors"]) + len(self.names["ranges"]))
        VALUES.check(len(self.names["stressors"]) * self.read.files.area.count)
        ZONES.check(len(self.names["zones"]))
        if self.read.web:
            check_embedded(EMBEDDED_LINKS, len(self.read.web.links))

    def _compare_layers(self) -> None:
        moved: dict[str, list[str]] = {}
        for layer, blob in zip(self.read.files.layers, self.read.blobs, strict=True):
            old = self.stored.get((layer.role, name_key(layer.name)))
            if layer.how:
                moved.setdefault(layer.how, []).append(layer.name)
            if old is None or old.checksum != blob.digest[:12]:
                self.fresh.append((layer, blob))
                was = f"{counted(old.cells, 'cell')} above 0" if old else ""
                self.changes.append([layer.name, was, f"{counted(layer.cells, 'cell')} above 0, from {layer.file}"])
        self.notes += [f"{how[0].upper()}{how[1:]}: {listed(own, 12)}." for how, own in moved.items()]
        if not self.study:
            self.changes.append([self.name, "", "added"])

    def _compare_scalings(self) -> None:
        """A replaced layer keeps its divisor. Otherwise a fall all over the area would be scaled away."""
        spreads = {name_key(layer.name): layer.spread for layer, _ in self.fresh if layer.role == "stressors"}
        kept = []
        for name in self.names["stressors"]:
            key = name_key(name)
            old, recipe = self.stored.get(("stressors", key)), self.read.recipes.get(key)
            if isinstance(old, Layer):
                spread, was = (
                    spreads.get(key, old.spread),
                    Recipe(old.group, old.logged, old.scaling.scale, old.divisor),
                )
                recipe = recipe or replace(was, divisor=None)
                if (recipe.logged, recipe.scale, recipe.divisor) == (was.logged, was.scale, None):
                    recipe = replace(recipe, divisor=was.divisor)
                    if was.divisor and key in spreads:
                        kept.append(name)
            else:
                spread, was = spreads[key], None
                if not recipe and spread.largest > 1:
                    self.unscaled.append(f"{name} (up to {brief(spread.largest)})")
                recipe = recipe or SCALINGS[self.read.scaled][2]
            self.recipes[name] = recipe = recipe.completed(spread)
            if recipe != was:
                self.changes.append([f"{name}: scaling", str(was or ""), str(recipe)])
        if kept:
            self.notes.append(f"These keep their stored divisors, so that a real change shows: {listed(kept, 12)}.")

    def _scaling_question(self) -> Question | None:
        if not self.unscaled:
            return None
        prompt = f"How should new stressors be scaled? Some are not in 0–1: {listed(self.unscaled, 3)}."
        answers = [(key, label, meaning) for key, (label, meaning, _) in SCALINGS.items()]
        return Question("scaled", prompt, answers, self.read.scaled)

    def _compare_sensitivities(self) -> None:
        by_id = {row.pk: row.key for (role, _), row in self.stored.items() if role != "zones"}
        stored = storage.sensitivities_of(self.study) if self.study else {}
        values: dict[tuple[str, str], float | None] = {
            (by_id[one], by_id[other]): value for (one, other), value in stored.items()
        }
        known = {role: set(map(name_key, self.names[role])) for role in self.names}
        for species, row in self.read.sensitivities.items():
            for stressor, value in row.items():
                pair = name_key(species), name_key(stressor)
                if pair[0] not in known["ranges"] or pair[1] not in known["stressors"]:
                    raise InputError("The study's layers changed while the files were being read. Reload this page.")
                if values.get(pair) != value:
                    self.changes.append([f"{species} to {stressor}", exact(values.get(pair)), exact(value)])
                values[pair] = value
        given = [pair for pair, value in values.items() if value is not None]
        if not given:
            self.notes.append("There are no sensitivities yet. You can type them into a grid, or import a table later.")
            return
        for end, role in enumerate(("ranges", "stressors")):
            scored = {pair[end] for pair in given}
            if lacking := [name for name in self.names[role] if name_key(name) not in scored]:
                self.warnings.append(
                    Problem(f"These {role} have no sensitivity: {listed(lacking, len(lacking))}.", doubtful=True)
                )

    def _choose_web(self) -> None:
        """The study's own, or else the file's, or for a new study the assessment's that names most of its species."""
        given = self.read.web
        if self.web and given:
            self.notes.append(f"The study keeps its web, “{self.web.name}”. Replace that under Food webs.")
        elif given:
            self.new_web = given
            size = f"{counted(len(given.nodes), 'node')} and {counted(len(given.links), 'link')}"
            self.changes.append(["Food web", "", size])
            self.notes.append(f"Its web is added under Food webs. By the file, {listed(given.examples(1))}.")
        elif not self.study:
            self.web = self._best_web(self.names["ranges"])
            if self.web:
                self.notes.append(f"It will use the web “{self.web.name}”. You can change that in its settings.")
            else:
                self.notes.append("It has no food web, so it gets the additive score only. Its settings can name one.")
        if self.new_web:
            self._compare_names(self.new_web.nodes)
        elif self.web:
            self._compare_names(list(webs.load_nodes(self.web).values()))

    def _compare_names(self, nodes: list[Node]) -> None:
        ranges = self.names["ranges"]
        range_of = names.ranges_of_nodes(nodes, ranges)
        unmapped = [node.name for at, node in enumerate(nodes) if at not in range_of]
        unlinked = [name for at, name in enumerate(ranges) if at not in range_of.values()]
        if unmapped:
            self.warnings.append(
                Problem(f"These nodes of the web have no range: {names.with_hints(unmapped, unlinked)}.")
            )
        if unlinked:
            self.warnings.append(Problem(f"These ranges are not in the web: {listed(unlinked, len(unlinked))}."))

    def _best_web(self, ranges: list[str]) -> Web | None:
        matches = {
            web: len(set(names.ranges_of_nodes(list(webs.load_nodes(web).values()), ranges).values()))
            for web in self.assessment.webs.filter(exploratory=False)
        }
        best = max(matches, key=matches.__getitem__, default=None)
        return best if best and matches[best] >= max(3, len(ranges) / 2) else None

    def apply(self) -> Done:
        study = self.study or storage.create_study(self.assessment, self.name, self.read.files.area)
        columns = {(STRESSOR, name_key(name)): (name, asdict(recipe)) for name, recipe in self.recipes.items()}
        for position, name in enumerate(self.read.sensitivities):
            columns[RANGE, name_key(name)] = name, {"position": position}
        for layer, blob in self.fresh:
            if layer.role == "zones":
                storage.store_zone(study, layer.name, storage.columns_of(layer, blob))
            else:
                key = storage.KIND_OF_ROLE[layer.role], name_key(layer.name)
                columns.setdefault(key, (layer.name, {}))[1].update(storage.columns_of(layer, blob))
        storage.store_layers(study, [(kind, name, own) for (kind, _), (name, own) in columns.items()])
        ids = {(kind, key): pk for kind, key, pk in study.layers.values_list("kind", "key", "pk")}
        values = {
            (ids[RANGE, name_key(species)], ids[STRESSOR, name_key(stressor)]): value
            for species, row in self.read.sensitivities.items()
            for stressor, value in row.items()
        }
        storage.store_sensitivities(study, values)
        web = self.web
        if self.new_web:
            web = self.assessment.webs.create(name=storage.free_name(self.assessment.webs, f"Web of {study.name}"))
            webs.store_web(web, self.new_web.nodes, self.new_web.links, self.new_web.said_alive)
        storage.set_web(study, web)
        return Done(f"“{study.name}” now has {self._size()}.", study.get_absolute_url())
