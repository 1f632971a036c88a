"""What undoing one action, such as an import, would change, and which later edits stand in its way and are kept."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from itertools import groupby, islice
from uuid import UUID

from django.db.models import ManyToOneRel, Min, Model, Q, QuerySet, UniqueConstraint

from assessments.history.reading import is_restorable, own_fields
from assessments.kit.analysis import Progress, no_progress
from assessments.kit.names import name_key
from assessments.models import Assessment, ReportText, Source, Species, SpeciesLink
from assessments.models.ownership import names_a_target, owners, references, referred_model, rows_of
from assessments.models.tracking import ActionRecord, State, history_of
from assessments.registry import methods

BATCH = 2000


def batches(ids: Collection[int]) -> Iterator[list[int]]:
    remaining = iter(sorted(ids))
    while batch := list(islice(remaining, BATCH)):
        yield batch


def _undone(model: type[Model], entries: QuerySet, action_id: UUID) -> QuerySet:
    """Those of an action's history entries that an undo takes back."""
    # A species' link has no Restore of its own, but it follows the renaming of what it links.
    if is_restorable(model) or model is SpeciesLink:
        return entries
    # Any other row, such as an expert's answer, only comes and goes with the input that it is about.
    with_an_input = Q(pk__in=[])
    for reference in references(model):
        if (parent := referred_model(reference)) in owners() and is_restorable(parent):
            came_or_went = history_of(parent).filter(action=action_id).exclude(history_type="~")
            with_an_input |= Q(**{f"{reference.attname}__in": came_or_went.values("id")})
    return entries.filter(with_an_input)


@cache
def _content(model: type[Model]) -> list[str]:
    """The columns whose change a person would call an edit."""
    marks = getattr(model, "review_marks", ())
    return [each.attname for each in own_fields(model) if each.name not in marks]


@dataclass(frozen=True)
class Kept:
    """A row that stays as it is now. `cause` is the row whose later edit is the reason, which may be itself."""

    model: type[Model]
    pk: int
    why: str
    cause: tuple[type[Model], int] | None


@dataclass
class Rows:
    """For one model: the ids to remove, and by id the whole states to change back to and to bring back."""

    removed: set[int] = field(default_factory=set)
    changed: dict[int, State] = field(default_factory=dict)
    returned: dict[int, State] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.removed) + len(self.changed) + len(self.returned)


