"""The nouns of a food-web analysis as plain values: what files and forms give, and what a run freezes."""

from typing import Literal

import numpy as np
from msgspec import Struct

from assessments.kit.limits import Limit
from assessments.kit.phrasing import brief, exact
from foodwebs.engine.census import Web
from foodwebs.engine.motifs import BEHAVIOUR, MORTALITY, PHYSIOLOGY, Ints

SPECIES = Limit("ECOTRIAGE_MAX_WEB_SPECIES", 5_000, "species in one web")
LINKS = Limit("ECOTRIAGE_MAX_WEB_LINKS", 1_000_000, "links in one web")
STRESSORS = Limit("ECOTRIAGE_MAX_STRESSORS", 50, "stressors on one web")
COMMUNITIES = Limit("ECOTRIAGE_MAX_COMMUNITIES", 2_000, "communities for one motif")
MAX_PRESSURE = 0.2

EFFECTS = {"mortality": MORTALITY, "behaviour": BEHAVIOUR, "physiology": PHYSIOLOGY}
CommunityKind = Literal["default", "uniform", "own"]


def effect_words(exposure: int) -> list[str]:
    return [word for word, bit in EFFECTS.items() if exposure & bit]


def effect_letters(exposure: int) -> str:
    """
    >>> effect_letters(MORTALITY | PHYSIOLOGY)
    'mp'
    """
    return "".join(word[0] for word in effect_words(exposure))


class Node(Struct, frozen=True, omit_defaults=True):
    """A species or group in one web. `species` names its entry in the catalogue, if that has another name."""

    name: str
    description: str = ""
    species: str = ""

    @property
    def title(self) -> str:
        """Many files name their nodes by codes, which a short description says better."""
        is_code = len(self.name) <= 6 and not any(letter.islower() for letter in self.name)
        return f"{self.description} [{self.name}]" if is_code and 0 < len(self.description) <= 60 else self.name


class Communities(Struct, frozen=True, kw_only=True):
    """`own` has, for each motif, rows of values in the order of its processes."""

    kind: CommunityKind = "default"
    pressure: float = 0.01
    file: str = ""
    own: dict[str, list[list[float]]] = {}

    @property
    def name(self) -> str:
        return self.file if self.kind == "own" else self.kind

    @property
    def title(self) -> str:
        titles = {"default": "Default (log-uniform, abundant consumers)", "uniform": "Uniform draws"}
        return titles.get(self.kind, f"Own set, from {self.file}")

    def described(self) -> list[tuple[str, str]]:
        return [("Communities", self.title), ("Pressure on each process", f"{brief(100 * self.pressure)}%")]


class Inputs(Struct, frozen=True, kw_only=True):
    """Link i says that node `consumers[i]` eats node `resources[i]`; only links above `min_diet` are here.

    `exposures` gives, for each stressor that counts, every node's exposure class. Attribution repeats the census
    twice for each stressor, so it can be turned off.
    """

    name: str
    nodes: list[Node]
    resources: list[int]
    consumers: list[int]
    exposures: dict[str, list[int]] = {}
    groups: dict[str, list[str]] = {}
    communities: Communities = Communities()
    min_diet: float = 0.0
    as_published: bool = False
    attribution: bool = True

    def web(self) -> Web:
        return Web(len(self.nodes), np.array(self.resources, dtype=np.int64), np.array(self.consumers, dtype=np.int64))

    def classes(self, stressors: list[str] | None = None) -> Ints:
        """Each node's exposure class, with these stressors pooled; by default, all."""
        pooled = np.zeros(len(self.nodes), dtype=np.int64)
        for name in self.exposures if stressors is None else stressors:
            pooled |= np.array(self.exposures[name], dtype=np.int64)
        return pooled

    def described(self) -> list[tuple[str, str]]:
        twins = "In the order of species, as published" if self.as_published else "The mean of both labellings"
        return [
            ("Web", self.name),
            ("A link needs a diet value above", exact(self.min_diet)),
            ("Stressors", ", ".join(self.exposures) or "None"),
            *((f"Group “{name}”", ", ".join(members)) for name, members in self.groups.items()),
            *self.communities.described(),
            ("Interchangeable members", twins),
        ]


def counts_as_link(diet: float | None, min_diet: float) -> bool:
    """A link whose share is not known was recorded as a link, and stays one."""
    return diet is None or diet > min_diet
