"""The six three-species motifs, their processes, and the pathway that exposures press in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MEMBERS = "xyz"
# A species' exposure class is the sum of those that apply to it.
MORTALITY, BEHAVIOUR, PHYSIOLOGY = 1, 2, 4
CLASSES = 8


@dataclass(frozen=True)
class Motif:
    """The link "xy" means that y eats x. A pathway is a number whose bits say which of `processes` are pressed.

    >>> CHAIN.pathway_name(int(CHAIN.pathways_by_class[0, BEHAVIOUR, MORTALITY]))
    'attack_xy+attack_yz+m_z'
    """

    name: str
    links: tuple[str, ...]
    roles: tuple[str, str, str]

    @property
    def producers(self) -> list[str]:
        return [member for member in MEMBERS if all(link[1] != member for link in self.links)]

    def vital_rate(self, member: str) -> str:
        return f"{'r' if member in self.producers else 'm'}_{member}"

    @cached_property
    def processes(self) -> tuple[str, ...]:
        vital_rates = [self.vital_rate(member) for member in MEMBERS]
        on_links = [f"{rate}_{link}" for rate in ("attack", "conversion") for link in self.links]
        return tuple(sorted(vital_rates + on_links))

    @cached_property
    def pressed(self) -> NDArray[np.bool_]:
        """Pathways × processes. Pathway 0 presses nothing."""
        count = len(self.processes)
        return (np.arange(2**count)[:, None] >> np.arange(count)) & 1 == 1

    def pathway_name(self, pathway: int) -> str:
        return "+".join(name for bit, name in enumerate(self.processes) if pathway >> bit & 1)

    @cached_property
    def pathways_by_class(self) -> Ints:
        """The pathway for each triple of the exposure classes of x, y and z."""
        x, y, z = (np.array([self._pressed_by(member, each) for each in range(CLASSES)]) for member in MEMBERS)
        return np.asarray(x[:, None, None] | y[None, :, None] | z[None, None, :])

    def _pressed_by(self, member: str, exposure: int) -> int:
        own_links = [link for link in self.links if member in link]
        names = []
        if exposure & MORTALITY:
            names.append(self.vital_rate(member))
        if exposure & BEHAVIOUR:
            names += [f"attack_{link}" for link in own_links]
        if exposure & PHYSIOLOGY:
            names += [f"conversion_{link}" for link in own_links]
        return sum(1 << self.processes.index(name) for name in names)


CHAIN = Motif("chain", ("xy", "yz"), ("resource", "consumer", "predator"))
OMNIVORY = Motif("omnivory", ("xy", "yz", "xz"), ("resource", "consumer", "predator"))
EXPLOITATIVE = Motif("exploitative", ("xy", "xz"), ("resource", "consumer", "consumer"))
APPARENT = Motif("apparent", ("xz", "yz"), ("resource", "resource", "consumer"))
PARTIAL = Motif("partial", ("xy",), ("resource", "consumer", "bystander"))
DISCONNECTED = Motif("disconnected", (), ("bystander", "bystander", "bystander"))

# The last two are controls, and are not counted in webs.
COUNTED = (CHAIN, OMNIVORY, EXPLOITATIVE, APPARENT)
MOTIFS = (*COUNTED, PARTIAL, DISCONNECTED)
POSITIONS = tuple(dict.fromkeys(f"{motif.name}_{role}" for motif in COUNTED for role in motif.roles))
