"""History as actions, such as an import, each made of changes to single rows."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.db.models import Count, Field, Max, Model, OuterRef, QuerySet, Subquery

from assessments.history.labels import Labels
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, listed
from assessments.models import Assessment, Publication
from assessments.models.ownership import owners, references, rows_of
from assessments.models.tracking import State, history_of

# Kept by the program, and of no interest to a reader.
HOUSEKEEPING = ("id", "key", "position", "created_at", "changed_at", "next_run_at", "blob", "read_at")
VERBS = {"+": "added", "~": "changed", "-": "removed"}
# For each model, some of its history entries.
Scope = dict[type[Model], QuerySet]


def scope_of(assessment: Assessment, model: type[Model] | None = None, pk: int = 0) -> Scope:
    """The history entries of each model: of the whole assessment, or of one row and those that point to it."""
    scope = {each: rows_of(each, assessment, history=True).order_by() for each in owners()}
    if model is None:
        return scope
    columns = {}
    for each in scope:
        for reference in references(each):
            if reference.related_model is model:
                columns[each] = reference.attname
    columns[model] = "id"
    return {each: scope[each].filter(**{column: pk}) for each, column in columns.items()}


def own_fields(model: type[Model]) -> list[Field]:
    return [
        each for each in model._meta.concrete_fields if each.name not in HOUSEKEEPING and each is not owners()[model]
    ]


def is_restorable(model: type[Model]) -> bool:
    """A method's inputs and sources are, unless they say otherwise. Members and schedules have pages of their own."""
    is_input = model._meta.app_label != "assessments" or hasattr(model, "is_input")
    return is_input and getattr(model, "is_restorable", True)


@dataclass(frozen=True)
class Change:
    """`fields` has a label, the earlier value and the later one, for each field that differs."""

    model: type[Model]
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
        replaced_something = self.verb == "removed" or (self.verb == "changed" and bool(self.fields))
        return is_restorable(self.model) and replaced_something


@dataclass
class Action:
    id: UUID
    at: datetime
    author: str
    description: str
    counts: Counter[tuple[type[Model], str]] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.counts.total()

    @property
    def title(self) -> str:
        return self.description or self.summary

    @property
    def can_undo(self) -> bool:
        """The action that made the assessment cannot be, nor one that changed no input."""
        return not self.counts[Assessment, "+"] and any(is_restorable(model) for model, _ in self.counts)

    @property
    def summary(self) -> str:
        by_verb = defaultdict(list)
        for (model, kind), count in self.counts.items():
            by_verb[VERBS[kind]].append(
                counted(count, str(model._meta.verbose_name), str(model._meta.verbose_name_plural))
            )
        text = "; ".join(f"{verb} {listed(things, 10)}" for verb, things in by_verb.items())
        return text[:1].upper() + text[1:]


def actions(scope: Scope, labels: Labels) -> list[Action]:
    """The newest first, without their changes."""
    found: dict[UUID, Action] = {}
    for model, entries in scope.items():
        grouped = entries.values_list("action", "history_type", "history_user", "action_description")
        totals = grouped.annotate(Max("history_date"), Count("history_id"))
        for action_id, kind, user_id, description, at, count in totals:
            author = labels.author(user_id, at, description)
            action = found.setdefault(action_id, Action(action_id, at, author, description))
            action.at = max(action.at, at)
            action.counts[model, kind] += count
    return sorted(found.values(), key=lambda action: action.at, reverse=True)


def action_of(assessment: Assessment, wanted: UUID) -> Action | None:
    scope = {model: rows.filter(action=wanted) for model, rows in scope_of(assessment).items()}
    return next(iter(actions(scope, Labels(assessment))), None)


@dataclass(frozen=True)
class Event:
    """Something that was done, but changed none of the assessment's records."""

    title: str
    author: str
    at: datetime
    url: str


def publishing(assessment: Assessment) -> list[Event]:
    """Each leads to its reassessment's own page, since only owners may learn a public address."""
    events = []
    for each in Publication.objects.filter(reassessment__assessment=assessment).select_related("reassessment"):
        name, url = str(each.reassessment).lower(), each.reassessment.get_absolute_url()
        events.append(Event(f"Published {name}", each.publisher_name, each.published_at, url))
        if each.withdrawn_at:
            title = f"Withdrew {name} from the public"
            if each.was_forbidden:
                title = f"Forbade publishing, which withdrew {name}"
            events.append(Event(title, each.withdrawer_name, each.withdrawn_at, url))
    return events


def with_earlier(model: type[Model], entries: QuerySet) -> list[tuple[State, State | None]]:
    """Each entry, with the state of its row just before."""
    before = history_of(model).filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    rows = list(entries.values().annotate(earlier_id=Subquery(before.values("history_id")[:1])))
    earlier = history_of(model).filter(history_id__in=[row["earlier_id"] for row in rows if row["history_type"] == "~"])
    states = {row["history_id"]: row for row in earlier.values()} if rows else {}
    return [(row, states.get(row["earlier_id"])) for row in rows]


def _differing_fields(
    model: type[Model], row: State, earlier: State | None, labels: Labels
) -> list[tuple[str, str, str]]:
    verb = VERBS[row["history_type"]]
    if verb == "added":
        before, after = {}, row
    elif verb == "removed":
        before, after = row, {}
    else:
        before, after = earlier or {}, row
    label_format = getattr(model, "history_label", "{name}")
    found = []
    for each in own_fields(model):
        was, now = labels.value(each, before.get(each.attname)), labels.value(each, after.get(each.attname))
        # Of a row that came or went, neither what its label says nor a box left unticked is news.
        is_in_label = "{" + each.name in label_format
        is_unticked = before.get(each.attname) is False or after.get(each.attname) is False
        is_obvious = verb != "changed" and (is_in_label or is_unticked)
        if was != now and not is_obvious:
            found.append((str(each.verbose_name), was, now))
    return found


def changes(model: type[Model], entries: QuerySet, labels: Labels) -> list[tuple[UUID, Change]]:
    found = []
    for row, earlier in with_earlier(model, entries):
        fields = _differing_fields(model, row, earlier, labels)
        change = Change(model, row["history_id"], VERBS[row["history_type"]], labels.of(model, row), fields)
        found.append((row["action"], change))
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


def _input_changes(model: type[Model], entries: QuerySet) -> Iterable[State]:
    """Without the entries that only mark a row as reviewed."""
    marks = getattr(model, "review_marks", ())
    if not marks:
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
                record = name_key(labels.of(model, row))
                author = labels.author(row["history_user_id"], row["history_date"], row["action_description"])
                found[record][author] = row["history_date"]
    return {key: (" or ".join(authors), max(authors.values())) for key, authors in found.items()}
