"""Two runs of one method: what moved, and which changed inputs explain it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import msgspec
from django.utils import timezone

from assessments.history.reading import last_changes
from assessments.kit.analysis import Analysis, Fact, Point
from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.writing import Rows, Value
from assessments.models import Run, RunFinding

# Any smaller would show as zero.
LEAST_EFFECT = 0.0005


@dataclass(frozen=True)
class InputChange:
    """`author` is empty where the history does not say, as after a renaming or between two different targets.

    `effect` is how far this change alone moves its subject's value, where the method can say. `in_brief` is the value
    alone, before and after.
    """

    record: str
    what: str
    before: str
    after: str
    author: str = ""
    at: datetime | None = None
    effect: float | None = None
    in_brief: tuple[str, str] = ("", "")


@dataclass(frozen=True)
class Move:
    """A subject whose category, rank or value differs, or that only one of the runs has."""

    before: RunFinding | None
    after: RunFinding | None
    causes: list[InputChange] = field(default_factory=list)

    @property
    def finding(self) -> RunFinding:
        found = self.after or self.before
        assert found is not None
        return found

    def explained(self, causes: list[InputChange]) -> "Move":
        """Beside the subject's name, a record need not repeat it."""
        own = re.compile(rf"^{re.escape(self.finding.name)}(: |$)")
        return replace(self, causes=[replace(each, record=own.sub("", each.record)) for each in causes])

    @property
    def distance(self) -> float | None:
        if self.before and self.after and self.before.value is not None and self.after.value is not None:
            return self.after.value - self.before.value
        return None

    @property
    def joint_effect(self) -> float | None:
        """What the changes do together, beyond the sum of their own effects, if that is enough to show."""
        effects = [each.effect for each in self.causes if each.effect is not None]
        if not effects or self.distance is None or abs(self.distance - sum(effects)) < LEAST_EFFECT:
            return None
        return self.distance - sum(effects)

    @property
    def changed_category(self) -> bool:
        return bool(self.before and self.after and self.before.category != self.after.category)

    @property
    def changed_rank(self) -> bool:
        return bool(self.before and self.after and self.before.rank != self.after.rank)

    @property
    def changed_value(self) -> bool:
        if not (self.before and self.after):
            return True
        old, new = self.before.value, self.after.value
        if old is None or new is None:
            return old != new
        return abs(old - new) > 1e-12


def moves(before: Run, after: Run) -> list[Move]:
    """Changes of category first, then newcomers and leavers, then by how far the rank moved."""
    old = {each.subject: each for each in before.findings.all()}
    new = {each.subject: each for each in after.findings.all()}
    every = (Move(old.get(subject), new.get(subject)) for subject in new | old)

    def order(move: Move) -> tuple[bool, bool, bool, int]:
        jump = abs((move.before.rank or 0) - (move.after.rank or 0)) if move.before and move.after else 0
        return not move.changed_category, bool(move.before and move.after), not move.changed_value, -jump

    return sorted(
        (move for move in every if move.changed_category or move.changed_rank or move.changed_value), key=order
    )


def input_changes(before: Run, after: Run) -> dict[str, list[InputChange]]:
    """By the subject that they bear on; under "" are those that bear on all."""
    old, new = _facts(before), _facts(after)
    differing = []
    for key, fact in (new | old).items():
        was = old[key].text if key in old else ""
        now = new[key].text if key in new else ""
        if was != now:
            in_brief = (old[key].brief if key in old else "", new[key].brief if key in new else "")
            differing.append((new.get(key, fact), was, now, in_brief))
    authors = {}
    if differing and before.target == after.target:
        since, until = sorted((before.created_at, after.created_at))
        authors = last_changes(after.assessment, since, until)
    found = defaultdict(list)
    for fact, was, now, in_brief in differing:
        author, at = authors.get(name_key(fact.record), ("", None))
        found[fact.subject].append(InputChange(fact.record, fact.what, was, now, author, at, in_brief=in_brief))
    return found


def explain(found: Sequence[Move], causes: dict[str, list[InputChange]], before: Run, after: Run) -> list[Move]:
    """Each move with its causes, the strongest first. A change that bears on all is among them if it moved this one."""
    subjects = {move.finding.subject for move in found if move.distance}
    sizes: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    if subjects and type(after.analysis).own_effects is not Analysis.own_effects:
        earlier, later = ((run.inputs(), run.result()) for run in (before, after))
        for effect in after.analysis.own_effects(earlier, later, subjects):
            sizes[effect.subject][effect.record, effect.what] = effect.size
    general = {(each.record, each.what): each for each in causes.get("", ())}
    explained = []
    for move in found:
        left = sizes[move.finding.subject]
        own = [
            replace(each, effect=left.pop((each.record, each.what), None))
            for each in causes.get(move.finding.subject, ())
        ]
        for place, size in left.items():
            if abs(size) >= LEAST_EFFECT:
                own.append(replace(general.get(place) or InputChange(*place, "", ""), effect=size))
        explained.append(move.explained(sorted(own, key=lambda each: -abs(each.effect or 0))))
    return explained


def _facts(run: Run) -> dict[tuple[str, str, str], Fact]:
    # Without the target's own name, a target and its copy line up.
    facts = run.analysis.facts(run.inputs())
    return {(fact.subject, fact.record.removeprefix(run.title), fact.what): fact for fact in facts}


def headline(found: Sequence[Move]) -> str:
    counts = {
        "changed category": sum(move.changed_category for move in found),
        "changed rank": sum(move.changed_rank for move in found),
        "came in": sum(move.before is None for move in found),
        "left": sum(move.after is None for move in found),
    }
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    if not parts:
        return "Values changed, but no category or rank did" if found else "The findings are the same"
    return listed(parts if counts["changed category"] else ["None changed category", *parts])


def as_rows(found: Sequence[Move], general: Sequence[InputChange]) -> Rows:
    """A row for each changed input of each subject that moved, and one for a subject that has none."""

    def side(finding: RunFinding | None) -> list[Value]:
        return list(finding.standing) if finding else [None] * 3

    def cause(change: InputChange | None) -> list[Value]:
        if change is None:
            return [None] * 7
        at = change.at.isoformat(timespec="seconds") if change.at else ""
        return [change.record, change.what, change.before, change.after, change.author, at, change.effect]

    rows: Rows = [
        [
            "name", "category_before", "rank_before", "value_before", "category_after", "rank_after", "value_after",
            "record", "input", "input_before", "input_after", "changed_by", "changed_at", "own_effect",
        ]
    ]  # fmt: skip
    for move in found:
        start = [move.finding.name, *side(move.before), *side(move.after)]
        if not move.causes:
            rows.append(start + cause(None))
        rows += [start + cause(change) for change in move.causes]
    return rows + [[None, *side(None), *side(None), *cause(change)] for change in general]


def point_of(finding: RunFinding) -> Point:
    day = timezone.localtime(finding.run.created_at)
    place = {"run": finding.run_id, "date": f"{day.day} {day:%b %Y}"}
    return msgspec.convert(vars(finding) | place, Point)
