"""Pajek networks (.net) and projects (.paj). Vertices are keyed by their numbers."""

import math
import re

from assessments.kit import limits
from assessments.kit.names import MAX_NAME_LENGTH, tidy_name
from assessments.kit.problems import Problem, Remarks
from assessments.kit.tabular.numbers import read_number
from assessments.kit.tabular.reading import decode_text
from assessments.kit.tabular.source import Source
from foodwebs.domain import SPECIES
from foodwebs.formats.drafts import Draft, Options

_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
Lines = list[tuple[int, list[str]]]


def read(source: Source, options: Options, remarks: Remarks) -> Draft:
    limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
    count, sections = _sections(source, remarks)
    SPECIES.check(count - 10, source.name)  # a few may be bookkeeping
    draft = Draft(source.name, "Pajek", ("source", "target"), options, remarks)
    for kind in ("edges", "edgeslist"):
        if sections.get(kind):
            raise source.error("These edges have no direction, so they do not say who eats whom.", sections[kind][0][0])
    labels = {words[0]: tidy_name(words[1])[:MAX_NAME_LENGTH] for _, words in sections["vertices"] if len(words) > 1}
    nodes = {}
    for number in range(1, count + 1):
        vertex = str(number)
        nodes[vertex] = draft.node(labels.get(vertex) or vertex, distinct=True)
    for line, start, end, value in _arcs(sections):
        try:
            draft.link(nodes[start], nodes[end], read_number(value, "diet value", 0, math.inf, mark="point"))
        except (KeyError, ValueError) as error:
            reason = f"There is no vertex {error}." if isinstance(error, KeyError) else str(error)
            remarks.problems.append(Problem(reason, source.name, line))
    return draft.finish()


def _arcs(sections: dict[str, Lines]) -> list[tuple[int, str, str, str]]:
    """The line, start, end and value of each arc, in whichever of the three ways it is written."""
    arcs = []
    for line, words in sections.get("arcs", []):
        padded = [*words, "", ""]
        arcs.append((line, padded[0], padded[1], padded[2]))
    for line, words in sections.get("arcslist", []):
        arcs += [(line, words[0], end, "") for end in words[1:]]
    for row, (line, words) in enumerate(sections.get("matrix", []), start=1):
        arcs += [(line, str(row), str(column), value) for column, value in enumerate(words, start=1) if value != "0"]
    return arcs


def _sections(source: Source, remarks: Remarks) -> tuple[int, dict[str, Lines]]:
    """The number of vertices and the lines of each section, for the file's one network."""
    sections: dict[str, Lines] = {}
    count, in_network, current = 0, True, None
    for line, text in enumerate(decode_text(source, remarks).splitlines(), start=1):
        words = [quoted or plain for quoted, plain in re.findall(r'"([^"]*)"|(\S+)', text)]
        if not words or text.lstrip().startswith("%"):
            continue
        if not text.lstrip().startswith("*"):
            if current is not None:
                current.append((line, words))
            continue
        kind = words[0][1:].lower()
        if kind == "network":
            in_network = True
        elif kind in _OTHER_OBJECTS:
            in_network = False
        if in_network and kind == "vertices":
            if count or len(words) < 2 or not re.fullmatch(r"[0-9]{1,9}", words[1]):
                raise source.error("The file must hold one network, headed “*vertices” and their number.", line)
            count = int(words[1])
        current = sections.setdefault(kind, []) if in_network else None
    if not count:
        raise source.error("The file holds no network.")
    return count, sections
