"""What a visitor gets. The owner's preview is made by the same functions.

Nothing here looks at who is asking, so it is the same for everyone, and sets no cookie.
"""

from base64 import b64encode

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from assessments.kit.reporting import words
from assessments.kit.reporting.mail_addresses import without_addresses
from assessments.models import Publication, PublishingRule, Reassessment, Review
from assessments.publishing import contents
from assessments.reassessments import concluding, downloads
from assessments.reports import editions
from assessments.results import covers
from assessments.web.table_view import TableView

# The address is the only key, so it must reach no other site or index. A stored copy would outlive a withdrawal.
_DISCREET = {
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow, noarchive",
    "Cache-Control": "private, no-store",
}


def _discreet(response: HttpResponse) -> HttpResponse:
    for name, value in _DISCREET.items():
        response[name] = value
    return response


def reply(request: HttpRequest, reassessment: Reassessment, extension: str, path: str, back: str = "") -> HttpResponse:
    """The page at `path`, its table's rows, or a file. With `back`, it is a preview that leads back there."""
    if extension:
        return _discreet(downloads.reassessment_file(reassessment, extension))
    view = TableView(contents.findings_table(reassessment), request.GET, path)
    if request.headers.get("HX-Request"):
        rows = render_to_string("assessments/parts/table_rows.html", {"view": view, "swapped": True})
        return _discreet(HttpResponse(rows))
    summary = without_addresses(concluding.stored_summary(reassessment))
    first_species = summary.tables.get("first-species")
    is_illustrative = reassessment.illustrative or reassessment.assessment.illustrative
    edition = editions.stored(reassessment)
    own = edition.words
    context = {
        "agency": edition.style.name,
        "logo": b64encode(edition.style.logo).decode(),
        "byline": " · ".join(filter(None, (own.number, "; ".join(own.authors.splitlines())))),
        "recommendations": [] if "recommendations" in own.omitted else words.prose(own.recommendations),
        "name": own.title or reassessment.assessment_name,
        "description": reassessment.description,
        "data_of": covers.day(reassessment.created_at),
        "approved_on": covers.day(contents.approved_at(reassessment)),
        "illustrative": covers.ILLUSTRATIVE if is_illustrative else "",
        "made_elsewhere": bool(reassessment.origin),
        "has_newer": contents.has_newer(reassessment),
        "outline": summary.outline,
        # By name, so that a table which is added to the summary stays private.
        "analyses": summary.tables.get("analyses"),
        "first_species": TableView(first_species) if first_species else None,
        "findings": view,
        "back": back,
    }
    return _discreet(HttpResponse(render_to_string("assessments/publishing/public.html", context)))


@login_not_required
@csrf_exempt
@require_safe
def published(request: HttpRequest, token: str, extension: str = "") -> HttpResponse:
    """An address that was withdrawn cannot be told from one that never was."""
    found = Publication.objects.open().filter(token=token, reassessment__review=Review.APPROVED)
    publication = found.select_related("reassessment__assessment").first()
    if publication is None or PublishingRule.forbids():
        page = render_to_string("assessments/publishing/gone.html")
        # A page that was open when its report was withdrawn loads afresh, and so says that.
        return _discreet(HttpResponse(page, status=404, headers={"HX-Refresh": "true"}))
    return reply(request, publication.reassessment, extension, publication.path)
