"""Options over one web as plain values, and what each does to the exposures."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec import Struct
from msgspec.structs import replace

from assessments.kit.names import name_key
from assessments.kit.options import Described
from assessments.kit.phrasing import are, listed
from foodwebs.domain import Inputs


class Change(Struct, frozen=True):
    """Takes a stressor away from the nodes of these names or, with None, from all."""

    stressor: str
    species: list[str] | None = None
    reason: str = ""


class Measure(Struct, frozen=True):
    """An option with all its changes, its parts' among them."""

    described: Described
    changes: list[Change]

    @property
    def name(self) -> str:
        return self.described.name


class Plan(Struct, frozen=True):
    """`uncounted` names the web's stressors that are left out of runs, where a change is to one of them."""

    web: Inputs
    options: list[Measure]
    uncounted: list[str] = []


@dataclass(frozen=True)
class Reach:
    """The positions of the nodes that a change frees, and why any part of it no longer applies."""

    freed: list[int]
    lapsed: str = ""


def whom(web: Inputs, change: Change, most: int) -> str:
    """The species that a change names, as a reader knows them."""
    if change.species is None:
        return "every species"
    titles = {name_key(node.name): node.title for node in web.nodes}
    return listed([titles.get(name_key(name), name) for name in change.species], most) or "no species"


def reach(web: Inputs, change: Change, uncounted: Sequence[str] = ()) -> Reach:
    if change.stressor not in web.exposures:
        state = "does not count in runs" if change.stressor in uncounted else "is no longer on this web"
        return Reach([], f"{change.stressor} {state}.")
    classes = web.exposures[change.stressor]
    if change.species is None:
        freed = [at for at, exposure in enumerate(classes) if exposure]
        return Reach(freed, "" if freed else f"No species is exposed to {change.stressor}.")
    places = {name_key(node.name): at for at, node in enumerate(web.nodes)}
    freed, gone, unexposed = [], [], []
    for name in change.species:
        at = places.get(name_key(name))
        if at is None:
            gone.append(name)
        elif classes[at]:
            freed.append(at)
        else:
            unexposed.append(name)
    sentences = [] if change.species else ["It names no species."]
    if gone:
        sentences.append(f"{listed(gone, 10)} {are(len(gone))} no longer in this web.")
    if unexposed:
        sentences.append(f"{listed(unexposed, 10)} {are(len(unexposed))} no longer exposed to {change.stressor}.")
    return Reach(freed, " ".join(sentences))


def under(web: Inputs, changes: Sequence[Change]) -> Inputs:
    """The web as it would be. `web` itself is left as it is."""
    exposures = dict(web.exposures)
    for change in changes:
        if freed := set(reach(web, change).freed):
            exposures[change.stressor] = [0 if at in freed else it for at, it in enumerate(exposures[change.stressor])]
    return replace(web, exposures=exposures)


def still_pressed(web: Inputs, changes: Sequence[Change]) -> str:
    """A sentence on the species for which these changes alter nothing, because stressors are pooled."""
    freed = sorted({at for change in changes for at in reach(web, change).freed})
    left = under(web, changes)
    before, after = web.classes(), left.classes()
    masked = [at for at in freed if before[at] == after[at]]
    if not masked:
        return ""
    lifted = {at: _lifted(web, left, at) for at in masked}
    others = [name for name, classes in left.exposures.items() if any(classes[at] & lifted[at] for at in masked)]
    titles = listed([web.nodes[at].title for at in masked])
    return f"The model sees no direct relief for {titles}: the same processes are still pressed by {listed(others)}."


def _lifted(web: Inputs, left: Inputs, position: int) -> int:
    """The exposure class of all that a node is freed from."""
    lifted = 0
    for name, classes in web.exposures.items():
        lifted |= classes[position] & ~left.exposures[name][position]
    return lifted
