"""What it would take, from the record as it stands, and making an option of that in one click."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from assessments.kit.names import name_key
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError, refuse
from assessments.kit.reporting.cells import table_rows
from assessments.models import Assessment
from assessments.options import making
from assessments.web.access import member_of, need_of
from assessments.web.pages import flash_problems, page_of, search_text, show, table_download
from riskscoring.analysis.options import sentences, tables
from riskscoring.analysis.options.levers import levers
from riskscoring.analysis.options.overlay import Baseline
from riskscoring.analysis.options.result import Levers
from riskscoring.domain.options import Change
from riskscoring.domain.stocks import NO_FISHERY, Inputs
from riskscoring.options import storage

# On the list of options. The page of levers has all.
FIRST_FISHERIES = 8
REASON = "From “What it would take”. How management would bring it about is yet to be said."


def _levers(assessment: Assessment) -> tuple[Inputs, Levers]:
    record = storage.record_of(assessment)
    if not record.stocks or record.scheme.run_problems():
        return record, Levers([], [])
    return record, levers(Baseline(record), storage.beyond_reach(assessment))


def _lead(record: Inputs, found: Levers) -> str:
    return " ".join(record.scheme.run_problems()) or sentences.what_it_would_take(found)


def ideas_context(assessment: Assessment) -> dict[str, object]:
    record, found = _levers(assessment)
    return {"lead": _lead(record, found), "fisheries": found.fisheries[:FIRST_FISHERIES], "step": sentences.STEP}


def lever_page(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request))
    assessment = member.assessment
    if request.method == "POST":
        with assessment.locked():
            storage.set_within_reach(assessment, request.POST.getlist("offered"), request.POST.getlist("within"))
        messages.success(request, "Saved what management can change.")
        return redirect("psa:levers", assessment_id)
    record, found = _levers(assessment)
    search, beyond = search_text(request), storage.beyond_reach(assessment)
    ordered = sorted(found.stocks, key=lambda lever: (lever.steps is None, lever.steps, -lever.vp))
    rows = [(record.stocks[lever.stock], lever, sentences.lever_changes(lever)) for lever in ordered]
    words = name_key(search).split()
    context = {
        "lead": _lead(record, found),
        "is_msc": record.scheme.settings.is_msc,
        "stuck": sentences.stuck_stocks(record, found),
        "step": sentences.STEP,
        "caveat": sentences.CAVEAT,
        "fisheries": found.fisheries,
        "has_high": bool(rows),
        "search": search,
        "page": page_of(request, [row for row in rows if all(word in row[0].key for word in words)]),
        "attributes": [each.name for each in record.scheme.on("susceptibility")],
        "beyond": beyond,
    }
    return show(request, member, "riskscoring/options/levers.html", context)


def sheet(request: HttpRequest, assessment_id: int, extension: str) -> HttpResponse:
    assessment = member_of(request, assessment_id).assessment
    record, found = _levers(assessment)
    table = tables.fishery_levers(found) if "fisheries" in request.GET else tables.stock_levers(record, found)
    caveat = "illustrative" if assessment.illustrative else ""
    return table_download(table_rows(table), extension, assessment.name, table.key, caveat)


@require_POST
def make_option(request: HttpRequest, assessment_id: int) -> HttpResponse:
    """Of the steps that the page showed: an attribute that is named twice takes two."""
    assessment, key = member_of(request, assessment_id, "edit").assessment, storage.METHOD_KEY
    fishery, stock = request.POST.get("fishery") or NO_FISHERY, request.POST.get("stock", "")
    steps = Counter(request.POST.getlist("attribute"))
    changes = [
        Change(attribute=name, fishery=fishery, stock=stock, steps=float(count), reason=REASON)
        for name, count in steps.items()
    ]
    try:
        with assessment.locked():
            if not changes:
                raise InputError("There are no steps to make an option of.")
            known = storage.known_in(assessment)
            refuse(each for change in changes for each in (*change.problems(), *known.problems(change).values()))
            changes = list(map(known.spelt, changes))
            option = making.create(
                assessment, key, "", making.free_name(assessment, key, "", _name(changes, steps.total()))
            )
            storage.add_changes(option, changes)
    except InputError as error:
        flash_problems(request, error)
        return redirect("psa:levers", assessment_id)
    messages.success(request, "Made an option of it. Give it the name and the reason of a real measure.")
    return redirect(option)


def _name(changes: list[Change], steps: int) -> str:
    first = changes[0]
    if first.stock:
        return f"{counted(steps, 'step')} for {first.scope}"
    return f"A step in {first.attribute}" + ("" if first.fishery == NO_FISHERY else f" for {first.fishery}")
