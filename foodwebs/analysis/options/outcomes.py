"""The web scored as it is, and under each option. Lists run over the web's nodes."""

from dataclasses import dataclass

import numpy as np
from msgspec import Struct

from assessments.kit.analysis import Progress
from foodwebs.analysis import gains, motif_table
from foodwebs.analysis.compute import difference, outlooks
from foodwebs.analysis.gains import Gain, Ranked
from foodwebs.analysis.options.plan import Measure, Plan, under
from foodwebs.analysis.result import LOSSES, Outlook
from foodwebs.domain import Inputs
from foodwebs.engine.census import Web, census
from foodwebs.engine.scoring import Scores, agreement, bands_of, draws, position_counts, score


class Outcome(Struct, frozen=True):
    """`change` is in the mean sensitivity, and `agreement` the share of draws that move the same way."""

    change: list[float]
    outlook: list[Outlook]
    agreement: list[float]


class Outcomes(Struct, frozen=True):
    """`sensitivity` and `outlook` are the record's."""

    sensitivity: list[float]
    outlook: list[Outlook]
    options: list[Outcome]
    ranking: list[Ranked]


@dataclass(frozen=True)
class Tried:
    """An option with its outcome. `leaving` and `entering` are the species that leave or enter a loss."""

    option: Measure
    outcome: Outcome
    gain: Gain
    leaving: list[int]
    entering: list[int]

    @property
    def now_unclear(self) -> int:
        """A loss that the model can no longer tell must not pass for one that has gone."""
        return sum(self.outcome.outlook[at] == "unclear" for at in self.leaving)


def tried(plan: Plan, result: Outcomes) -> list[Tried]:
    """From the largest gain down."""
    living, found = plan.web.living(), []
    losing = {at for at in living if result.outlook[at] in LOSSES}
    for option, outcome in zip(plan.options, result.options, strict=True):
        after = {at for at in living if outcome.outlook[at] in LOSSES}
        gain = gains.gain_of(result.sensitivity, outcome.change, living)
        found.append(Tried(option, outcome, gain, sorted(losing - after), sorted(after - losing)))
    return sorted(found, key=lambda each: (-each.gain.avoided, len(each.entering) - len(each.leaving)))


def compute(plan: Plan, seed: int, progress: Progress) -> Outcomes:
    """Every option meets the draws of communities that a plain run does, so its outlooks are those of one."""
    inputs, web = plan.web, plan.web.web()
    progress(0, "Scoring the web as it is")
    table, counts = motif_table.counted(inputs.communities), position_counts(census(web))
    found = census(web, inputs.classes(), as_published=inputs.as_published)
    whole, drawn_before = score(found, table), draws(found, table, np.random.default_rng(seed))
    options = []
    for done, option in enumerate(plan.options):
        progress(0.1 + 0.6 * done / len(plan.options), f"Trying {option.name}")
        found = census(web, under(inputs, option.changes).classes(), as_published=inputs.as_published)
        scores, drawn = score(found, table), draws(found, table, np.random.default_rng(seed))
        change = difference(whole, scores)
        after = outlooks(inputs, counts, scores, bands_of(drawn, scores.sensitivity))
        agreeing = np.where(change == 0, 1, agreement(drawn - drawn_before, change))
        options.append(Outcome(change.tolist(), after, agreeing.tolist()))
    before = outlooks(inputs, counts, whole, bands_of(drawn_before, whole.sensitivity))
    return Outcomes(whole.sensitivity.tolist(), before, options, _ranking(inputs, web, whole, progress))


def _ranking(inputs: Inputs, web: Web, whole: Scores, progress: Progress) -> list[Ranked]:
    parts = [(name, False, [name]) for name in inputs.exposures]
    parts += [(name, True, members) for name, members in inputs.groups.items()]
    table, rows = motif_table.counted(inputs.communities), []
    for done, (name, is_group, members) in enumerate(parts):
        progress(0.7 + 0.3 * done / len(parts), f"Weighing {name}")
        classes = inputs.classes([other for other in inputs.exposures if other not in members])
        change = difference(whole, score(census(web, classes, as_published=inputs.as_published), table))
        rows.append(Ranked(name, is_group, gains.gain_of(whole.sensitivity.tolist(), change.tolist(), inputs.living())))
    return gains.in_order(rows)
