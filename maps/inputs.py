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
from maps.models import Change, Study


def links_of(web: Web, ranges: Sequence[str], *, own_communities: bool = False) -> tuple[domain.Links, dict[int, str]]:
    """The web among these ranges, and the name that it gives to each range's species."""
    by_id = webs.load_nodes(web)
    nodes, links = list(by_id.values()), webs.load_links(web, list(by_id))
    range_of = names.ranges_of_nodes(nodes, ranges)
    pairs = [pair for pair, diet in links.items() if counts_as_link(diet, web.min_diet)]
    communities = frozen_communities(web) if own_communities else None
    species = {at: nodes[node].species or nodes[node].name for node, at in range_of.items()}
    return names.links_among(web.name, nodes, pairs, range_of, communities), species


def freeze(study: Study) -> domain.Inputs:
    """Sorted here and not by the database, whose order of names depends on its locale."""
    layers = study.layers.annotate(digest=F("blob__digest"))
    stressors = sorted((each for each in layers if each.kind == "stressor"), key=lambda each: each.key)
    ranges = [each for each in layers if each.kind == "range"]
    # Only as published does the order of species change the result.
    ranges.sort(key=lambda each: (each.position if study.as_published else 0, each.key))
    values, web = storage.sensitivities_of(study), study.web
    links, species = None, dict[int, str]()
    if web:
        links, species = links_of(web, [each.name for each in ranges], own_communities=study.own_communities)
    return domain.Inputs(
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
                species=species.get(at, ""),
            )
            for at, each in enumerate(ranges)
        ],
        zones=[
            domain.Zone(name, storage.stored(digest))
            for _, name, digest in sorted(study.zones.values_list("key", "name", "blob__digest"))
        ],
        web=links,
        direct_weight=study.direct_weight,
        as_published=study.as_published,
        per_species=study.per_species,
        draws=study.draws,
        seed=study.seed,
    )


def freeze_options(study: Study, options: Options, compared: Sequence[Option]) -> domain.Options:
    inputs, own_changes = freeze(study), defaultdict(list)
    stressors = {each.name: at for at, each in enumerate(inputs.stressors)}
    zones = {each.name: at for at, each in enumerate(inputs.zones)}
    for row in Change.objects.filter(option__in=options.rows).select_related("stressor", "zone"):
        zone = zones[row.zone.name] if row.zone else None
        change = domain.Change(stressor=stressors[row.stressor.name], zone=zone, factor=row.factor, added=row.added)
        own_changes[row.option_id].append(change)
    frozen = []
    for option in compared:
        changes = [change for layer in options.layers(option) for change in own_changes[layer.pk]]
        frozen.append(domain.Option(options.described(option), changes))
    return domain.Options(inputs, frozen)
