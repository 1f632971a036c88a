"""An option's changes, between their rows and their plain values. Writers hold the assessment's lock."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from assessments.kit.names import name_key
from assessments.models import Assessment, Option, Options
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk
from riskscoring.domain.options import AMOUNTS, CHANGES, Change, Measure, scores_only
from riskscoring.domain.stocks import Inputs, Stock
from riskscoring.formats.options import Known
from riskscoring.inputs import freeze
from riskscoring.models import BeyondReach, OptionChange
from riskscoring.schemes import load_scheme

METHOD_KEY = "psa-options"
# By each option's id, its own changes by their ids.
Stored = Mapping[int, dict[int, Change]]


def record_of(assessment: Assessment) -> Inputs:
    return scores_only(freeze(assessment))


def known_in(assessment: Assessment) -> Known:
    rows = assessment.stocks.values_list("name", "fishery__name", "family")
    stocks = [Stock(name=name, fishery=fishery, family=family) for name, fishery, family in rows]
    return Known(load_scheme(assessment), stocks)


def stored_changes(options: Sequence[Option]) -> Stored:
    found: dict[int, dict[int, Change]] = defaultdict(dict)
    for row in OptionChange.objects.filter(option__in=options).select_related("attribute", "fishery", "stock__fishery"):
        found[row.option_id][row.pk] = row.frozen()
    return found


def measures(options: Options, wanted: Sequence[Option]) -> list[Measure]:
    stored = stored_changes(options.rows)
    return [Measure(options.described(option), options.changes(option, stored)) for option in wanted]


def _columns(assessment: Assessment, changes: Sequence[Change]) -> list[dict[str, object]]:
    attributes = dict(assessment.attributes.values_list("name", "id"))
    fisheries = {name_key(str(row)): row.pk for row in assessment.fisheries.all()}
    stocks = {(fishery, key): pk for pk, fishery, key in assessment.stocks.values_list("id", "fishery", "key")}
    found = []
    for change in changes:
        fishery_id = fisheries.get(name_key(change.fishery))
        references = {"attribute_id": attributes.get(change.attribute), "fishery_id": fishery_id}
        references["stock_id"] = stocks.get((fishery_id or 0, name_key(change.stock)))
        names = {"attribute_name": change.attribute, "fishery_name": change.fishery, "stock_name": change.stock}
        found.append({**references, **names} | {name: getattr(change, name) for name in (*AMOUNTS, "family", "reason")})
    return found


def add_changes(option: Option, changes: Sequence[Change]) -> None:
    CHANGES.check(option.score_changes.count() + len(changes))
    save_in_bulk(OptionChange, [OptionChange(option=option, **each) for each in _columns(option.assessment, changes)])


def replace_change(row: OptionChange, change: Change) -> None:
    save_changes(row, _columns(row.option.assessment, [change])[0])


def remove_changes(rows: Sequence[OptionChange]) -> None:
    delete_in_bulk(OptionChange, rows)


def beyond_reach(assessment: Assessment) -> list[str]:
    marked = assessment.attributes.filter(axis="susceptibility", beyond_reach__isnull=False)
    return list(marked.values_list("name", flat=True))


def set_within_reach(assessment: Assessment, offered: Sequence[str], ticked: Sequence[str]) -> None:
    """An attribute that the form did not offer, since it is newer, stays as it is."""
    for attribute in assessment.attributes.filter(axis="susceptibility"):
        if attribute.name in ticked:
            BeyondReach.objects.filter(attribute=attribute).delete()
        elif attribute.name in offered:
            BeyondReach.objects.get_or_create(attribute=attribute)
