"""Which threat is best to cut, given that threats do not add up?"""

from itertools import combinations

import numpy as np
from msgspec.structs import replace

from assessments.kit.analysis import (
    Analysis,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Table,
    no_progress,
    ranks,
)
from assessments.kit.names import name_key
from assessments.kit.phrasing import percent, signed
from assessments.kit.problems import refuse
from simulations.analysis import threats_report
from simulations.analysis.results.threats import LEVELS, Effect, PairIndex, Result
from simulations.domain.threats import ALL, THREATS, Threatened
from simulations.engine.threats import TOLERANCE, combined


def _compute(inputs: Threatened) -> Result:
    population, (a, b) = inputs.population, inputs.losses
    start, left = float(population.unthreatened), float(population.abundance(a, b))
    names = [threat.name for threat in inputs.threats]
    if not start:
        return Result(
            unthreatened=0,
            threats=[Effect(name=name, abundance=0, damage=0) for name in names],
            together=Effect(name=ALL, abundance=0, damage=0),
        )

    def effect(name: str, abundance: float, part: float, managed: np.ndarray) -> Effect:
        return Effect(
            name=name,
            abundance=abundance,
            damage=start - abundance,
            share=part / (start - left) if start - left > TOLERANCE * start else None,
            benefit=float(population.benefit(a, b, inputs.cut * managed)) if managed.any() else None,
            saving_cut=None if left else population.saving_cut(a, b, managed),
        )

    manageable = np.array([threat.manageable for threat in inputs.threats], dtype=np.float64)
    columns = (
        names,
        population.abundance(a[:, None], b[:, None]).tolist(),
        population.shapley(a, b).tolist(),
        np.diag(manageable),
    )
    effects = [effect(*row) for row in zip(*columns, strict=True)]
    per_cost = [
        it.benefit / threat.cost if it.benefit is not None and threat.cost else None
        for it, threat in zip(effects, inputs.threats, strict=True)
    ]
    # Only an action that helps has a rank, so an extinct population that no cut saves has no ranking.
    top = max(filter(None, per_cost), default=1.0)
    orders = ranks([it.benefit or None for it in effects]), ranks([each / top if each else None for each in per_cost])
    states = [
        ("no threat", 0.0),
        *zip((f"{name} alone" for name in names), a.tolist(), strict=True),
        ("all threats", float(combined(a, inputs.combine))),
    ]
    return Result(
        unthreatened=start,
        threats=[
            replace(it, per_cost=value, rank=rank, cost_rank=by_cost)
            for it, value, rank, by_cost in zip(effects, per_cost, *orders, strict=True)
        ],
        together=effect(ALL, left, start - left, manageable),
        index=float(population.index(a, b)),
        pairs=[
            PairIndex(
                i, j, float(population.abundance(a[[i, j]], b[[i, j]])), float(population.index(a[[i, j]], b[[i, j]]))
            )
            for i, j in combinations(range(len(a)), 2)
        ],
        unstable=[state for state, lost in states if population.is_unstable(lost)],
    )


class Threats(Analysis[Threatened, Result]):
    key = "threats"
    title = "How threats add up"
    version = "1"
    inputs_type = Threatened
    result_type = Result
    measure, short_title = "Share lost", "Threats"
    short_meaning = "whether threats together do more (superadditive) or less (subadditive) harm than their sum."
    libraries = ("numpy",)

    def check(self, inputs: Threatened) -> None:
        THREATS.check(len(inputs.threats))
        refuse(inputs.problems())

    def canonical(self, inputs: Threatened) -> Threatened:
        return replace(inputs, threats=sorted(inputs.threats, key=lambda threat: name_key(threat.name)))

    def compute(self, inputs: Threatened, seed: int, progress: Progress = no_progress) -> Result:
        progress(0, "Combining threats")
        return _compute(inputs)

    def outline(self, inputs: Threatened, result: Result) -> Outline:
        return threats_report.outline(self.title, inputs, result)

    def table(self, key: str, inputs: Threatened, result: Result) -> Table:
        return threats_report.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Threatened, result: Result) -> Figure:
        from simulations.analysis.figures.threats import FIGURES

        return FIGURES[key](inputs, result)

    def facts(self, inputs: Threatened) -> list[Fact]:
        threats = [
            Fact("", f"{inputs.name}: {it.name}", name.replace("_", " ").capitalize(), str(getattr(it, name)))
            for it in inputs.threats
            for name in ("growth_loss", "capacity_loss", "cost", "manageable")
        ]
        return [Fact("", inputs.name, *pair) for pair in replace(inputs, threats=[]).described()] + threats

    def findings(self, inputs: Threatened, result: Result) -> list[Finding]:
        summary, lost = "The harvest alone is unsustainable", None
        if result.index is not None:
            lost = result.together.damage / result.unthreatened
            best = "".join(f"; best to cut: {it.name}" for it in result.threats if it.rank == 1)
            summary = f"{percent(lost)} lost, index {signed(result.index, 2)}{best}"
        return [
            Finding(
                subject="population",
                name=inputs.name,
                species=inputs.species,
                category=result.verdict,
                level=dict(LEVELS)[result.verdict],
                value=lost,
                summary=summary,
            )
        ]


THREAT_ADDITIVITY = Threats()
