"""PSA as `assessments` sees it: its tab, its one target, and its part of the demo."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import refuse
from assessments.models import Assessment, Run
from assessments.registry import Link, Method, Target, Unreviewed
from riskscoring import models
from riskscoring.analysis import PSA
from riskscoring.demo import load
from riskscoring.domain.stocks import Inputs, Stock
from riskscoring.inputs import freeze
from riskscoring.schemes import harm_to_scores, load_scheme, meanings
from riskscoring.views import stock_result


class PsaMethod(Method):
    analysis = PSA
    question = "Which stocks are most at risk?"
    help_page = "methods/psa"
    start_template = "riskscoring/parts/start.html"
    subject_template = "riskscoring/stock_result.html"

    def tab(self, assessment: Assessment) -> Link:
        return Link("Stocks", reverse("psa:stocks", args=[assessment.pk]))

    def targets(self, assessment: Assessment) -> list[Target]:
        count = assessment.stocks.count()
        return [Target("", PSA.title, self.tab(assessment).url, counted(count, "stock"))] if count else []

    def freeze(self, assessment: Assessment, target: str) -> Inputs:
        return freeze(assessment)

    def check_rows(self, assessment: Assessment) -> None:
        refuse(freeze(assessment).scheme.problems())

    @contextmanager
    def guarding(self, assessment: Assessment) -> Iterator[None]:
        before = meanings(assessment)
        yield
        refuse(load_scheme(assessment).problems())
        refuse(harm_to_scores(assessment, before))

    def unreviewed(self, assessment: Assessment, since: datetime) -> list[Unreviewed]:
        """A score counts as reviewed when it was last saved, or when all of its stock's were confirmed."""
        old = models.Score.objects.given().filter(stock__assessment=assessment, changed_at__lt=since)
        stale = old.exclude(stock__reviewed_at__gte=since).order_by("attribute__axis", "attribute__position")
        by_stock: dict[int, dict[str, datetime]] = defaultdict(dict)
        for stock_id, name, changed in stale.values_list("stock", "attribute__name", "changed_at"):
            by_stock[stock_id][name] = changed
        found = []
        for stock in assessment.stocks.filter(pk__in=stale.values("stock")).select_related("fishery"):
            if scores := by_stock[stock.pk]:
                label = Stock(name=stock.name, fishery=stock.fishery.name).label
                oldest = min(scores.values())
                last = max(oldest, stock.reviewed_at or oldest)
                found.append(Unreviewed(label, listed(list(scores), 30), len(scores), last, stock.get_absolute_url()))
        return found

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> dict[str, object]:
        return stock_result.context(request, run, position)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load(assessment)
