"""Several webs side by side, for the species that they share."""

from collections import Counter
from collections.abc import Mapping, Sequence

from msgspec import Struct

from assessments.kit.analysis import (
    Analysis,
    Column,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Section,
    Table,
    no_progress,
    part_of,
)
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, listed, useful_digits
from assessments.kit.problems import InputError
from foodwebs.analysis import FOODWEB, motif_table, outline, terms
from foodwebs.analysis.result import GAINS, LOSSES, Entry, Result
from foodwebs.domain import ALL_STRESSORS, Inputs, group_label, suggestion

ALL = ALL_STRESSORS


class Webs(Struct, frozen=True):
    webs: list[Inputs]


def _labels(webs: list[Inputs]) -> list[list[str]]:
    """A label for each node that is the same in every web: its species, unless it shares that with another node."""
    spellings: dict[str, str] = {}
    labels = []
    for web in webs:
        sharing = Counter(name_key(node.species or node.name) for node in web.nodes)
        own = []
        for node in web.nodes:
            name = node.species if sharing[name_key(node.species)] == 1 else node.name
            title = node.title if name == node.name else name
            own.append(spellings.setdefault(name_key(name), title))
        labels.append(own)
    return labels


def _shared(webs: list[Inputs]) -> set[str]:
    webs_with: Counter[str] = Counter()
    for web, labels in zip(webs, _labels(webs), strict=True):
        webs_with.update({labels[at] for at in web.living()})
    return {label for label, count in webs_with.items() if count > 1}


def _entries(web: Inputs, result: Result, shown: dict[int, str]) -> list[Entry]:
    """For all stressors together, then for each group alone. `shown` has the shared species' labels, by position."""

    def under(
        stressors: str, sensitivity: list[float], amplification: list[float], outlooks: Sequence[str]
    ) -> list[Entry]:
        order, species = result.ranks(sensitivity), len(web.living())
        return [
            Entry(
                species=label,
                web=web.name,
                stressors=stressors,
                sensitivity=sensitivity[at],
                amplification=amplification[at],
                rank=order[at] or 0,
                of=species,
                outlook=outlooks[at],
            )
            for at, label in shown.items()
        ]

    entries = under(
        ALL,
        [it.sensitivity or 0 for it in result.species],
        [it.amplification or 0 for it in result.species],
        [it.outlook for it in result.species],
    )
    for it in result.attributions:
        if it.is_group:
            entries += under(group_label(it.name), it.alone, it.amplification, it.outlook)
    return entries


def _sign_changes(entries: list[Entry]) -> tuple[list[str], list[str]]:
    """The species that lose in one web and gain in another, then those whose means do so while a sign is unclear."""
    together: dict[str, list[Entry]] = {}
    for it in entries:
        if it.stressors == ALL and it.sensitivity:
            together.setdefault(it.species, []).append(it)
    changed, doubtful = [], []
    for name, found in together.items():
        if any(it.outlook in LOSSES for it in found) and any(it.outlook in GAINS for it in found):
            changed.append(name)
        elif len({it.sensitivity > 0 for it in found}) == 2:
            doubtful.append(name)
    return changed, doubtful


def unlike_models(webs: list[Inputs]) -> list[str]:
    """A warning, if the webs were not scored in one way."""
    if len({(web.communities.title, web.communities.pressure, web.as_published) for web in webs}) > 1:
        return ["The webs differ in their communities, pressure or counting, which alone can change a sign."]
    return []


def unmarked(webs: list[Inputs]) -> list[str]:
    return [f"{web.name}: {sentence}" for web in webs if (sentence := suggestion(web.nodes))]


