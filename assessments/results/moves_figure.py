"""The chart of what moved between two runs."""

from collections.abc import Sequence
from typing import cast

from assessments.kit.analysis import Column, Figure, Level, Table
from assessments.kit.phrasing import shorten
from assessments.kit.reporting.moves import Moved, largest_moves, moves_svg
from assessments.models import Run
from assessments.results.comparing import Move


def moves_figure(found: Sequence[Move], before: Run, after: Run) -> Figure | None:
    """None if no value moved."""
    moved = []
    for move in found:
        old, new = move.before, move.after
        if old and new and old.value is not None and new.value is not None and move.changed_value:
            moved.append(Moved(new.name, old.value, new.value, cast(Level, old.level), cast(Level, new.level)))
    if not moved:
        return None
    shown, measure = largest_moves(moved), after.analysis.measure
    rose = sum(move.after > move.before for move in moved)
    ways = {"rose": rose, "fell": len(moved) - rose}
    title = f"{measure} " + " and ".join(f"{verb} for {count:,}" for verb, count in ways.items() if count)
    caption = f"Each arrow runs from {before.label} to {after.label}."
    if len(shown) < len(moved):
        caption += f" It shows {len(shown)} of {len(moved):,}: changes of category first, and then the largest moves."
    words = (shorten(before.name or str(before), 18), shorten(after.name or str(after), 18))
    columns = [
        Column("name", "Name", "name"),
        Column("before", "Before", "measure"),
        Column("after", "After", "measure"),
    ]
    data = Table(key="moves", title=title, columns=columns, rows=[[it.name, it.before, it.after] for it in moved])
    return Figure(key="moves", title=title, caption=caption, svg=moves_svg("moves", shown, measure, words), data=data)
