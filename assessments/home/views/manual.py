"""The manual under docs/, as pages."""

import re
from functools import cache
from itertools import pairwise

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from markdown_it import MarkdownIt

from assessments.kit.resources import DOCS
from assessments.registry import methods


def parts() -> dict[str, list[str]]:
    """The pages, by the reader's job."""
    return {
        "Start": ["using", "tutorial"],
        "Get judgements in": ["stocks", "life-history", "layouts", "evidence", "experts"],
        "Get decisions out": ["results", "options", "reassessments", "reports", "publishing"],
        "Methods": list(dict.fromkeys(method.help_page for method in methods.values() if method.help_page)),
        "Files and scripts": ["files", "command-line", "api"],
        "Look after it": ["deployment", "server", "upgrading"],
        "Change it": ["contributing", "architecture", "benchmarks"],
    }


def pages() -> list[str]:
    return [page for part in parts().values() for page in part]


def anchor(heading: str) -> str:
    """As GitHub makes them, so that one link serves both.

    >>> anchor("Accounts, and getting back in")
    'accounts-and-getting-back-in'
    """
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def _rendered(page: str) -> tuple[str, str]:
    """Its title and its HTML."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse((DOCS / f"{page}.md").read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", anchor(following.content))
        for child in token.children or ():
            if child.type == "link_open":
                child.attrSet("href", re.sub(r"^([\w./-]+)\.md", r"\1", str(child.attrGet("href"))))
    html = parser.renderer.render(tokens, parser.options, {})
    html = html.replace("<table>", '<div class="table-box" tabindex="0"><table class="table">')
    return tokens[1].content, html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')


def manual(request: HttpRequest, page: str) -> HttpResponse:
    if page not in pages():
        raise Http404
    title, html = _rendered(page)
    contents = {job: [(each, _rendered(each)[0]) for each in part] for job, part in parts().items()}
    return render(request, "assessments/manual.html", {"page": page, "title": title, "html": html, "parts": contents})
