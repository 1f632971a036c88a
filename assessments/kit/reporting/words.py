"""An agency's own words, in a small subset of Markdown: emphasis, lists, subheadings and citations.

Anything else, such as HTML, a link or a picture, stays as the text that was typed.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from msgspec import Struct

from assessments.kit.names import name_key
from assessments.kit.references import Cited, read_citations
from assessments.kit.reporting.document import Heading, Listing, Paragraph, Span
from assessments.kit.reporting.house_style import PLAIN, HouseStyle

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token
    from markdown_it.tree import SyntaxTreeNode

SECTIONS = ("purpose", "scope", "discussion", "recommendations")
MAX_SECTION_LENGTH, MAX_LIST_DEPTH = 20_000, 3
# The parts of a report that can be left out, besides each analysis's chapter.
OPTIONS, METHODS, SPECIES, UNREVIEWED = "management options", "methods", "all species", "scores due for review"
DETAILS, SUBJECT_PAGES = "further results", "page for each"
USUALLY_OMITTED = (DETAILS, SUBJECT_PAGES)
_CITATION = re.compile(r"\[@((?:[^\[\]]|\[[^\[\]]*\]){1,1000})\]")

Prose = list[Heading | Paragraph | Listing]


class Words(Struct, frozen=True, omit_defaults=True, kw_only=True):
    """`references` has each cited source in full, by its name. `unread` names what was carried over and not reread."""

    title: str = ""
    number: str = ""
    authors: str = ""
    purpose: str = ""
    scope: str = ""
    discussion: str = ""
    recommendations: str = ""
    omitted: tuple[str, ...] = USUALLY_OMITTED
    references: dict[str, str] = {}
    unread: tuple[str, ...] = ()

    @property
    def unknown_sources(self) -> list[str]:
        known = set(map(name_key, self.references))
        cited = [each.name for section in SECTIONS for each in citations_in(getattr(self, section))]
        return [name for name in dict.fromkeys(cited) if name_key(name) not in known]


class Edition(Struct, frozen=True, omit_defaults=True):
    """All that a report holds besides its results."""

    words: Words = Words()
    style: HouseStyle = PLAIN


def chapter_key(title: str) -> str:
    """By title, since a copy of an assessment gives its analyses other ids."""
    return f"chapter on {title}"


def _cited(inside: str) -> list[Cited]:
    return read_citations(re.sub(r";\s*@", "; ", inside.replace("\n", " ")))


def _citation_rule(state: "StateInline", silent: bool) -> bool:
    found = _CITATION.match(state.src, state.pos)
    if not found or not _cited(found[1]):
        return False
    if not silent:
        state.push("citation", "", 0).content = found[1]
    state.pos = found.end()
    return True


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    parser = MarkdownIt("zero").enable(["emphasis", "escape", "heading", "list", "newline"])
    parser.inline.ruler.before("emphasis", "citation", _citation_rule)
    return parser


def _inline_tokens(text: str) -> Iterator["Token"]:
    for token in _parser().parse(text) if text else ():
        yield from token.children or ()


def citations_in(text: str) -> list[Cited]:
    """
    >>> [each.short for each in citations_in("Few [@Moe 2004, p. 12; @Lie 1999], not [these].")]
    ['Moe 2004, p. 12', 'Lie 1999']
    """
    return [each for token in _inline_tokens(text) if token.type == "citation" for each in _cited(token.content)]


def with_source_renamed(text: str, old: str, new: str) -> str:
    """
    >>> with_source_renamed("Moe 2004 says so [@moe 2004, p. 3; @Lie].", "Moe 2004", "Moe 2005")
    'Moe 2004 says so [@Moe 2005, p. 3; @Lie].'
    """

    def rewritten(found: re.Match[str]) -> str:
        before = _cited(found[1])
        after = [Cited(new, each.page) if name_key(each.name) == name_key(old) else each for each in before]
        return found[0] if after == before else f"[{'; '.join(f'@{each.short}' for each in after)}]"

    return _CITATION.sub(rewritten, text)


def is_too_deep(text: str) -> bool:
    """A list and its item are a level each. The parser drops what lies very deep, so such text must be refused."""
    return any(token.level >= 2 * MAX_LIST_DEPTH for token in _parser().parse(text) if token.type.endswith("list_open"))


def prose(text: str) -> Prose:
    """Subheadings have level 2, and no number yet.

    >>> [span.text for span in prose("*Raja* is <b>rare</b> [@Moe 2004]")[0].spans]
    ['Raja', ' is <b>rare</b> ', '(Moe 2004)']
    """
    from markdown_it.tree import SyntaxTreeNode

    tokens = _parser().parse(text)
    spans = {}
    for token in tokens:
        # Emphasis can nest without limit, so it is read flat and kept out of the tree.
        spans[id(token)], token.children = _spans(token.children or ()), None
    blocks: Prose = []
    for node in SyntaxTreeNode(tokens).children:
        block = _block(node, spans)
        if isinstance(block, Listing):
            blocks.append(block)
        elif block.text.strip():
            blocks.append(Heading(2, block.text) if node.type == "heading" else block)
    return blocks


def _block(node: "SyntaxTreeNode", spans: dict[int, list[Span]]) -> Paragraph | Listing:
    if not node.type.endswith("_list"):
        return Paragraph(spans[id(node.children[0].token)])
    items = [[_block(child, spans) for child in item.children] for item in node.children]
    return Listing(items, int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None)


def _spans(tokens: Sequence["Token"]) -> list[Span]:
    spans, depth = [], {"strong": 0, "em": 0}
    for token in tokens:
        text = token.content
        if token.tag in depth:
            depth[token.tag] += token.nesting
        elif token.type == "citation":
            text = f"({'; '.join(each.short for each in _cited(text))})"
        elif token.type.endswith("break"):
            text = "\n" if token.type == "hardbreak" else " "
        if text:
            spans.append(Span(text, depth["strong"] > 0, depth["em"] > 0))
    return spans
