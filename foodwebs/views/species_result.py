"""One species' page in a run: why it loses or gains."""

from dataclasses import dataclass

from assessments.kit.names import name_key
from assessments.kit.phrasing import listed, signed, useful_digits
from assessments.models import Run
from foodwebs.analysis import motif_table, terms
from foodwebs.analysis.result import Result, SpeciesResult
from foodwebs.domain import Inputs, effect_words
from foodwebs.engine.motifs import POSITIONS
from foodwebs.models import Node

MOST_NEIGHBOURS = 60


@dataclass(frozen=True)
class _Cause:
    """A stressor or a group of them. `value` is its effect alone, and `reach` the length of that value's bar."""

    name: str
    is_group: bool
    value: float
    reach: float
    removal: float
    acts_on: str


@dataclass(frozen=True)
class _Position:
    """A position held in `count` triads. `value` is what it brings, and `reach` the length of that value's bar."""

    name: str
    count: int
    value: float
    reach: float


def context(run: Run, position: int) -> dict[str, object]:
    inputs: Inputs = run.inputs()
    result: Result = run.result()
    node, found = inputs.nodes[position], result.species[position]
    digits = max(terms.digits(result), 2)
    causes = _causes(inputs, result, position)
    stressors = [cause for cause in causes if not cause.is_group]
    groups = [cause for cause in causes if cause.is_group]
    stored = Node.objects.filter(web=int(run.target), web__assessment=run.assessment, key=name_key(node.name)).first()
    return {
        "node": node,
        "found": found,
        "digits": digits,
        "fine_digits": useful_digits(it.amplification for it in result.species),
        "levels": terms.LEVELS,
        "total": len(inputs.nodes),
        "explanation": _explanation(inputs, result, position, stressors, digits),
        "causes": stressors + groups,
        "positions": _positions(found),
        "neighbours": _neighbours(inputs, result, position),
        "meanings": {
            "sensitivity": terms.SENSITIVITY,
            "amplification": motif_table.AMPLIFICATION,
            "motifs": terms.MOTIFS_MEANING,
        },
        "stored": stored,
    }


def _bar_lengths(values: list[float]) -> list[float]:
    """As percentages of the longest."""
    longest = max((abs(value) for value in values), default=0)
    if longest == 0:
        return [0.0] * len(values)
    return [round(100 * abs(value) / longest, 1) for value in values]


def _causes(inputs: Inputs, result: Result, position: int) -> list[_Cause]:
    """From the largest loss up."""
    lengths = _bar_lengths([it.alone[position] for it in result.attributions])
    causes = []
    for it, length in zip(result.attributions, lengths, strict=True):
        effects = [] if it.is_group else effect_words(inputs.exposures[it.name][position])
        causes.append(
            _Cause(
                name=it.name,
                is_group=it.is_group,
                value=it.alone[position],
                reach=length,
                removal=it.removal[position],
                acts_on=", ".join(effects),
            )
        )
    return sorted(causes, key=lambda cause: cause.value)


def _positions(found: SpeciesResult) -> list[_Position]:
    """Those that the species holds, from the largest loss up."""
    values = found.by_position or [0.0] * len(POSITIONS)
    held = [at for at, count in enumerate(found.counts) if count]
    lengths = _bar_lengths([values[at] for at in held])
    positions = [
        _Position(name=terms.position_title(POSITIONS[at]), count=found.counts[at], value=values[at], reach=length)
        for at, length in zip(held, lengths, strict=True)
    ]
    return sorted(positions, key=lambda position: position.value)


def _explanation(inputs: Inputs, result: Result, position: int, causes: list[_Cause], digits: int) -> str:
    found = result.species[position]
    if not found.sensitivity:
        reasons = {
            "in no motif": "It is in none of the four motifs, so the method says nothing of it.",
            "not scored": "This run has no stressors.",
        }
        return reasons.get(found.outlook, "No stressor reaches it, directly or through its motifs.")
    sentences = []
    if found.indirect_only:
        sentences.append("No stressor acts on it: it is affected only indirectly, through the web.")
    worst = causes[0]
    if worst.value >= 0:
        return " ".join([*sentences, "No stressor, acting alone, harms it."])
    tied = [cause.name for cause in causes if cause.value == worst.value]
    harms = "harms" if len(tied) == 1 else "harm"
    sentences.append(f"{listed(tied)} {harms} it most: {signed(worst.value, digits)} when acting alone.")
    removal_helps_little = worst.removal < -worst.value / 2
    if removal_helps_little:
        alike = _overlapping(inputs, worst.name, position)
        if alike:
            sentences.append(
                f"But removing only {worst.name} changes it by {signed(worst.removal, digits)}, since the same "
                f"effects would go on through {listed(alike)}. Make them a group of stressors to see them removed "
                "together."
            )
    best = max(causes, key=lambda cause: cause.removal)
    if best.removal > 0:
        sentences.append(f"The best single one to remove is {best.name} ({signed(best.removal, digits)}).")
    return " ".join(sentences)


def _overlapping(inputs: Inputs, name: str, position: int) -> list[str]:
    """The stressors that share an effect with this one: on the species itself or, if it has none there, on any."""
    own = inputs.exposures[name]
    where = [position] if own[position] else range(len(own))
    overlapping = []
    for other, classes in inputs.exposures.items():
        if other != name and any(own[at] & classes[at] for at in where):
            overlapping.append(other)
    return overlapping


def _neighbours(inputs: Inputs, result: Result, position: int) -> list[tuple[str, list[tuple[int, str, str]], int]]:
    sides = []
    for label, near, far in (
        ("Eats", inputs.consumers, inputs.resources),
        ("Eaten by", inputs.resources, inputs.consumers),
    ):
        others = [other for end, other in zip(near, far, strict=True) if end == position and other != position]
        shown = [
            (at, inputs.nodes[at].title, ", ".join(effect_words(result.species[at].exposure)))
            for at in others[:MOST_NEIGHBOURS]
        ]
        sides.append((label, shown, len(others) - len(shown)))
    return sides
