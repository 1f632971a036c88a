"""A study as an analysis."""

from collections.abc import Iterator, Sequence

from assessments.kit.analysis import (
    Analysis,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    ReportParts,
    Table,
    no_progress,
    part_of,
)
from assessments.kit.content import Content
from assessments.kit.names import name_key
from assessments.kit.phrasing import exact
from assessments.kit.problems import InputError, refuse
from foodwebs.analysis import motif_table
from maps.analysis import compute, loading, outline, tables, terms
from maps.analysis.result import Result
from maps.domain import CELLS, DAMAGED, DRAWN, LAYERS, VALUES, ZONES, Inputs


def check(inputs: Inputs) -> None:
    lacking = [what for what, layers in (("stressor", inputs.stressors), ("range", inputs.ranges)) if not layers]
    refuse(f"The study “{inputs.name}” has no {what} yet. Import at least one." for what in lacking)
    CELLS.check(inputs.cells)
    LAYERS.check(len(inputs.stressors) + len(inputs.ranges))
    ZONES.check(len(inputs.zones))
    VALUES.check(inputs.cells * len(inputs.stressors))
    DRAWN.check(inputs.cells * inputs.draws, advice="Lower the number of draws.")
    ends = [end for pair in inputs.web.pairs for end in pair] if inputs.web else []
    is_whole = all(len(each.sensitivities) == len(inputs.stressors) for each in inputs.ranges)
    if not is_whole or inputs.cells < 1 or not all(0 <= end < len(inputs.ranges) for end in ends):
        raise InputError(DAMAGED)
    if not any(value for each in inputs.ranges for value in each.sensitivities):
        raise InputError(f"No species in “{inputs.name}” has a sensitivity above 0. Enter or import some.")
    if inputs.web and not inputs.web.pairs:
        raise InputError(
            f"No link of the web “{inputs.web.name}” joins two species that have ranges. They are matched by name, "
            "so spell them alike, or do without the web."
        )
    if inputs.web and inputs.web.communities:
        motif_table.check(inputs.web.communities)


def facts(inputs: Inputs) -> Iterator[Fact]:
    """Without a web, a species' own range and sensitivities bear on it alone."""
    study = inputs.name
    for label, text in [*inputs.described(), ("Seed", str(inputs.seed))]:
        yield Fact("", study, label, text)
    for stressor in inputs.stressors:
        yield Fact("", f"{study}: {stressor.name}", "Layer", stressor.values.sha256[:12])
        yield Fact("", f"{study}: {stressor.name}", "Scaling", str(stressor.scaling))
    for zone in inputs.zones:
        yield Fact("", f"{study}: {zone.name}", "Zone", zone.shape.sha256[:12])
    for each in inputs.ranges:
        subject = "" if inputs.web else name_key(each.name)
        yield Fact(subject, f"{study}: {each.name}", "Range", each.cells.sha256[:12])
        for stressor, value in zip(inputs.stressors, each.sensitivities, strict=True):
            yield Fact(subject, f"{study}: {each.name} to {stressor.name}", "Sensitivity", exact(value))
    if inputs.web:
        for prey, eater in inputs.web.pairs:
            yield Fact(
                "", f"{inputs.web.name}: {inputs.ranges[eater].name} eats {inputs.ranges[prey].name}", "Link", "yes"
            )


class MapParts(ReportParts):
    def __init__(self, inputs: Inputs, result: Result) -> None:
        self.inputs, self.result = inputs, result

    def certainty(self) -> list[str]:
        sentences = [terms.RELATIVE, terms.without_triads(self.inputs, self.result)]
        if self.inputs.draws:
            sentences.append(f"When the sensitivities are varied, {outline.firmness_sentence(self.result)}.")
        return [each for each in sentences if each]


class CumulativeEffects(Analysis[Inputs, Result]):
    key = "map"
    title = "Cumulative effects"
    version = "1"
    inputs_type = Inputs
    result_type = Result
    libraries = ("numpy",)
    measure = "Mean score"
    short_title = "Map"
    report_parts = MapParts
    short_meaning = "where it ranks among a study's species, by how much stressors add up on it over its range."

    def check(self, inputs: Inputs) -> None:
        check(inputs)

    def seed(self, inputs: Inputs) -> int:
        return inputs.seed

    def compute(self, inputs: Inputs, seed: int, progress: Progress = no_progress) -> Result:
        count = loading.band_count(inputs)
        bands = [compute.band(inputs, number, part_of(progress, number, count)) for number in range(count)]
        return compute.result_of(inputs, bands)

    def pieces(self, inputs: Inputs) -> int:
        count = loading.band_count(inputs)
        return count if count > 1 else 0

    def piece(self, inputs: Inputs, number: int, progress: Progress) -> bytes:
        return loading.packed(compute.band(inputs, number, progress))

    def join(self, inputs: Inputs, pieces: Sequence[bytes]) -> Result:
        return compute.result_of(inputs, [loading.unpacked(piece) for piece in pieces])

    def input_contents(self, inputs: Inputs) -> list[Content]:
        return inputs.contents()

    def result_contents(self, result: Result) -> list[Content]:
        return result.contents()

    def contents_agree(self, stored: Content, fresh: Content) -> bool:
        return loading.numbers_agree(stored, fresh)

    def outline(self, inputs: Inputs, result: Result) -> Outline:
        return outline.outline(self.title, inputs, result)

    def table(self, key: str, inputs: Inputs, result: Result) -> Table:
        return tables.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Inputs, result: Result) -> Figure:
        from maps.analysis.figures import FIGURES

        return FIGURES[key](inputs, result)

    def facts(self, inputs: Inputs) -> Iterator[Fact]:
        return facts(inputs)

    def findings(self, inputs: Inputs, result: Result) -> list[Finding]:
        """One for each species that occurs."""
        order, categories = terms.species_ranks(inputs, result), terms.categories(inputs, result)
        return [
            Finding(
                subject=name_key(inputs.ranges[at].name),
                name=inputs.ranges[at].name,
                species="" if inputs.ranges[at].non_living else inputs.ranges[at].species or inputs.ranges[at].name,
                category=categories[at],
                level=dict(terms.LEVELS)[categories[at]],
                value=result.species[at].mean.net,
                rank=order[at],
                summary=terms.summary(inputs, result, at),
                concern=categories[at] == "top quarter",
            )
            for at in terms.occurring(result)
        ]


MAP = CumulativeEffects()
