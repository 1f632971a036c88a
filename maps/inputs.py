"""Freezes a study's rows into the inputs of its analysis. No layer is read: each is named by its hash."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import F

from assessments.models import Option, Options
from foodwebs import storage as webs
from foodwebs.domain import counts_as_link
from foodwebs.inputs import frozen_communities
from foodwebs.models import Web
from maps import domain, names, storage
from maps.models import RANGE, STRESSOR, Change, Study


def _with_web(inputs: domain.Inputs, web: Web, *, own_communities: bool) -> domain.Inputs:
    by_id = webs.load_nodes(web)
    nodes, links = list(by_id.values()), webs.load_links(web, list(by_id))
    pairs = [pair for pair, diet in links.items() if counts_as_link(diet, web.min_diet)]
    return names.with_web(inputs, web.name, nodes, pairs, frozen_communities(web) if own_communities else None)


def freeze(study: Study) -> domain.Inputs:
    """Sorted here and not by the database, whose order of names depends on its locale."""
    layers = study.layers.annotate(digest=F("blob__digest"))
    stressors = sorted((each for each in layers if each.kind == STRESSOR), key=lambda each: each.key)
    ranges = [each for each in layers if each.kind == RANGE]
    # Only as published does the order of species change the result.
    ranges.sort(key=lambda each: (each.position if study.as_published else 0, each.key))
    values, web = storage.sensitivities_of(study), study.web
    inputs = domain.Inputs(
        name=study.name,
        area=storage.content_of(study),
        cells=study.cells,
        extent=study.extent,
        stressors=[
            domain.Stressor(
                name=each.name,
                values=storage.stored(each.digest),
                scaling=each.scaling,
                group=each.group,
                no_data=each.no_data or 0.0,
            )
            for each in stressors
        ],
        ranges=[
            domain.Range(
                name=each.name,
                cells=storage.stored(each.digest),
                sensitivities=[values.get((each.pk, stressor.pk)) for stressor in stressors],
            )
            for each in ranges
        ],
        zones=[
            domain.Zone(name, storage.stored(digest))
            for _, name, digest in sorted(study.zones.values_list("key", "name", "blob__digest"))
        ],
        direct_weight=study.direct_weight,
        as_published=study.as_published,
        per_species=study.per_species,
        draws=study.draws,
        seed=study.seed,
    )
    return _with_web(inputs, web, own_communities=study.own_communities) if web else inputs


def freeze_options(study: Study, options: Options, compared: Sequence[Option]) -> domain.Options:
    inputs, own_changes = freeze(study), defaultdict[int, dict[int, domain.Change]](dict)
    stressors = {each.name: at for at, each in enumerate(inputs.stressors)}
    zones = {each.name: at for at, each in enumerate(inputs.zones)}
    for row in Change.objects.filter(option__in=options.rows).select_related("stressor", "zone"):
        zone = zones[row.zone.name] if row.zone else None
        change = domain.Change(
            stressor=stressors[row.stressor.name], zone=zone, factor=row.factor, added=row.added, reason=row.reason
        )
        own_changes[row.option_id][row.pk] = change
    frozen = [domain.Option(options.described(option), options.changes(option, own_changes)) for option in compared]
    return domain.Options(inputs, frozen)
