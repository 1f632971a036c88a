"""Why findings moved, in words for a manager. Reports are published, so these quote nobody's notes."""

from dataclasses import replace

from assessments.kit.phrasing import listed, shorten
from assessments.models import Run
from assessments.results.comparing import LEAST_EFFECT, InputChange, Move, explain, input_changes

NAMED_CAUSES = 3


def with_causes(found: list[Move], before: Run, after: Run) -> list[Move]:
    """Each move keeps only the changes that can account for it, the strongest first."""
    if not any(move.distance or move.changed_category for move in found):
        return found
    explained = []
    for move in explain(found, input_changes(before, after), before, after):
        causes = move.causes
        if any(each.effect is not None for each in causes):
            causes = [each for each in causes if abs(each.effect or 0) >= LEAST_EFFECT]
            # A change that pulled the other way is no reason.
            causes = [each for each in causes if (each.effect or 0) * (move.distance or 0) > 0] or causes
        explained.append(replace(move, causes=causes))
    return explained


def _cause(change: InputChange) -> str:
    name = shorten(", ".join(part for part in (change.record, change.what) if part), 80)
    was, now = change.in_brief
    if was == now:
        return f"{name} changed"
    return f"{name} went from {was or 'none'} to {now or 'none'}"


def reason(move: Move) -> str:
    """Empty where no changed input accounts for the move."""
    if not (move.before and move.after):
        return ""
    return listed([_cause(each) for each in move.causes], NAMED_CAUSES)


def sentence(move: Move) -> str:
    assert move.before and move.after
    name, before, after = shorten(move.finding.name, 70), move.before, move.after
    if move.changed_category:
        return f"{name} went from {before.category} to {after.category}, because {reason(move)}."
    state = f"is still {after.category}, though" if after.category else "moved, as"
    text = f"{name} {state} {reason(move)}."
    # A rank also depends on the others, so it is not put down to these causes.
    if move.changed_rank and before.rank and after.rank:
        text += f" Its rank went from {before.rank:,} to {after.rank:,}."
    return text
