"""GraphML. Nodes are keyed by their ids, since real files repeat names."""

import math
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from assessments.kit import limits
from assessments.kit.names import MAX_NAME_LENGTH, header_key, tidy_name
from assessments.kit.problems import Problem, Remarks
from assessments.kit.tabular.numbers import read_number
from assessments.kit.tabular.reading import decode_text
from assessments.kit.tabular.source import Source
from foodwebs.formats.drafts import Draft, Options


def read(source: Source, options: Options, remarks: Remarks) -> Draft:
    root = _parse(source, remarks)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise source.error(f"The file holds {len(graphs)} graphs. Save the web on its own.")
    keys = {key.get("id"): header_key(key.get("attr.name", "")) for key in root.findall("{*}key")}

    def data(element: Element, *names: str) -> str:
        found = {keys.get(each.get("key")): tidy_name(each.text or "") for each in element.findall("{*}data")}
        for name in names:
            if text := found.get(name):
                return text
        return ""

    draft = Draft(source.name, "GraphML", ("source", "target"), options, remarks)
    stated = data(graphs[0], "consumers")
    if stated in draft.sides:
        draft.stated = stated
    nodes = {}
    for element in graphs[0].iterfind(".//{*}node"):
        drawn = tidy_name(element.findtext(".//{*}NodeLabel") or "")
        name = data(element, "name", "label") or drawn or tidy_name(element.get("id", ""))
        if element.get("id") in nodes or not 0 < len(name) <= MAX_NAME_LENGTH:
            raise source.error(
                f"The node “{element.get('id')}” needs an id of its own, and a name of up to {MAX_NAME_LENGTH} "
                "characters."
            )
        description = data(element, "description")[:500]
        species = data(element, "cataloguespecies")[:MAX_NAME_LENGTH]
        nodes[element.get("id")] = draft.node(name, description, species, distinct=True)
    directed_by_default = "false" if graphs[0].get("edgedefault") == "undirected" else "true"
    for edge in graphs[0].iterfind(".//{*}edge"):
        ends = edge.get("source"), edge.get("target")
        if edge.get("directed", directed_by_default) != "true":
            raise source.error("The graph is undirected, so it does not say who eats whom.")
        try:
            diet = read_number(data(edge, "diet", "value", "weight"), "diet value", 0, math.inf, mark="point")
            draft.link(nodes[ends[0]], nodes[ends[1]], diet)
        except (KeyError, ValueError) as error:
            reason = f"There is no node {error}." if isinstance(error, KeyError) else error
            remarks.problems.append(Problem(f"The edge from {ends[0]} to {ends[1]}: {reason}", source.name))
    return draft.finish()


def _parse(source: Source, remarks: Remarks) -> Element:
    limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
    try:
        try:
            return fromstring(source.content)
        except (ParseError, LookupError):
            # Editors save in another encoding, or add blank lines, without changing the declaration.
            return fromstring(decode_text(source, remarks).lstrip())
    except ParseError as error:
        raise source.error(f"This is not well-formed GraphML: {error}.", error.position[0]) from None
    except (DefusedXmlException, ValueError) as error:
        raise source.error(
            "The XML declares entities, or an encoding that cannot be read. Save it as plain UTF-8."
        ) from error
