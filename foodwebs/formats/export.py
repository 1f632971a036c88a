"""Webs, exposures and communities as files that read back unchanged."""

import io
import re
from collections.abc import Mapping, Sequence

from assessments.kit.tabular.writing import Rows
from foodwebs.domain import Node, effect_letters
from foodwebs.engine.motifs import MOTIFS
from foodwebs.formats.communities import PARAMETERS
from foodwebs.formats.drafts import Pairs


def link_list(nodes: Sequence[Node], links: Pairs) -> Rows:
    """A species with no link has a row of its own, with no consumer."""
    linked = {end for pair in links for end in pair}
    return [
        ["resource", "consumer", "diet"],
        *([nodes[prey].name, nodes[eater].name, diet] for (prey, eater), diet in links.items()),
        *([node.name, None, None] for position, node in enumerate(nodes) if position not in linked),
    ]


def graphml(name: str, nodes: Sequence[Node], links: Pairs) -> bytes:
    """Edges run from the resource to its consumer, and the file says so."""
    import networkx as nx

    def printable(text: str) -> str:
        return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)

    graph: nx.DiGraph = nx.DiGraph(name=printable(name), consumers="target")
    for position, node in enumerate(nodes):
        details = {"name": node.name, "description": node.description, "catalogue_species": node.species}
        graph.add_node(f"n{position}", **{key: printable(text) for key, text in details.items() if text})
    graph.add_edges_from((f"n{a}", f"n{b}", {"diet": diet} if diet else {}) for (a, b), diet in links.items())
    output = io.BytesIO()
    nx.write_graphml_xml(graph, output, named_key_ids=True)
    return output.getvalue()


def exposure_table(nodes: Sequence[Node], exposures: Mapping[str, Sequence[int]]) -> Rows:
    rows: Rows = [["species", *exposures]]
    for at, node in enumerate(nodes):
        letters = [effect_letters(classes[at]) for classes in exposures.values()]
        rows.append([node.name, *letters])
    return rows


def community_table(communities: Mapping[str, Sequence[Sequence[float]]]) -> Rows:
    rows: Rows = [["motif", *PARAMETERS]]
    for motif in MOTIFS:
        for values in communities.get(motif.name, ()):
            given = dict(zip(motif.processes, values, strict=True))
            rows.append([motif.name, *(given.get(name) for name in PARAMETERS)])
    return rows
