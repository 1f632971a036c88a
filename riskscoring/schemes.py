"""An assessment's scheme, between its rows and its plain value."""

from collections.abc import Collection, Iterator
from datetime import datetime

import msgspec
from django.db.models import Exists, Max, OuterRef, Q

from assessments.kit.names import header_key
from assessments.kit.phrasing import listed
from assessments.models import Assessment
from assessments.models.tracking import action_id, history_of, save_changes
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import ATTRIBUTES
from riskscoring.models import Attribute, Score, Setup
from riskscoring.models.scheme import paired_settings


def load_scheme(assessment: Assessment) -> Scheme:
    setup = Setup.objects.values().get(assessment=assessment)
    own = {name: setup[name] for name in ("name", "based_on", "source", "productivity_3_means")}
    attributes = tuple(row.frozen() for row in assessment.attributes.all())
    return msgspec.structs.replace(
        msgspec.convert(own, Scheme), settings=paired_settings(dict(setup)), attributes=attributes
    )


def store_scheme(assessment: Assessment, scheme: Scheme) -> None:
    """An attribute whose name stays keeps its scores. Ask `losses` first: any other loses them."""
    setup = Setup.objects.filter(assessment=assessment).first() or Setup(assessment=assessment)
    save_changes(setup, Setup.columns(scheme))
    rows = {row.key: row for row in assessment.attributes.all()}
    for position, attribute in enumerate(scheme.attributes):
        row = rows.pop(header_key(attribute.name), None) or Attribute(assessment=assessment)
        save_changes(row, Attribute.columns(attribute) | {"position": position})
    for row in rows.values():
        row.delete()


def add_keys(assessment: Assessment, animals: Collection[str]) -> None:
    """An MSC scheme gains an animal's key with the first stock that needs it, and not before."""
    scheme = load_scheme(assessment)
    gained = scheme.with_keys(animals).attributes[len(scheme.attributes) :]
    if not gained:
        return
    ATTRIBUTES.check(len(scheme.attributes) + len(gained))
    last = assessment.attributes.aggregate(last=Max("position", default=0))["last"]
    for position, attribute in enumerate(gained, start=last + 1):
        assessment.attributes.create(position=position, **Attribute.columns(attribute))


def animals_of(assessment: Assessment) -> set[str]:
    return set(assessment.stocks.exclude(animal="").order_by().values_list("animal", flat=True).distinct())


def losses(assessment: Assessment, new: Scheme) -> str:
    """Why putting `new` in place of the scheme would lose stored scores or change their meaning, if it would."""
    old = load_scheme(assessment)
    successors = {header_key(each.name): each for each in new.attributes}
    in_use = Score.objects.filter(attribute__assessment=assessment).values("attribute")
    harmed = []
    for row in assessment.attributes.filter(Q(pk__in=in_use) | Q(asked__isnull=False)).distinct():
        successor = successors.get(row.key)
        turned = new.is_reversed(row.axis) != old.is_reversed(row.axis)
        if successor is None or successor.axis != row.axis or turned:
            harmed.append(row.name)
    if not harmed:
        return ""
    return (
        f"The scheme “{new.name}” cannot replace “{old.name}” here, since the stored scores for {listed(harmed, 3)} "
        "would be lost or change their meaning. Use it in a new assessment instead."
    )


def meanings(assessment: Assessment) -> dict[int, tuple[str, bool]]:
    """The axis and direction of each attribute that has scores, by its id."""
    scheme = load_scheme(assessment)
    in_use = Score.objects.given().filter(attribute=OuterRef("pk"))
    return {row.pk: (row.axis, scheme.is_reversed(row.axis)) for row in assessment.attributes.filter(Exists(in_use))}


def harm_to_scores(assessment: Assessment, before: dict[int, tuple[str, bool]]) -> Iterator[str]:
    """What a change has done to the stored scores, given their `meanings` before it."""
    now = meanings(assessment)
    changed = {pk for pk in before.keys() & now.keys() if before[pk] != now[pk]}
    turned = [row.name for row in assessment.attributes.all() if row.pk in changed]
    if turned:
        yield f"The stored scores for {listed(turned, 3)} would change their meaning. Use the scheme’s own page."
    for row in assessment.attributes.all():
        if not row.frozen().measurable and row.scores.exclude(value=None).exists():
            yield f"{row.name} is scored from measured values, which need its cut-offs."


def turned_since(assessment: Assessment, moment: datetime) -> Iterator[str]:
    """Of the scores that the present action has added: whether their axis or direction was another until `moment`."""
    earlier = {"assessment_id": assessment.pk, "history_date__lt": moment}
    setup = history_of(Setup).filter(**earlier).order_by("history_id").last()
    if setup is None:
        return
    now = load_scheme(assessment)
    then = msgspec.structs.replace(now, productivity_3_means=setup.productivity_3_means)
    axes = dict(history_of(Attribute).filter(**earlier).order_by("history_id").values_list("id", "axis"))
    added = history_of(Score).filter(action=action_id(), history_type="+").exclude(score=None, chance_1=None)
    turned = []
    for row in assessment.attributes.filter(pk__in=added.values("attribute_id")):
        axis = axes.get(row.pk, row.axis)
        if (axis, then.is_reversed(axis)) != (row.axis, now.is_reversed(row.axis)):
            turned.append(row.name)
    if turned:
        yield (
            f"The scores for {listed(turned, 3)} would come back with another meaning, since the scheme’s direction "
            "or their axis has changed. Change that back first, on the scheme’s own page."
        )
