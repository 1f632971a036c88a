"""Which threat is best to cut, given that threats do not add up?"""

from collections.abc import Sequence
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
from simulations.analysis import threats_advice, threats_report
from simulations.analysis.results.threats import LEVELS, Effect, PairIndex, Result
from simulations.domain.threats import ALL, THREATS, Threat, Threatened
from simulations.engine.threats import TOLERANCE, combined


def _ranked(effects: list[Effect], threats: list[Threat]) -> list[Effect]:
    """The effects with their ranks, by benefit and by benefit per cost."""
    per_cost: list[float | None] = []
    for effect, threat in zip(effects, threats, strict=True):
        if effect.benefit is not None and threat.cost:
            per_cost.append(effect.benefit / threat.cost)
        else:
            per_cost.append(None)
    # Only an action that helps has a rank, so an extinct population that no cut saves has no ranking.
    by_benefit = ranks([effect.benefit or None for effect in effects])
    # Ranks are rounded, so they are taken on shares of the best, whatever the unit of cost.
    top = max((value for value in per_cost if value), default=1.0)
    by_cost = ranks([value / top if value else None for value in per_cost])
    return [
        replace(effect, per_cost=value, rank=rank, cost_rank=cost_rank)
        for effect, value, rank, cost_rank in zip(effects, per_cost, by_benefit, by_cost, strict=True)
    ]


def _pairs(inputs: Threatened) -> list[PairIndex]:
    population = inputs.population
    a, b = inputs.losses
    pairs = []
    for first, second in combinations(range(len(a)), 2):
        two = [first, second]
        abundance = float(population.abundance(a[two], b[two]))
        index = float(population.index(a[two], b[two]))
        pairs.append(PairIndex(first, second, abundance, index))
    return pairs


def _unstable_states(inputs: Threatened) -> list[str]:
    population = inputs.population
    growth_losses, _ = inputs.losses
    states = [("no threat", 0.0)]
    for threat, lost in zip(inputs.threats, growth_losses.tolist(), strict=True):
        states.append((f"{threat.name} alone", lost))
    states.append(("all threats", float(combined(growth_losses, inputs.combine))))
    return [state for state, lost in states if population.is_unstable(lost)]


def _compute(inputs: Threatened) -> Result:
    population = inputs.population
    a, b = inputs.losses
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
    abundances = population.abundance(a[:, None], b[:, None]).tolist()
    parts = population.shapley(a, b).tolist()
    # A row for each threat, in which only that one is managed.
    managed_alone = np.diag(manageable)
    effects = [
        effect(name, abundance, part, managed)
        for name, abundance, part, managed in zip(names, abundances, parts, managed_alone, strict=True)
    ]
    return Result(
        unthreatened=start,
        threats=_ranked(effects, inputs.threats),
        together=effect(ALL, left, start - left, manageable),
        index=float(population.index(a, b)),
        pairs=_pairs(inputs),
        unstable=_unstable_states(inputs),
    )


class Threats(Analysis[Threatened, Result]):
    key = "threats"
    title = "How threats add up"
    version = "2"
    inputs_type = Threatened
    result_type = Result
    measure, short_title = "Share lost", "Threats"
    short_meaning = "whether threats together do more (superadditive) or less (subadditive) harm than their sum."
    follows = {"map": "pairs", "benefits": "actions"}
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

    def figure_of_rows(self, key: str, inputs: Threatened, result: Result, rows: Sequence[int]) -> Figure | None:
        from simulations.analysis.figures.threats import additivity_map, benefits

        if key == "map":
            return additivity_map(inputs, replace(result, pairs=[result.pairs[row] for row in rows]))
        has_bar = any(result.threats[row].benefit is not None for row in rows)
        return benefits(inputs, result, rows) if has_bar else None

    def facts(self, inputs: Threatened) -> list[Fact]:
        settings = replace(inputs, threats=[]).described()
        facts = [Fact("", inputs.name, what, text) for what, text in settings]
        for threat in inputs.threats:
            for field in ("growth_loss", "capacity_loss", "cost", "manageable"):
                what = field.replace("_", " ").capitalize()
                facts.append(Fact("", f"{inputs.name}: {threat.name}", what, str(getattr(threat, field))))
        return facts

    def findings(self, inputs: Threatened, result: Result) -> list[Finding]:
        summary, lost = "The harvest alone is unsustainable", None
        if result.index is not None:
            lost = result.together.damage / result.unthreatened
            summary = f"{percent(lost)} lost"
            if result.pairs and result.together.abundance:
                summary += f", index {signed(result.index, 2)}"
            if best := [threat.name for threat in result.threats if threat.rank == 1]:
                summary += f"; best to cut by {threats_advice.cut_size(inputs)}, cost not counted: {' or '.join(best)}"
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