class Comparison(Analysis[Webs, list[Entry]]):
    key = "foodweb-comparison"
    title = "Food webs side by side"
    version = "2"
    inputs_type = Webs
    result_type = list[Entry]
    libraries = ("numpy",)
    follows: Mapping[str, str] = {"sensitivity": "results", "amplification": "results"}

    def check(self, inputs: Webs) -> None:
        for web in inputs.webs:
            FOODWEB.check(web)
        if not _shared(inputs.webs):
            raise InputError(
                "No species is in two webs that have stressors. Give it one name, or link it to one species."
            )

    def canonical(self, inputs: Webs) -> Webs:
        webs = [FOODWEB.canonical(web) for web in inputs.webs]
        return Webs(sorted(webs, key=lambda web: web.name))

    def compute(self, inputs: Webs, seed: int, progress: Progress = no_progress) -> list[Entry]:
        entries, shared = [], _shared(inputs.webs)
        for done, (web, labels) in enumerate(zip(inputs.webs, _labels(inputs.webs), strict=True)):
            result = FOODWEB.compute(web, seed, part_of(progress, done, len(inputs.webs)))
            shown = {at: labels[at] for at in web.living() if labels[at] in shared}
            entries += _entries(web, result, shown)
        return sorted(entries, key=lambda it: name_key(it.species))

    def outline(self, inputs: Webs, result: list[Entry]) -> Outline:
        changed, doubtful = _sign_changes(result)
        lead = "No species has a likely or possible loss in one web and such a gain in another."
        if changed:
            lead = f"A likely or possible loss in one web, and such a gain in another: {listed(changed, 10)}."
        if doubtful:
            lead += f" The means differ in sign, but in some web {terms.UNCLEAR}, for {listed(doubtful, 10)}."
        scope = f"Sensitivity is {terms.SENSITIVITY} Scores grow with a web's size, so compare signs and ranks."
        first = inputs.webs[0]
        warnings = unlike_models(inputs.webs) + unmarked(inputs.webs)
        if len({frozenset(web.exposures) for web in inputs.webs}) > 1:
            warnings.append("The webs have different stressors, so a difference may come from those and not the links.")
        shared = counted(len({it.species for it in result}), "species", "species")
        where = "both webs" if len(inputs.webs) == 2 else f"two or more of these {len(inputs.webs)} webs"
        verbs = "loses in one and gains in" if len(changed) < 2 else "lose in one and gain in"
        headline = f"Of {shared} in {where}, {len(changed) or 'none'} {verbs} another, by the model"
        if doubtful:
            headline += f"; for {len(doubtful):,} a change of sign is unclear"
        return Outline(
            title=self.title,
            headline=f"{headline}.",
            warnings=warnings,
            sections=[
                Section(
                    key="webs",
                    title="Side by side",
                    paragraphs=[lead, scope],
                    figures=["sensitivity", "amplification"],
                    tables=["results"],
                )
            ],
            settings=[row for web in inputs.webs for row in web.described()],
            method=outline.method(first.communities, first.as_published),
            limits=outline.limits(first.communities),
            citations=[terms.CITATION],
        )

    def table(self, key: str, inputs: Webs, result: list[Entry]) -> Table:
        columns = [
            Column("species", "Species", "name"),
            Column("web", "Web", filterable=True),
            Column("stressors", "Stressors", filterable=True),
            Column("sensitivity", "Sensitivity", "number", useful_digits((it.sensitivity for it in result), 3)),
            Column(
                "amplification",
                "Amplification",
                "number",
                useful_digits((it.amplification for it in result), 4),
                motif_table.AMPLIFICATION,
            ),
            Column(
                "rank",
                "Rank",
                "number",
                0,
                "1 is the lowest sensitivity in that web. A species in no motif stands where 0 would.",
            ),
            Column("of", "Of", "number", 0, "the number of species in that web, without non-living nodes."),
            Column("outlook", "Outlook", "category", meaning=terms.OUTLOOK, filterable=True),
        ]
        rows = [[getattr(it, column.key) for column in columns] for it in result]
        return Table(
            key=key, title="Shared species in each web", columns=columns, rows=rows, levels=terms.LEVELS, pdf_rows=500
        )

    def figure(self, key: str, inputs: Webs, result: list[Entry]) -> Figure:
        from foodwebs.analysis.figures.comparison import side_by_side

        return side_by_side(key, [web.name for web in inputs.webs], result)

    def figure_of_rows(self, key: str, inputs: Webs, result: list[Entry], rows: Sequence[int]) -> Figure | None:
        return self.figure(key, inputs, [result[row] for row in rows])

    def facts(self, inputs: Webs) -> list[Fact]:
        return [fact for web in inputs.webs for fact in FOODWEB.facts(web)]

    def findings(self, inputs: Webs, result: list[Entry]) -> list[Finding]:
        return []


COMPARISON = Comparison()
