from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.forms import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from assessments.kit.names import name_key
from assessments.models import Assessment, Membership, Species
from assessments.models.tracking import save_changes
from assessments.web.access import member_of, need_of
from assessments.web.pages import page_of, posted, search_text, show, table_download
from riskscoring import editing
from riskscoring.domain.scheme import AXES
from riskscoring.domain.stocks import EMPTY
from riskscoring.formats.export import blank_template, long_table, wide_table
from riskscoring.forms.stocks import CellForm, StockForm
from riskscoring.inputs import freeze
from riskscoring.models import Score, Stock
from riskscoring.schemes import load_scheme


def matching_stocks(request: HttpRequest, assessment: Assessment) -> QuerySet[Stock]:
    stocks = assessment.stocks.select_related("fishery", "species")
    for word in name_key(search_text(request)).split()[:10]:
        stocks = stocks.filter(Q(key__contains=word) | Q(fishery__key__contains=word) | Q(species__key__contains=word))
    return stocks


def stock_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment = member.assessment
    page = page_of(request, matching_stocks(request, assessment))
    scheme = load_scheme(assessment)
    run = assessment.runs.succeeded().filter(method_key="psa").first()
    found = run.findings.filter(subject__in=[stock.subject for stock in page]) if run else []
    findings = {finding.subject: finding for finding in found}
    given = Score.objects.given().filter(stock__in=list(page))
    counts = dict(given.values_list("stock").annotate(Count("id")))
    rows = []
    for stock in page:
        applicable = sum(each.applies(stock.invertebrate) for each in scheme.attributes)
        rows.append((stock, counts.get(stock.pk, 0), applicable, findings.get(stock.subject)))
    context = {"rows": rows, "page": page, "run": run, "search": search_text(request)}
    return show(request, member, "riskscoring/stocks.html", context)


def stock_form(request: HttpRequest, assessment_id: int, stock_id: int | None = None) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request) if stock_id else "edit")
    if request.method != "POST":
        form, cells = _forms(request, member.assessment, stock_id)
        return _show_form(request, member, form, cells)
    with member.assessment.locked():
        form, cells = _forms(request, member.assessment, stock_id)
        # A list, so that every form is validated, even after one has failed.
        valid = [each.is_valid() for each in (form, *cells) if each.is_bound]
        if all(valid):
            stock = form.save()
            for cell in cells:
                if cell.change is not None:
                    Score.objects.store(stock.pk, cell.row.pk, cell.change)
            messages.success(request, f"Saved {stock.name}.")
            if "another" in request.POST:
                url = reverse("psa:stock-new", args=[assessment_id])
                query = urlencode({"fishery": stock.fishery.name})
                return redirect(f"{url}?{query}")
            return redirect("psa:stocks", assessment_id)
    return _show_form(request, member, form, cells)


def _forms(request: HttpRequest, assessment: Assessment, stock_id: int | None) -> tuple[StockForm, list[CellForm]]:
    stock = get_object_or_404(assessment.stocks, pk=stock_id) if stock_id else None
    stored = {attribute: cell for (_, attribute), cell in Score.objects.filter(stock=stock).cells().items()}
    form = StockForm(posted(request), assessment, stock)
    form.fields["fishery"].initial = request.GET.get("fishery", "")
    cells = [CellForm(posted(request), row, stock, stored.get(row.pk, EMPTY)) for row in assessment.attributes.all()]
    return form, cells


def _show_form(request: HttpRequest, member: Membership, form: StockForm, cells: list[CellForm]) -> HttpResponse:
    scheme = load_scheme(member.assessment)
    context = {
        "form": form,
        "axes": [(axis, scheme.is_reversed(axis), [cell for cell in cells if cell.row.axis == axis]) for axis in AXES],
        "faulty": [cell for cell in cells if cell.errors],
        "fisheries": member.assessment.fisheries.exclude(name=""),
        "species": Species.suggestions(),
    }
    return show(request, member, "riskscoring/stock_form.html", context)


def rule(request: HttpRequest, assessment_id: int, attribute_id: int) -> HttpResponse:
    """What the key makes of a measured value, as it is typed."""
    assessment = member_of(request, assessment_id).assessment
    attribute = get_object_or_404(assessment.attributes, pk=attribute_id).frozen()
    try:
        value = editing.part_field("value", attribute).clean(request.GET.get(f"a{attribute_id}-value", ""))
        text = "" if value is None else editing.value_hint(value, attribute)
    except ValidationError as error:
        value, text = None, error.messages[0]
    score = attribute.score_for(value)
    return render(request, "riskscoring/parts/rule.html", {"rule": text, "key_score": f"{score:g}" if score else ""})


@require_POST
def delete(request: HttpRequest, assessment_id: int, stock_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    with assessment.locked():
        stock = get_object_or_404(assessment.stocks, pk=stock_id)
        stock.delete()
        assessment.fisheries.filter(stocks=None).delete()
    messages.success(request, f"Removed {stock.name}. Finished runs still have it.")
    return redirect("psa:stocks", assessment_id)


@require_POST
def confirm(request: HttpRequest, assessment_id: int, stock_id: int) -> HttpResponse:
    """Someone has looked at all of a stock's scores, and they still hold."""
    assessment = member_of(request, assessment_id, "confirm").assessment
    with assessment.locked():
        stock = get_object_or_404(assessment.stocks, pk=stock_id)
        save_changes(stock, {"reviewed_at": timezone.now()})
    messages.success(request, f"Marked the scores of {stock.name} as reviewed.")
    return redirect(stock)


def export(request: HttpRequest, assessment_id: int, layout: str, extension: str) -> HttpResponse:
    assessment = member_of(request, assessment_id).assessment
    if layout == "template":
        return table_download(blank_template(load_scheme(assessment)), extension, assessment.name, "blank template")
    if layout not in ("wide", "long"):
        raise Http404
    inputs = freeze(assessment)
    make_table = wide_table if layout == "wide" else long_table
    rows = make_table(inputs.scheme, inputs.stocks)
    caveat = "illustrative" if assessment.illustrative else ""
    return table_download(rows, extension, assessment.name, "scores", layout, caveat)
