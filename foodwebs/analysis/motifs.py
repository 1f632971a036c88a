"""The motif table as a report of its own."""

from assessments.kit.analysis import Analysis, Figure, Finding, Outline, Progress, Table, no_progress
from foodwebs.analysis import motif_table, outline, terms
from foodwebs.domain import Communities


class Motifs(Analysis[Communities, int]):
    """The table follows from the inputs alone, so the result is only the number of its rows."""

    key = "motifs"
    title = "Motif table"
    version = "1"
    inputs_type = Communities
    result_type = int
    libraries = ("numpy",)

    def check(self, inputs: Communities) -> None:
        motif_table.check(inputs)

    def compute(self, inputs: Communities, seed: int, progress: Progress = no_progress) -> int:
        return sum(3 * (len(each.motif.pressed) - 1) for each in motif_table.whole(inputs).values())

    def outline(self, inputs: Communities, result: int) -> Outline:
        return Outline(
            title=self.title,
            headline=f"The table holds {result:,} responses of a motif's member to a pathway.",
            sections=[motif_table.section(inputs)],
            settings=inputs.described(),
            method=outline.method(inputs)[:1],
            limits=outline.limits(inputs),
            citations=[terms.CITATION],
        )

    def table(self, key: str, inputs: Communities, result: int) -> Table:
        return motif_table.table(inputs)

    def figure(self, key: str, inputs: Communities, result: int) -> Figure:
        from foodwebs.analysis.figures.motifs import motif_figure

        return motif_figure(key, inputs)

    def findings(self, inputs: Communities, result: int) -> list[Finding]:
        return []


MOTIF_TABLE = Motifs()
