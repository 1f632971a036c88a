"""Food webs as analyses: one web, several side by side, a scenario against its original, and the motif table."""

import math
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from assessments.kit.analysis import Analysis, Fact, Figure, Finding, Outline, Progress, Table, no_progress
from assessments.kit.names import name_key
from assessments.kit.problems import InputError
from assessments.kit.references import reference_facts
from foodwebs.analysis import compute, motif_table, outline, tables, terms
from foodwebs.analysis.result import LOSSES, Result
from foodwebs.domain import LINKS, SPECIES, STRESSORS, Inputs, effect_words

# The share of a web's species, from the largest loss down, that count as its most negatively sensitive.
MOST_SENSITIVE = 0.25


class FoodWeb(Analysis[Inputs, Result]):
    key = "foodweb"
    title = "Food-web sensitivity"
    version = "2"
    inputs_type = Inputs
    result_type = Result
    measure = "Sensitivity"
    short_title = "Food web"
    role = "indirect"
    short_meaning = (
        "the model's loss or gain through stressors on the species and its neighbours in the web. "
        f"“Unclear” means that {terms.UNCLEAR}."
    )
    concern_meaning = "in the quarter of a food web's species that stands to lose most"
    libraries = ("numpy", "scipy")
    follows: Mapping[str, str] = {
        "ranking": "results",
        "amplification": "results",
        "stressors": "attribution",
        "groups": "attribution",
        "positions": "positions",
        "position-effects": "position-effects",
    }

    def check(self, inputs: Inputs) -> None:
        SPECIES.check(len(inputs.nodes))
        LINKS.check(len(inputs.resources))
        STRESSORS.check(len(inputs.exposures))
        motif_table.check(inputs.communities)
        if not inputs.resources:
            advice = f"above the lowest diet value, {inputs.min_diet:g}" if inputs.min_diet else "yet"
            raise InputError(f"The web “{inputs.name}” has no links {advice}.")
        if not inputs.living():
            raise InputError(f"Every node of the web “{inputs.name}” is marked non-living, so it has no species.")

    def canonical(self, inputs: Inputs) -> Inputs:
        order = list(range(len(inputs.nodes)))
        if not inputs.as_published:  # there, the order of species changes the result
            order.sort(key=lambda position: name_key(inputs.nodes[position].name))
        place = {old: new for new, old in enumerate(order)}
        links = sorted(
            (place[prey], place[eater]) for prey, eater in zip(inputs.resources, inputs.consumers, strict=True)
        )
        return replace(
            inputs,
            nodes=[inputs.nodes[old] for old in order],
            resources=[prey for prey, _ in links],
            consumers=[eater for _, eater in links],
            exposures={name: [classes[old] for old in order] for name, classes in inputs.exposures.items()},
            groups={name: sorted(members) for name, members in inputs.groups.items()},
        )

    def compute(self, inputs: Inputs, seed: int, progress: Progress = no_progress) -> Result:
        return compute.compute(inputs, seed, progress)

    def outline(self, inputs: Inputs, result: Result) -> Outline:
        return outline.outline(self.title, inputs, result)

    def warnings(self, inputs: Inputs, result: Result) -> list[str]:
        return outline.warnings(inputs, result)

    def table(self, key: str, inputs: Inputs, result: Result) -> Table:
        return tables.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Inputs, result: Result) -> Figure:
        from foodwebs.analysis.figures import FIGURES

        return FIGURES[key](inputs, result)

    def figure_of_rows(self, key: str, inputs: Inputs, result: Result, rows: Sequence[int]) -> Figure | None:
        from foodwebs.analysis.figures import of_rows

        return of_rows(key, self.follows[key], inputs, result, rows)

    def facts(self, inputs: Inputs) -> Iterator[Fact]:
        """A change anywhere in a web can move any of its species."""
        web, names = inputs.name, [node.name for node in inputs.nodes]
        for label, text in inputs.described()[1:]:
            if label == "Non-living nodes":  # each has a fact of its own
                continue
            record = label.removeprefix("Group ").strip("“”") if label.startswith("Group") else web
            yield Fact("", record, label, text)
        for node in inputs.nodes:
            yield Fact("", f"{web}: {node.name}", "Species", "present")
            if node.non_living is not None:
                yield Fact("", f"{web}: {node.name}", "Non-living", "yes" if node.non_living else "no")
            for each in node.support:
                yield Fact("", f"{web}: {node.name} {each.claim}", f"Cites {each.cited.name}", each.cited.short)
        yield from reference_facts(each.cited for node in inputs.nodes for each in node.support)
        for prey, eater in zip(inputs.resources, inputs.consumers, strict=True):
            yield Fact("", f"{web}: {names[eater]} eats {names[prey]}", "Link", "yes")
        for stressor, classes in inputs.exposures.items():
            for name, exposure in zip(names, classes, strict=True):
                if exposure:
                    yield Fact("", f"{web}: {name} exposed to {stressor}", "", ", ".join(effect_words(exposure)))

    def findings(self, inputs: Inputs, result: Result) -> list[Finding]:
        """A non-living node names no species, which keeps it out of the species ranking."""
        order = terms.shown_ranks(result, [it.sensitivity for it in result.species])
        last_rank_of_concern = math.ceil(MOST_SENSITIVE * len(inputs.living()))
        levels, digits = dict(terms.LEVELS), terms.digits(result)
        return [
            Finding(
                subject=name_key(node.name),
                name=node.title,
                species="" if node.non_living else node.species or node.name,
                category=it.outlook,
                level=levels[it.outlook],
                value=it.sensitivity,
                rank=rank,
                concern=it.outlook in LOSSES and (rank or 0) <= last_rank_of_concern,
                summary=terms.summary(it, digits),
            )
            for node, it, rank in zip(inputs.nodes, result.species, order, strict=True)
        ]


FOODWEB = FoodWeb()
