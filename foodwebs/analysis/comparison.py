"""Several webs side by side, for the species that they share."""

from collections import Counter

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
    ranks,
)
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, listed, useful_digits
from assessments.kit.problems import InputError
from foodwebs.analysis import FOODWEB, motif_table, outline, terms
from foodwebs.analysis.result import Entry, Result
from foodwebs.domain import Inputs

ALL = "All stressors"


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
    for labels in _labels(webs):
        webs_with.update(set(labels))
    return {label for label, count in webs_with.items() if count > 1}


def _entries(web: Inputs, result: Result, shown: dict[int, str]) -> list[Entry]:
    """For all stressors together, then for each group alone. `shown` has the shared species' labels, by position."""

    def under(
        stressors: str, sensitivity: list[float], amplification: list[float], *, with_outlook: bool
    ) -> list[Entry]:
        order = ranks([-value for value in sensitivity])
        return [
            Entry(
                species=label,
                web=web.name,
                stressors=stressors,
                sensitivity=sensitivity[at],
                amplification=amplification[at],
                rank=order[at] or 0,
                of=len(sensitivity),
                outlook=result.species[at].outlook if with_outlook else "",
            )
            for at, label in shown.items()
        ]

    entries = under(
        ALL,
        [it.sensitivity or 0 for it in result.species],
        [it.amplification or 0 for it in result.species],
        with_outlook=True,
    )
    for it in result.attributions:
        if it.is_group:
            entries += under(it.name, it.alone, it.amplification, with_outlook=False)
    return entries


class Comparison(Analysis[Webs, list[Entry]]):
    key = "foodweb-comparison"
    title = "Food webs side by side"
    version = "1"
    inputs_type = Webs
    result_type = list[Entry]
    libraries = ("numpy",)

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
            shown = {at: label for at, label in enumerate(labels) if label in shared}
            entries += _entries(web, result, shown)
        return sorted(entries, key=lambda it: name_key(it.species))

    def outline(self, inputs: Webs, result: list[Entry]) -> Outline:
        signs: dict[str, set[bool]] = {it.species: set() for it in result}
        for it in result:
            if it.stressors == ALL and it.sensitivity:
                signs[it.species].add(it.sensitivity > 0)
        mixed = [name for name, found in signs.items() if len(found) == 2]
        lead = (
            f"Losing in one web and gaining in another: {listed(mixed, 10)}." if mixed else "No species changes sign."
        )
        scope = f"Sensitivity is {terms.SENSITIVITY} Scores grow with a web's size, so compare signs and ranks."
        first = inputs.webs[0]
        models = {(web.communities.title, web.communities.pressure, web.as_published) for web in inputs.webs}
        warnings = []
        if len(models) > 1:
            warnings.append(
                "The webs differ in their communities, pressure or counting, which alone can change a sign."
            )
        change = "changes" if len(mixed) < 2 else "change"
        return Outline(
            title=self.title,
            headline=f"Of {counted(len(signs), 'species', 'species')} that these {len(inputs.webs)} webs share, "
            f"{len(mixed) or 'none'} {change} sign between them.",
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
            Column("rank", "Rank", "number", 0, "1 is the largest loss in that web."),
            Column("of", "Of", "number", 0),
            Column("outlook", "Outlook", "category", meaning=terms.OUTLOOK, filterable=True),
        ]
        rows = [[getattr(it, column.key) for column in columns] for it in result]
        return Table(
            key=key, title="Shared species in each web", columns=columns, rows=rows, levels=terms.LEVELS, pdf_rows=500
        )

    def figure(self, key: str, inputs: Webs, result: list[Entry]) -> Figure:
        from foodwebs.analysis.figures.comparison import side_by_side

        return side_by_side(key, [web.name for web in inputs.webs], result)

    def facts(self, inputs: Webs) -> list[Fact]:
        return [fact for web in inputs.webs for fact in FOODWEB.facts(web)]

    def findings(self, inputs: Webs, result: list[Entry]) -> list[Finding]:
        return []


COMPARISON = Comparison()
