"""The food webs of the demo. The shelf's links and exposures are invented."""

from collections.abc import Iterator
from importlib.resources import files

from assessments.kit.names import name_key
from assessments.kit.tabular.source import Source
from assessments.models import Assessment, Stressor
from assessments.options import making
from foodwebs import removals, storage
from foodwebs.analysis.options import WEB_OPTIONS
from foodwebs.analysis.options.plan import Change, reach
from foodwebs.formats import Options, read_web
from foodwebs.formats.exposures import read_exposures

WEBS = {
    "Northern shelf": ("illustrative-shelf", "Invented links and exposures, for the demo's stocks and what they eat."),
    "Six-species example": (
        "illustrative-six-species",
        "After the text of Beauchesne et al. (2021) on their Figs. 1 and 2. The humpback's diet is our assumption.",
    ),
}
SCENARIO_NAME = "Shelf without capelin"
# Each with its cost, and the one change that it makes.
OPTIONS: dict[str, tuple[float, str, list[str] | None, str]] = {
    "Close the shelf to trawls": (900, "Bottom trawling", None, "No trawl would be towed on the shelf."),
    "Leave the forage fish": (
        250,
        "Seining",
        ["Capelin", "Atlantic herring"],
        "Seiners would take only mackerel and squid.",
    ),
    "Release skates and dogfish": (
        60,
        "Longlining",
        ["Thorny skate", "Spiny dogfish"],
        "They are taken to survive if released at the rail.",
    ),
}
NON_LIVING = {"Northern shelf": ("Detritus",)}
GROUPS = {
    "Climate": ["Warming", "Acidification", "Low oxygen"],
    "Fisheries": ["Bottom trawling", "Longlining", "Seining"],
}


def _source(name: str) -> Source:
    return Source(name, (files(__package__) / name).read_bytes())


def load(assessment: Assessment) -> Iterator[str]:
    for name, members in GROUPS.items():
        group, _ = assessment.stressor_groups.get_or_create(key=name.casefold(), defaults={"name": name})
        for stressor in Stressor.ensure(members).values():
            group.members.get_or_create(stressor=stressor)
    for name, (stem, description) in WEBS.items():
        web = assessment.webs.create(name=name, description=description)
        read = read_web(_source(f"{stem}.csv"), Options(non_living=NON_LIVING.get(name, ())))
        storage.store_web(web, read.nodes, read.links)
        storage.store_exposures(web, read_exposures(_source(f"{stem}-exposures.csv"), read.nodes).classes)
        yield str(web.pk)


def load_scenario(assessment: Assessment) -> Iterator[str]:
    """A demo that was loaded earlier may have been edited since, and is then left as it is."""
    shelf = assessment.webs.filter(key=name_key("Northern shelf"), nodes__key="capelin").first()
    if shelf and not assessment.webs.filter(key=name_key(SCENARIO_NAME)).exists():
        copy = storage.copy_web(shelf, SCENARIO_NAME)
        copy.nodes.get(key="capelin").delete()
        yield str(copy.pk)


def load_options(assessment: Assessment) -> Iterator[str]:
    """Those that still apply, if the demo was loaded earlier and edited since."""
    shelf = assessment.webs.filter(key=name_key("Northern shelf")).first()
    if shelf is None or assessment.options.filter(method_key=WEB_OPTIONS.key).exists():
        return
    inputs, made = removals.exposures_of(shelf), []
    for name, (cost, stressor, species, reason) in OPTIONS.items():
        if not reach(inputs, Change(stressor, species)).lapsed:
            made.append(making.create(assessment, WEB_OPTIONS.key, str(shelf.pk), name, cost=cost))
            removals.add_all(made[-1], shelf, [{"stressor": stressor, "species": species, "reason": reason}])
    if made and shelf.links.exists():
        yield str(shelf.pk)
