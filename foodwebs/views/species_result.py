"""One species' page in a run: why it loses or gains."""

from typing import Any

from assessments.kit.names import name_key
from assessments.kit.phrasing import listed, signed, useful_digits
from assessments.models import Run
from foodwebs.analysis import motif_table, terms
from foodwebs.analysis.result import Result
from foodwebs.domain import Inputs, effect_words
from foodwebs.engine.motifs import POSITIONS
from foodwebs.models import Node

MOST_NEIGHBOURS = 60


def _with_bars(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """From the largest loss up, each with the length of its bar as a percentage of the longest."""
    longest = max((abs(row["value"]) for row in rows), default=0) or 1
    return [
        row | {"reach": round(100 * abs(row["value"]) / longest, 1)}
        for row in sorted(rows, key=lambda row: row["value"])
    ]


def context(run: Run, position: int) -> dict[str, Any]:
    inputs: Inputs = run.inputs()
    result: Result = run.result()
    node, found, digits = inputs.nodes[position], result.species[position], max(terms.digits(result), 2)
    causes = _with_bars(
        [
            {
                "name": it.name,
                "is_group": it.is_group,
                "value": it.alone[position],
                "removal": it.removal[position],
                "acts_on": "" if it.is_group else ", ".join(effect_words(inputs.exposures[it.name][position])),
            }
            for it in result.attributions
        ]
    )
    places = zip(POSITIONS, found.counts, found.by_position or [0.0] * len(POSITIONS), strict=True)
    positions = _with_bars(
        [{"name": terms.position_title(name), "count": count, "value": value} for name, count, value in places if count]
    )
    stored = Node.objects.filter(web=int(run.target), web__assessment=run.assessment, key=name_key(node.name)).first()
    return {
        "node": node,
        "found": found,
        "digits": digits,
        "fine_digits": useful_digits(it.amplification for it in result.species),
        "levels": terms.LEVELS,
        "total": len(inputs.nodes),
        "explanation": _explanation(inputs, result, position, [row for row in causes if not row["is_group"]], digits),
        "causes": sorted(causes, key=lambda row: row["is_group"]),
        "positions": positions,
        "neighbours": _neighbours(inputs, result, position),
        "meanings": {
            "sensitivity": terms.SENSITIVITY,
            "amplification": motif_table.AMPLIFICATION,
            "motifs": terms.MOTIFS_MEANING,
        },
        "stored": stored,
    }


def _explanation(inputs: Inputs, result: Result, position: int, causes: list[dict[str, Any]], digits: int) -> str:
    found = result.species[position]
    if not found.sensitivity:
        reasons = {
            "in no motif": "It is in none of the four motifs, so the method says nothing of it.",
            "not scored": "This run has no stressors.",
        }
        return reasons.get(found.outlook, "No stressor reaches it, directly or through its motifs.")
    sentences = ["No stressor acts on it: it is affected only indirectly, through the web."] * found.indirect_only
    worst, best = causes[0], max(causes, key=lambda row: row["removal"])
    if worst["value"] >= 0:
        return " ".join([*sentences, "No stressor, acting alone, harms it."])
    tied = [row["name"] for row in causes if row["value"] == worst["value"]]
    harm = f"harm{'s' * (len(tied) == 1)} it most: {signed(worst['value'], digits)} when acting alone"
    sentences.append(f"{listed(tied)} {harm}.")
    if worst["removal"] < -worst["value"] / 2 and (alike := _overlapping(inputs, worst["name"], position)):
        sentences.append(
            f"But removing only {worst['name']} changes it by {signed(worst['removal'], digits)}, since the same "
            f"effects would go on through {listed(alike)}. Make them a group of stressors to see them removed together."
        )
    if best["removal"] > 0:
        sentences.append(f"The best single one to remove is {best['name']} ({signed(best['removal'], digits)}).")
    return " ".join(sentences)


def _overlapping(inputs: Inputs, name: str, position: int) -> list[str]:
    """The stressors that share an effect with this one: on the species itself or, if it has none there, on any."""
    own = inputs.exposures[name]
    where = [position] if own[position] else range(len(own))
    return [
        other for other, its in inputs.exposures.items() if other != name and any(own[at] & its[at] for at in where)
    ]


def _neighbours(inputs: Inputs, result: Result, position: int) -> list[tuple[str, list[tuple[int, str, str]], int]]:
    sides = []
    for label, near, far in (
        ("Eats", inputs.consumers, inputs.resources),
        ("Eaten by", inputs.resources, inputs.consumers),
    ):
        others = [other for end, other in zip(near, far, strict=True) if end == position != other]
        shown = [
            (at, inputs.nodes[at].title, ", ".join(effect_words(result.species[at].exposure)))
            for at in others[:MOST_NEIGHBOURS]
        ]
        sides.append((label, shown, len(others) - len(shown)))
    return sides
