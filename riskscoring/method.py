"""PSA as `assessments` sees it: its tab, its one target, and its part of the demo."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from django.db.models import Count, F, Q
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import refuse
from assessments.models import Assessment, Membership, Question, Run
from assessments.registry import Link, Method, Place, Target, Unreviewed
from riskscoring import models, questioned
from riskscoring.analysis import PSA
from riskscoring.demo import load
from riskscoring.domain.stocks import Inputs, Stock
from riskscoring.experts import frozen, inviting
from riskscoring.inputs import freeze
from riskscoring.schemes import harm_to_scores, load_scheme, meanings, turned_since
from riskscoring.views import stock_result


def _due(stock: models.Stock, changes: dict[str, datetime], total: int) -> Iterator[Unreviewed]:
    """`changes` has when each score that is due was last saved, and `total` counts all the stock's scores."""
    label, url = Stock(name=stock.name, fishery=stock.fishery.name).label, stock.get_absolute_url()
    entered = [name for name, changed in changes.items() if not stock.reviewed_at or changed > stock.reviewed_at]
    lapsed = [name for name in changes if name not in entered]

    def named(names: list[str]) -> str:
        return f"All {total}" if len(names) == total > 3 else listed(names, 30)

    if entered:
        yield Unreviewed(label, named(entered), len(entered), min(changes[name] for name in entered), url, True)
    if lapsed and stock.reviewed_at:
        yield Unreviewed(label, named(lapsed), len(lapsed), stock.reviewed_at, url)


class PsaMethod(Method):
    analysis = PSA
    question = "Which stocks are most at risk?"
    help_page = "methods/psa"
    start_template = "riskscoring/parts/start.html"
    waiting_template = "riskscoring/parts/life_history_waiting.html"
    subject_template = "riskscoring/stock_result.html"
    ranking_section = "categories"
    takes_questions = True

    def tab(self, assessment: Assessment) -> Link:
        return Link("Stocks", reverse("psa:stocks", args=[assessment.pk]))

    def is_used(self, assessment: Assessment) -> bool:
        return assessment.stocks.exists()

    def targets(self, assessment: Assessment) -> list[Target]:
        count = assessment.stocks.count()
        return [Target("", PSA.title, self.tab(assessment).url, counted(count, "stock"))] if count else []

    def lacking(self, assessment: Assessment) -> tuple[str, Link] | None:
        given = models.Score.objects.given().filter(stock__assessment=assessment)
        if not given.filter(attribute__axis="productivity").exists():
            advice = "Score productivity: how fast each stock can recover."
            return advice, Link("Open the grid", reverse("psa:grid", args=[assessment.pk]))
        if not given.filter(attribute__axis="susceptibility").exists():
            advice = "Score susceptibility: how exposed the stocks are. Give what they share, then mend the exceptions."
            return advice, Link("Fill susceptibility", f"{reverse('psa:stocks-fill', args=[assessment.pk])}?all=on")
        return None

    def freeze(self, assessment: Assessment, target: str) -> Inputs:
        return frozen.with_panels(assessment, freeze(assessment))

    def asked_of(self, expert: Membership) -> list[Link]:
        return inviting.asked_of(expert)

    def check_rows(self, assessment: Assessment) -> None:
        refuse(self.freeze(assessment, "").scheme.problems())

    @contextmanager
    def guarding(self, assessment: Assessment) -> Iterator[None]:
        before = meanings(assessment)
        yield
        refuse(load_scheme(assessment).problems())
        refuse(harm_to_scores(assessment, before))

    def check_brought_back(self, assessment: Assessment, removed_at: datetime) -> None:
        refuse(turned_since(assessment, removed_at))

    def unreviewed(self, assessment: Assessment, since: datetime) -> list[Unreviewed]:
        """A score is reviewed if its stock's were confirmed, within the period and after it was last saved."""
        given = models.Score.objects.given().filter(stock__assessment=assessment)
        reviewed = Q(stock__reviewed_at__gte=since) & Q(stock__reviewed_at__gte=F("changed_at"))
        due = given.exclude(reviewed).order_by("attribute__axis", "attribute__position")
        by_stock: dict[int, dict[str, datetime]] = defaultdict(dict)
        for stock_id, name, changed in due.values_list("stock", "attribute__name", "changed_at"):
            by_stock[stock_id][name] = changed
        totals = dict(given.values_list("stock").annotate(Count("id")))
        stocks = assessment.stocks.select_related("fishery")
        return [each for stock in stocks for each in _due(stock, by_stock[stock.pk], totals.get(stock.pk, 0))]

    def evidence_gaps(self, assessment: Assessment) -> Link | None:
        url = reverse("psa:evidence", args=[assessment.pk])
        return Link("Scores that lack evidence", url) if assessment.stocks.exists() else None

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> dict[str, object]:
        return stock_result.context(request, run, position)

    def questionable(self, run: Run, position: int) -> dict[str, str]:
        return questioned.questionable(run, position)

    def places(self, questions: Sequence[Question], run: Run | None = None) -> dict[int, Place]:
        return questioned.places_in(run, questions) if run else questioned.places_today(questions)

    def renamed(self, subjects: Sequence[str], before: Run, after: Run) -> dict[str, str]:
        return questioned.renamed(subjects, before, after)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load(assessment)
