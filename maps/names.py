"""Matching the names of layers, table rows and a web's nodes. A file's name often has dots or dashes for spaces."""

import difflib
from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from foodwebs.domain import Communities, Node
from maps.domain import Inputs, Links

MOST_HINTS = 30


class Finder:
    """Finds a name as it is spelt or else, if only one fits, without its punctuation.

    >>> finder = Finder(["Gadus.morhua", "Ling"])
    >>> finder.find("gadus morhua"), finder.find("Cusk")
    (0, None)
    """

    def __init__(self, names: Sequence[str]) -> None:
        self._exact = {name_key(name): at for at, name in enumerate(names)}
        self._loose = defaultdict(list)
        for at, name in enumerate(names):
            self._loose[header_key(name)].append(at)

    def find(self, name: str) -> int | None:
        if name_key(name) in self._exact:
            return self._exact[name_key(name)]
        alike = self._loose.get(header_key(name), [])
        return alike[0] if len(alike) == 1 and header_key(name) else None


def with_hints(names: Sequence[str], candidates: Sequence[str]) -> str:
    """Every name, the first few with the candidate that each may be a misspelling of."""
    shown = list(names)
    for at, name in enumerate(names[:MOST_HINTS]):
        if close := difflib.get_close_matches(name, candidates, n=1, cutoff=0.8):
            shown[at] = f"{name} (is it “{close[0]}”?)"
    return listed(shown, len(shown))


def ranges_of_nodes(nodes: Sequence[Node], ranges: Sequence[str]) -> dict[int, int]:
    """The range of each node that has one: by its own name, or else by its species'. Several may share a range."""
    finder, found = Finder(ranges), {}
    for at, node in enumerate(nodes):
        matches = [finder.find(name) for name in (node.name, node.species) if name]
        if known := [match for match in matches if match is not None]:
            found[at] = known[0]
    return found


def with_web(
    inputs: Inputs, name: str, nodes: Sequence[Node], pairs: Iterable[tuple[int, int]], communities: Communities | None
) -> Inputs:
    """The study with a web cut down to its ranges, and with what that web knows of each one's species."""
    ranges, range_of = list(inputs.ranges), ranges_of_nodes(nodes, [each.name for each in inputs.ranges])
    for at, place in range_of.items():
        node = nodes[at]
        ranges[place] = replace(ranges[place], species=node.species or node.name, non_living=bool(node.non_living))
    among = {(range_of[prey], range_of[eater]) for prey, eater in pairs if prey in range_of and eater in range_of}
    unmapped = sorted((node.name for at, node in enumerate(nodes) if at not in range_of), key=name_key)
    return replace(
        inputs, ranges=ranges, web=Links(name=name, pairs=sorted(among), unmapped=unmapped, communities=communities)
    )
