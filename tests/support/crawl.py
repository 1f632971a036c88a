"""Finding one page of every kind by following links."""

import html
import re
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

from django.urls import Resolver404, resolve


def kind_of(url):
    """Pages of one kind differ only in which record they show. Each run is of its own kind, since methods differ."""
    parts = urlsplit(url)
    match, query = resolve(parts.path), parse_qs(parts.query)
    own_run = match.kwargs.get("run_id") if match.view_name in ("run", "subject", "compare") else None
    # So are options, whose pages each method fills in its own way.
    own_options = match.kwargs.get({"option": "option_id", "options": "method_key"}.get(match.view_name))
    kind = match.kwargs.get("kind", own_options)
    return match.view_name, own_run, kind, *query.get("section", ()), *query.get("layer", ())


def crawl(visit, *starts, links="href"):
    """`visit` takes a path and returns its HTML, or nothing. Returns the names of the routes that were visited."""
    waiting, seen = list(starts), set()
    while waiting:
        url = waiting.pop(0)
        try:
            kind = kind_of(url)
        except Resolver404:
            continue
        if kind not in seen:
            seen.add(kind)
            found = re.findall(rf'\b(?:{links})="([^"]*)"', visit(url) or "")
            paths = [urldefrag(urljoin(url, html.unescape(link))).url for link in found]
            waiting += [path for path in paths if path.startswith("/")]
    return {kind[0] for kind in seen}
