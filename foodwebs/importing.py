"""Importing webs, exposure tables and communities."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.urls import reverse

from assessments.imports import Done, Importer, Plan, Question, check_embedded, first_rows
from assessments.kit.analysis import Column
from assessments.kit.limits import Limit
from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.kit.phrasing import counted, exact, listed
from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source
from assessments.models import Assessment
from assessments.models.tracking import save_changes
from assessments.web.edit_conflicts import stamp
from assessments.web.pages import record_or_404
from foodwebs import storage
from foodwebs.domain import STRESSORS, Node, effect_words
from foodwebs.formats import Draft, Options, WebFile, read_draft
from foodwebs.formats.communities import PARAMETERS, read_communities
from foodwebs.formats.drafts import Pairs
from foodwebs.formats.exposures import read_exposures
from foodwebs.forms import WebOptionsForm
from foodwebs.models import Web

EMBEDDED_LINKS = Limit("ECOTRIAGE_MAX_EMBEDDED_LINKS", 100_000, "links in one web on SQLite")


class IntoWeb(Importer):
    method_key = "foodweb"

    def target(self, assessment: Assessment, key: str) -> Any:
        return record_or_404(assessment.webs, key)


@dataclass(frozen=True)
class ReadWeb:
    """`side` is empty until the file or the analyst has said who eats. `web` is the one to replace, if any."""

    draft: Draft
    side: str
    name: str
    web: Web | None


class WebImporter(IntoWeb):
    key = "web"
    title = "Import a food web"
    help_template = "foodwebs/parts/web_help.html"
    options_form = WebOptionsForm

    def target(self, assessment: Assessment, key: str) -> Any:
        return super().target(assessment, key) if key else None

    def meanings(self, assessment: Assessment, target: Any) -> dict[str, tuple[str, ...]]:
        return {
            "consumer": ("eater", "predator"),
            "resource": ("food", "prey"),
            "diet": ("share", "proportion", "flow"),
        }

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> ReadWeb:
        chosen = Options(**{name: options[name] for name in Options.__dataclass_fields__ if options.get(name)})
        draft = read_draft(sources[0], chosen)
        side = draft.side_of(chosen.consumers) if chosen.consumers else draft.stated
        name = options.get("name") or tidy_name(PurePath(draft.file).stem.replace("_", " "))[:MAX_NAME_LENGTH] or "Web"
        return ReadWeb(draft, side, name, options.get("target"))

    def plan(self, assessment: Assessment, contents: ReadWeb) -> Plan:
        draft = contents.draft
        check_embedded(EMBEDDED_LINKS, len(draft.pairs))
        web = contents.web or assessment.webs.filter(key=name_key(contents.name)).first()
        new = draft.with_consumers(contents.side or draft.sides[1])
        size = f"{counted(len(new.nodes), 'species', 'species')} and {counted(len(new.links), 'link')}"
        changes = _web_changes(web, new) if web and contents.side else []
        if not contents.side:
            headline = f"Found {size}. Say who eats whom"
        elif web:
            headline = (
                f"This will make {counted(len(changes), 'change')} to “{web.name}”"
                if changes
                else "Nothing to import: it is all here already"
            )
        else:
            headline = f"This will add the web “{contents.name}”, with {size}"

        def apply() -> Done:
            target = web or assessment.webs.create(name=contents.name)
            storage.store_web(target, new.nodes, new.links)
            return Done(f"“{target.name}” now has {size}.", target.get_absolute_url())

        renaming = (
            []
            if contents.web
            else [f"It will be named “{contents.name}”. To change that, open “How the files are read”."]
        )
        columns = [Column("what", "What", "name"), Column("stored", "Stored now"), Column("new", "After the import")]
        return Plan(
            headline=headline,
            notes=[f"Layout: {draft.layout}.", *renaming],
            warnings=new.warnings,
            tables=first_rows("changes", "Changes", columns, iter(changes)),
            fingerprint=stamp([contents.side, contents.name, web and web.pk, changes]),
            changes_anything=bool(contents.side and (changes or not web)),
            apply=apply,
            question=_who_eats(draft, contents.side),
        )


def _who_eats(draft: Draft, chosen: str) -> Question:
    answers = []
    for side in draft.sides:
        web = draft.with_consumers(side)
        label = f"The {side} are the consumers" if draft.layout == "Diet matrix" else f"“{side}” is the consumer"
        lines = [f"{example}." for example in web.examples()]
        answers.append(
            (side, label, "\n".join([*lines, f"Producers, which eat nothing: {listed(web.producers(), 6) or 'none'}."]))
        )
    return Question("consumers", "Which of these is true?", answers, chosen)


def _named_links(nodes: list[Node], links: Pairs) -> dict[tuple[str, str], tuple[str, str]]:
    keys = [name_key(node.name) for node in nodes]
    return {
        (keys[prey], keys[eater]): (
            f"{nodes[eater].name} eats {nodes[prey].name}",
            f"yes, {exact(diet)}" if diet else "yes",
        )
        for (prey, eater), diet in links.items()
    }


def _web_changes(web: Web, new: WebFile) -> list[list[str]]:
    stored = storage.load_nodes(web)
    before, after = ({name_key(node.name): node for node in nodes} for nodes in (stored.values(), new.nodes))
    changes = [
        [node.name, "in the web", "removed, with its exposures"] for key, node in before.items() if key not in after
    ]
    for key, node in after.items():
        if key not in before:
            changes.append([node.name, "", "added"])
        changes += [
            [f"{node.name}: {part}", getattr(before[key], part), text]
            for part in ("description", "species")
            if key in before
            and (text := getattr(node, part))
            and name_key(text) != name_key(getattr(before[key], part))
        ]
    old = _named_links(list(stored.values()), storage.load_links(web, list(stored)))
    fresh = _named_links(new.nodes, new.links)
    for pair, (words, _) in (old | fresh).items():
        if (was := old.get(pair, ("", "no"))[1]) != (now := fresh.get(pair, ("", "no"))[1]):
            changes.append([words, was, now])
    return changes


class ExposureImporter(IntoWeb):
    key = "exposures"
    title = "Import exposures"
    help_template = "foodwebs/parts/exposures_help.html"

    def meanings(self, assessment: Assessment, target: Any) -> dict[str, tuple[str, ...]]:
        return {node.name: (node.description,) for node in storage.load_nodes(target).values()}

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Any:
        nodes = storage.load_nodes(options["target"])
        return options["target"], nodes, read_exposures(sources[0], list(nodes.values()))

    def plan(self, assessment: Assessment, contents: Any) -> Plan:
        web, nodes, found = contents
        if storage.load_nodes(web) != nodes:
            raise InputError("The web's species changed while the file was being read. Reload this page.")
        titles = [node.title for node in nodes.values()]
        stored = {name_key(name): classes for name, classes in storage.load_exposures(web, list(nodes)).items()}
        added = [name for name in found.classes if name_key(name) not in stored]
        STRESSORS.check(len(stored) + len(added))
        changes = [
            [titles[node], name, ", ".join(effect_words(was)), ", ".join(effect_words(now)) or "none"]
            for name, by_node in found.classes.items()
            for node, now in by_node.items()
            if now != (was := stored[name_key(name)][node] if name_key(name) in stored else 0)
        ]

        def apply() -> Done:
            storage.store_exposures(web, found.classes)
            return Done(
                f"Set {counted(len(changes), 'exposure')}.", reverse("webs:exposures", args=[assessment.pk, web.pk])
            )

        columns = [
            Column("species", "Species", "name"),
            Column("stressor", "Stressor"),
            Column("stored", "Stored now"),
            Column("new", "After the import"),
        ]
        return Plan(
            headline=f"This will set {counted(len(changes), 'exposure')}"
            if changes or added
            else "Nothing to import: it is all here already",
            notes=[f"New stressors: {listed(added, 50)}."] * bool(added)
            + ["Stored exposures of species and stressors that are not in the file stay."] * bool(stored),
            warnings=found.warnings,
            tables=first_rows("changes", "Changes", columns, iter(changes)),
            fingerprint=stamp([added, changes]),
            changes_anything=bool(changes or added),
            apply=apply,
        )


class CommunityImporter(IntoWeb):
    key = "communities"
    title = "Import communities"
    help_template = "foodwebs/parts/communities_help.html"

    def meanings(self, assessment: Assessment, target: Any) -> dict[str, tuple[str, ...]]:
        return dict.fromkeys(("motif", *PARAMETERS), ())

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Any:
        return options["target"], *read_communities(sources[0])

    def plan(self, assessment: Assessment, contents: Any) -> Plan:
        web, found, warnings = contents

        def apply() -> Done:
            storage.store_communities(web, found.own)
            save_changes(Web.objects.get(pk=web.pk), {"communities": "own", "communities_file": found.file})
            return Done(f"The next run will use {found.file}.", reverse("webs:settings", args=[assessment.pk, web.pk]))

        sizes = [f"{len(rows):,} {motif}" for motif, rows in found.own.items()]
        return Plan(
            headline=(
                f"This will make “{web.name}” use "
                f"{counted(sum(map(len, found.own.values())), 'community', 'communities')} of your own"
            ),
            notes=[f"By motif: {listed(sizes, 6)}."]
            + [f"They replace those from {web.communities_file}."] * bool(web.communities_file),
            warnings=warnings,
            tables=[],
            fingerprint=stamp([found, web.communities_file]),
            changes_anything=True,
            apply=apply,
        )
