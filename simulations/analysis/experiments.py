"""Did two threats add up in these experiments, as far as their replicates can tell?"""

from collections.abc import Sequence

from msgspec.structs import replace

from assessments.kit.analysis import Analysis, Fact, Figure, Finding, Outline, Progress, Table, no_progress
from assessments.kit.names import name_key
from assessments.kit.phrasing import exact
from assessments.kit.problems import refuse
from simulations.analysis import experiments_report
from simulations.analysis.results.experiments import LEVELS, Result
from simulations.domain.experiments import NUMBERS, STUDIES, Experiments
from simulations.engine.experiments import interaction


class ObservedThreats(Analysis[Experiments, Result]):
    key = "threat-experiments"
    title = "Experiments on two threats"
    version = "1"
    inputs_type = Experiments
    result_type = Result
    measure = "Additivity index"
    libraries = ("scipy",)
    follows = {"forest": "results"}

    def check(self, inputs: Experiments) -> None:
        STUDIES.check(len(inputs.studies))
        refuse(inputs.problems())

    def canonical(self, inputs: Experiments) -> Experiments:
        return replace(inputs, studies=sorted(inputs.studies, key=lambda study: name_key(study.name)))

    def compute(self, inputs: Experiments, seed: int, progress: Progress = no_progress) -> Result:
        progress(0, "Classing the studies")
        return Result([interaction(*study.groups) for study in inputs.studies])

    def outline(self, inputs: Experiments, result: Result) -> Outline:
        return experiments_report.outline(self.title, inputs, result)

    def table(self, key: str, inputs: Experiments, result: Result) -> Table:
        return experiments_report.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Experiments, result: Result) -> Figure:
        from simulations.analysis.figures.experiments import forest

        return forest(inputs, result)

    def figure_of_rows(self, key: str, inputs: Experiments, result: Result, rows: Sequence[int]) -> Figure:
        chosen = replace(inputs, studies=[inputs.studies[row] for row in rows])
        return self.figure(key, chosen, Result([result.studies[row] for row in rows]))

    def facts(self, inputs: Experiments) -> list[Fact]:
        facts = []
        for study in inputs.studies:
            record = f"{inputs.name}: {study.name}"
            for quantity, value in zip(NUMBERS, study.numbers.values(), strict=True):
                facts.append(Fact(name_key(study.name), record, quantity.label, exact(value)))
        return facts

    def findings(self, inputs: Experiments, result: Result) -> list[Finding]:
        """They name no species, since one table may hold studies of many."""
        return [
            Finding(
                subject=name_key(study.name),
                name=study.name,
                species="",
                category=found.verdict,
                level=dict(LEVELS)[found.verdict],
                value=found.index,
                summary=f"Index {experiments_report.estimate(found)}",
            )
            for study, found in zip(inputs.studies, result.studies, strict=True)
        ]


EXPERIMENTS = ObservedThreats()
