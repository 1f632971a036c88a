"""History as actions, such as an import, each made of changes to single rows."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Count, Max, OuterRef, Subquery

from assessments.history.labels import Labels
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, listed
from assessments.models import Assessment
from assessments.models.ownership import owners, references, rows_of

# Kept by the program, and of no interest to a reader.
HOUSEKEEPING = ("id", "key", "position", "created_at", "changed_at", "next_run_at")
VERBS = {"+": "added", "~": "changed", "-": "removed"}
Scope = dict[Any, Any]


def scope_of(assessment: Assessment, model: Any = None, pk: int = 0) -> Scope:
    """The history entries of each model: of the whole assessment, or of one row and those that point to it."""
    scope = {each: rows_of(each, assessment, history=True).order_by() for each in owners()}
    if model is None:
        return scope
    near = {each: field.attname for each in scope for field in references(each) if field.related_model is model}
    return {each: scope[each].filter(**{column: pk}) for each, column in (near | {model: "id"}).items()}


def own_fields(model: Any) -> list[Any]:
    return [
        each for each in model._meta.concrete_fields if each.name not in HOUSEKEEPING and each is not owners()[model]
    ]


def is_restorable(model: Any) -> bool:
    """A method's inputs are; members and schedules have pages of their own."""
    return bool(model._meta.app_label != "assessments")


@dataclass(frozen=True)
class Change:
    """`fields` has a label, the earlier value and the later one, for each field that differs."""

    model: Any
    entry_id: int
    verb: str
    label: str
    fields: list[tuple[str, str, str]]

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def model_name(self) -> str:
        return str(self.model._meta.label_lower)

    @property
    def can_restore(self) -> bool:
        return is_restorable(self.model) and (self.verb == "removed" or (self.verb == "changed" and bool(self.fields)))


@dataclass
class Action:
    id: UUID
    at: datetime
    author: str
    description: str
    counts: Counter[tuple[Any, str]] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.counts.total()

    @property
    def summary(self) -> str:
        by_verb = defaultdict(list)
        for (model, kind), count in self.counts.items():
            by_verb[VERBS[kind]].append(
                counted(count, str(model._meta.verbose_name), str(model._meta.verbose_name_plural))
            )
        text = "; ".join(f"{verb} {listed(things, 10)}" for verb, things in by_verb.items())
        return text[:1].upper() + text[1:]


def _author(labels: Labels, user_id: int | None) -> str:
    return str(((user_id and labels.latest(User, user_id)) or {"name": "Ecotriage"})["name"])


def actions(scope: Scope, labels: Labels) -> list[Action]:
    """The newest first, without their changes."""
    found: dict[UUID, Action] = {}
    for model, entries in scope.items():
        grouped = entries.values_list("action", "history_type", "history_user", "action_description")
        for action_id, kind, user_id, description, at, count in grouped.annotate(
            Max("history_date"), Count("history_id")
        ):
            action = found.setdefault(action_id, Action(action_id, at, _author(labels, user_id), description))
            action.at = max(action.at, at)
            action.counts[model, kind] += count
    return sorted(found.values(), key=lambda action: action.at, reverse=True)


def with_earlier(model: Any, entries: Any) -> list[tuple[dict[str, Any], dict[str, Any] | None]]:
    """Each entry, with the state of its row just before."""
    before = model.history.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    rows = list(entries.values().annotate(earlier_id=Subquery(before.values("history_id")[:1])))
    earlier = model.history.filter(history_id__in=[row["earlier_id"] for row in rows if row["history_type"] == "~"])
    states = {row["history_id"]: row for row in earlier.values()} if rows else {}
    return [(row, states.get(row["earlier_id"])) for row in rows]


def changes(model: Any, entries: Any, labels: Labels) -> list[tuple[UUID, Change]]:
    found, in_label = [], getattr(model, "history_label", "{name}")
    for row, earlier in with_earlier(model, entries):
        before, after = {"+": ({}, row), "~": (earlier or {}, row), "-": (row, {})}[row["history_type"]]
        fields = []
        for each in own_fields(model):
            was, now = (labels.value(each, state.get(each.attname)) for state in (before, after))
            obvious = row["history_type"] != "~" and (f"{{{each.name}" in in_label or "no" in (was, now))
            if was != now and not obvious:
                fields.append((str(each.verbose_name), was, now))
        found.append(
            (row["action"], Change(model, row["history_id"], VERBS[row["history_type"]], labels.of(model, row), fields))
        )
    return found


def fill(scope: Scope, wanted: Iterable[Action], labels: Labels) -> None:
    """Give these actions all their changes."""
    by_id = {action.id: action for action in wanted}
    for model in {model for action in by_id.values() for model, _ in action.counts}:
        for action_id, change in changes(model, scope[model].filter(action__in=by_id).order_by("history_id"), labels):
            by_id[action_id].changes.append(change)
    order = list(scope)
    for action in by_id.values():
        action.changes.sort(key=lambda change: order.index(change.model))


def slice_of(scope: Scope, action: Action, start: int, stop: int, labels: Labels) -> list[Change]:
    """One page of a large action's changes."""
    found = []
    for model, entries in scope.items():
        count = sum(action.counts[model, kind] for kind in VERBS)
        if count and start < count and stop > 0:
            ids = entries.filter(action=action.id).order_by("history_id").values_list("history_id", flat=True)
            page = entries.filter(history_id__in=list(ids[max(start, 0) : stop])).order_by("history_id")
            found += [change for _, change in changes(model, page, labels)]
        start, stop = start - count, stop - count
    return found


def _input_changes(model: Any, entries: Any) -> Iterable[dict[str, Any]]:
    """Without the entries that only mark a row as reviewed."""
    if not (marks := getattr(model, "review_marks", ())):
        return list(entries.values())
    names = [each.attname for each in own_fields(model) if each.name not in marks]
    pairs = with_earlier(model, entries)
    return [row for row, earlier in pairs if earlier is None or any(row[name] != earlier[name] for name in names)]


def last_changes(assessment: Assessment, since: datetime, until: datetime) -> dict[str, tuple[str, datetime]]:
    """Everyone who changed each row in that time, and when it was last changed, by the key of the row's label."""
    labels = Labels(assessment)
    found: dict[str, dict[str, datetime]] = defaultdict(dict)
    for model, entries in scope_of(assessment).items():
        if is_restorable(model):
            within = entries.filter(history_date__gt=since, history_date__lte=until).order_by("history_id")
            for row in _input_changes(model, within):
                found[name_key(labels.of(model, row))][_author(labels, row["history_user_id"])] = row["history_date"]
    return {key: (" or ".join(authors), max(authors.values())) for key, authors in found.items()}
