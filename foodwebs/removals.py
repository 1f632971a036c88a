"""An option's changes between their rows and their plain values. Writers hold the assessment's lock."""

from collections.abc import Mapping, Sequence

import msgspec
from msgspec.structs import replace

from assessments.kit.names import name_key, tidy_text
from assessments.kit.options import MAX_REASON_LENGTH
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, refuse
from assessments.models import Option, Options
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk
from foodwebs import storage
from foodwebs.analysis.options.plan import Change, Measure, Plan
from foodwebs.domain import Inputs
from foodwebs.inputs import freeze
from foodwebs.models import Node, Removal, RemovalSpecies, Web, WebStressor


class _Given(msgspec.Struct, forbid_unknown_fields=True):
    """A misspelt `species` must not be taken to mean every species."""

    stressor: str
    reason: str
    species: list[str] | None = None


def load(options: Sequence[Option]) -> dict[int, dict[int, Change]]:
    """By the id of the option, and then of the row."""
    names: dict[int, list[str]] = {}
    for pk, name in RemovalSpecies.objects.filter(removal__option__in=options).values_list("removal", "name"):
        names.setdefault(pk, []).append(name)
    found: dict[int, dict[int, Change]] = {option.pk: {} for option in options}
    for row in Removal.objects.filter(option__in=options).select_related("stressor"):
        species = None if row.everywhere else sorted(names.get(row.pk, []), key=name_key)
        found[row.option_id][row.pk] = Change(row.stressor.name, species, row.reason)
    return found


def measures(options: Options, wanted: Sequence[Option]) -> list[Measure]:
    own = load(options.rows)
    return [Measure(options.described(option), options.changes(option, own)) for option in wanted]


def uncounted(web: Web) -> list[str]:
    return list(web.stressors.filter(counts=False).values_list("stressor__name", flat=True))


def exposures_of(web: Web) -> Inputs:
    """Without the links, which are many and tell nothing of whether a change applies."""
    nodes = storage.load_nodes(web)
    exposures = storage.load_exposures(web, list(nodes), counts=True)
    return Inputs(name=web.name, nodes=list(nodes.values()), resources=[], consumers=[], exposures=exposures)


def frozen(web: Web, options: Options, compared: Sequence[Option]) -> Plan:
    """The web's citations stay with its own run."""
    inputs, chosen = freeze(web), measures(options, compared)
    named = {change.stressor for option in chosen for change in option.changes}
    bare = replace(inputs, nodes=[replace(node, support=()) for node in inputs.nodes])
    return Plan(bare, chosen, sorted(named.intersection(uncounted(web))))


def store(row: Removal, names: Sequence[str] | None, reason: str) -> None:
    save_changes(row, {"everywhere": names is None, "reason": reason})
    wanted = {name_key(name): name for name in names or ()}
    stored = {each.key: each for each in row.species.all()}
    delete_in_bulk(RemovalSpecies, [each for key, each in stored.items() if key not in wanted])
    new = [RemovalSpecies.named(name, removal=row) for key, name in wanted.items() if key not in stored]
    save_in_bulk(RemovalSpecies, new)


def exposed_nodes(web: Web, stressor_id: int) -> list[Node]:
    return list(web.nodes.filter(exposures__stressor__stressor=stressor_id).order_by("key"))


def spelt(names: Sequence[str], offered: Sequence[str], stressor: str) -> list[str]:
    """These names as the web spells them. Each must be one of the `offered`."""
    spellings = {name_key(name): name for name in offered}
    if unknown := [f"“{name}”" for name in names if name_key(name) not in spellings]:
        raise InputError(f"No species of this web that is exposed to {stressor} is named {listed(unknown, 10)}.")
    return [spellings[name_key(name)] for name in names]


def _add(option: Option, web: Web, stressors: Mapping[str, WebStressor], given: _Given) -> None:
    on_web, reason = stressors.get(name_key(given.stressor)), tidy_text(given.reason)
    if on_web is None:
        known = listed([str(each) for each in stressors.values()], 50) or "none"
        raise InputError(f"“{given.stressor}” is not a stressor of this web, which has {known}.")
    if not 0 < len(reason) <= MAX_REASON_LENGTH:
        raise InputError(f"Give a reason of at most {MAX_REASON_LENGTH:,} characters.")
    if given.species == []:
        raise InputError("Name some species, or leave “species” out to mean all.")
    names = None
    if given.species:
        names = spelt(given.species, [node.name for node in exposed_nodes(web, on_web.stressor_id)], str(on_web))
    store(Removal(option=option, stressor=on_web.stressor), names, reason)


def add_all(option: Option, web: Web, changes: Sequence[Mapping[str, object]]) -> None:
    """Call it in a transaction: it raises InputError, with every problem, only after trying them all."""
    stressors, problems = {each.stressor.key: each for each in web.stressors.select_related("stressor")}, []
    for number, change in enumerate(changes, start=1):
        try:
            _add(option, web, stressors, msgspec.convert(change, _Given))
        except (InputError, msgspec.ValidationError) as error:
            problems.append(f"Change {number}: {error}")
    refuse(problems)