class Plan:
    """`left` counts the action's entries that no undo takes back, and `began_at` is the time of its first."""

    def __init__(self, assessment: Assessment, action_id: UUID, progress: Progress = no_progress) -> None:
        self.assessment, self.action_id = assessment, action_id
        self.kept: list[Kept] = []
        # Parents come first.
        self.rows: dict[type[Model], Rows] = {model: Rows() for model in owners()}
        self.left: dict[type[Model], int] = {}
        touched, beginnings = {}, []
        for model in self.rows:
            entries = rows_of(model, assessment, history=True).filter(action=action_id)
            if began_at := entries.aggregate(first=Min("history_date"))["first"]:
                undone = list(_undone(model, entries, action_id).values_list("id", flat=True))
                touched[model], self.left[model] = set(undone), entries.count() - len(undone)
                beginnings.append(began_at)
        self.began_at: datetime = min(beginnings)
        done, total = 0, sum(map(len, touched.values()))
        for model, ids in touched.items():
            for batch in batches(ids):
                progress(done / total, "Looking for later edits")
                self._compare(model, batch)
                done += len(batch)
        for model in touched:
            self._skip_merged(model)
            if getattr(model, "is_replaced_whole", False):
                self._skip_replaced(model)
        # To keep one row can mean keeping another, above or below it.
        settled = None
        while settled != len(self.kept):
            settled = len(self.kept)
            for model in reversed(self.rows):
                self._keep_those_in_use(model)
            for model in self.rows:
                self._skip_orphans(model)
                self._skip_clashes(model)

    @property
    def fingerprint(self) -> str:
        """The same for as long as a preview of it holds."""
        parts = [(sorted(rows.removed), sorted(rows.changed), sorted(rows.returned)) for rows in self.rows.values()]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    def _compare(self, model: type[Model], ids: list[int]) -> None:
        columns = [each.attname for each in model._meta.concrete_fields]
        present = {row["id"]: row for row in model._base_manager.filter(pk__in=ids).values(*columns)}
        entries = history_of(model).filter(id__in=ids).order_by("id", "history_id")
        for pk, group in groupby(entries.values("action", "history_type", *columns), lambda entry: entry["id"]):
            course = list(group)
            own = [at for at, entry in enumerate(course) if entry["action"] == self.action_id]
            first, last = course[own[0]], course[own[-1]]
            if first["history_type"] == "+":
                before = None
            elif own[0]:
                before = course[own[0] - 1]
            elif first["history_type"] == "-":
                before = first
            else:
                self.kept.append(Kept(model, pk, "Its earlier value is not in the history", None))
                continue
            earlier = {name: before[name] for name in columns} if before else None
            self._sort(model, pk, earlier, None if last["history_type"] == "-" else last, present.get(pk))

    def _sort(self, model: type[Model], pk: int, before: State | None, after: State | None, now: State | None) -> None:
        """By the row's states before the action, after it and now."""
        rows = self.rows[model]
        if now is None:
            if before and after:
                self.kept.append(Kept(model, pk, "Removed since", (model, pk)))
            elif before:
                rows.returned[pk] = before
            return
        back: State = {}
        if before:
            back = {name: value for name, value in before.items() if after is None or value != after[name]}
            if all(now[name] == value for name, value in back.items()):
                return
        # The parts of one judgement, such as a score and its justification, are not taken apart.
        is_whole = before is None or getattr(model, "is_one_judgement", False)
        if after is None or any(now[name] != after[name] for name in (_content(model) if is_whole else back)):
            self.kept.append(Kept(model, pk, "Changed since", (model, pk)))
        elif before is None:
            rows.removed.add(pk)
        else:
            rows.changed[pk] = now | back

    def _keep_those_in_use(self, model: type[Model]) -> None:
        removed = self.rows[model].removed
        for user, user_id, pk in list(self._users(model)) if removed else ():
            if pk in removed:
                removed.remove(pk)
                self.kept.append(Kept(model, pk, f"Needed by a later {user._meta.verbose_name}", (user, user_id)))

    def _users(self, model: type[Model]) -> Iterator[tuple[type[Model], int, int]]:
        """The rows that would be left pointing at one that is removed: their model and id, and its id."""
        removed = self.rows[model].removed
        for relation in model._meta.get_fields(include_hidden=True):
            # History entries refer to rows too, and outlive them.
            if not isinstance(relation, ManyToOneRel) or issubclass(relation.field.model, ActionRecord):
                continue
            user, column = relation.field.model, relation.field.attname
            theirs = self.rows.get(user, Rows())
            for batch in batches(removed):
                for user_id, pk in user._base_manager.filter(**{f"{column}__in": batch}).values_list("pk", column):
                    moves_away = user_id in theirs.changed and theirs.changed[user_id][column] != pk
                    if user_id not in theirs.removed and not moves_away:
                        yield user, user_id, pk
        keys = [key for key, method in methods.items() if method.target_model is model]
        for user in filter(names_a_target, owners()) if keys else ():
            tied = rows_of(user, self.assessment).filter(method_key__in=keys, target__in=[str(pk) for pk in removed])
            for user_id, target in tied.values_list("pk", "target"):
                if user_id not in self.rows.get(user, Rows()).removed:
                    yield user, user_id, int(target)
        if model is Source:
            yield from self._citing_words()

    def _citing_words(self) -> Iterator[tuple[type[Model], int, int]]:
        """A report's words cite sources by name."""
        text, rows = ReportText.of(self.assessment), self.rows[ReportText]
        if text.pk not in rows.removed:
            cited = (ReportText(**rows.changed[text.pk]) if text.pk in rows.changed else text).cited
            for pk in self.assessment.sources.filter(key__in=set(map(name_key, cited))).values_list("pk", flat=True):
                yield ReportText, text.pk, pk

    def _skip(self, model: type[Model], pk: int, why: str, cause: tuple[type[Model], int] | None) -> None:
        rows = self.rows[model]
        if rows.changed.pop(pk, None) or rows.returned.pop(pk, None):
            self.kept.append(Kept(model, pk, why, cause))

    def _skip_merged(self, model: type[Model]) -> None:
        """The catalogue is shared between assessments, so no undo reaches it."""
        columns = [each.attname for each in references(model) if each.related_model is Species]
        gone = history_of(Species).filter(action=self.action_id, history_type="-")
        merged = set(gone.values_list("id", flat=True)) if columns else set()
        for pk, state in list(self.rows[model].changed.items()):
            if any(state[column] in merged for column in columns):
                self._skip(model, pk, "Species that were merged stay so", None)

    def _skip_replaced(self, model: type[Model]) -> None:
        """A list whose rows have no key to clash on must not come back beside the one that has taken its place."""
        owner, removed, lists = owners()[model], self.rows[model].removed, defaultdict(list)
        assert owner, "a list belongs to something"
        for pk, state in self.rows[model].returned.items():
            lists[state[owner.attname]].append(pk)
        for parent_id, returned in lists.items():
            present = model._base_manager.filter(**{owner.attname: parent_id}).values_list("pk", flat=True)
            entries = history_of(model).filter(id__in=present.all()).order_by("history_id")
            added = set(entries.filter(action=self.action_id, history_type="+").values_list("id", flat=True))
            until_then = entries.filter(Q(action=self.action_id) | Q(history_date__lt=self.began_at))
            if edited := added - removed:
                why, cause = "Its list has been edited since", (model, min(edited))
                self.kept += [Kept(model, pk, why, cause) for pk in sorted(added & removed)]
                removed -= added
            elif present and set(dict(until_then.values_list("id", "history_type")).values()) <= {"-"}:
                why, cause = "Replaced again since", (model, min(present))
            else:
                continue
            for pk in returned:
                self._skip(model, pk, why, cause)

    def _skip_orphans(self, model: type[Model]) -> None:
        rows = self.rows[model]
        for reference in references(model):
            parent, column = referred_model(reference), reference.attname
            if parent is Species:
                continue  # one that was merged has a successor
            states = rows.changed | rows.returned
            wanted = {state[column] for state in states.values()} - {None}
            missing = wanted - self.rows.get(parent, Rows()).returned.keys()
            for batch in batches(missing):
                missing -= set(parent._base_manager.filter(pk__in=batch).values_list("pk", flat=True))
            for pk, state in states.items():
                if state[column] in missing:
                    self._skip(model, pk, f"Its {parent._meta.verbose_name} is gone", (parent, state[column]))

    def _skip_clashes(self, model: type[Model]) -> None:
        rows = self.rows[model]
        attnames = {each.name: each.attname for each in model._meta.concrete_fields}
        for constraint in model._meta.constraints:
            if not isinstance(constraint, UniqueConstraint) or constraint.condition:
                continue
            columns = [attnames[name] for name in constraint.fields]
            states = rows.changed | rows.returned
            wanted = {tuple(state[name] for name in columns): pk for pk, state in states.items()}
            for batch in batches({place[0] for place in wanted} - {None}):
                present = model._base_manager.filter(**{f"{columns[0]}__in": batch})
                for holder, *place in present.values_list("pk", *columns):
                    stays = holder not in states and holder not in rows.removed
                    if stays and None not in place and tuple(place) in wanted:
                        self._skip(model, wanted[tuple(place)], "Entered again since", (model, holder))
