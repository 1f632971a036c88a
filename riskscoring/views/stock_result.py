"""One stock's page in a run: what drives its risk, and what other scores would do. Those are not saved."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.forms import ValidationError
from django.http import HttpRequest

from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.models import Review, Run
from assessments.review import asking
from assessments.review.threads import of_subject
from riskscoring import editing
from riskscoring.analysis import animals, populations, terms
from riskscoring.analysis.drivers import Driver, examine, with_scores
from riskscoring.analysis.result import Result, SpeciesRisk
from riskscoring.domain.animals import Kind
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.engine.axis import TOLERANCE
from riskscoring.engine.rpsa import CATEGORIES
from riskscoring.questioned import UnreadStocks

UNSCORED = "none"
CHOICES = ("1", "1.5", "2", "2.5", "3")


@dataclass(frozen=True)
class DriverRow:
    """`reach` is the length of its bar, as a percentage of the longest."""

    driver: Driver
    reach: float
    field: str
    tried: str


def context(request: HttpRequest, run: Run, position: int) -> dict[str, object]:
    inputs = run.part("inputs", UnreadStocks)
    result: Result = run.result()
    scheme = inputs.scheme
    stock = inputs.stock(position)
    risk = result.stocks[position]
    _, drivers = examine(scheme, stock, result)
    tried, problems = _tried_scores(request, scheme)
    rows = _rows(request, scheme, drivers)
    joint = _species_risk(result, position)
    trial = None
    if tried:
        trial, _ = examine(scheme, with_scores(stock, tried), result)
    threads = of_subject(run.assessment, run.method_key, stock.key, run)
    return {
        "stock": stock,
        "risk": risk,
        "scheme": scheme,
        "productivity_reversed": scheme.is_reversed("productivity"),
        "rows": rows,
        "explanation": _explanation(rows),
        "coarseness": animals.coarseness(scheme, Kind.of(stock)),
        "trial": trial,
        "tried": tried,
        "to_save": _as_query(tried),
        "problems": problems,
        "choices": CHOICES,
        "formula": FORMULA_TITLES[scheme.settings.standard],
        "levels": terms.levels(scheme.settings),
        "vp_meaning": terms.vp_meaning(scheme.settings),
        "chances": _category_chances(result, position),
        "priorities": [each for each in result.priorities if each.stock == position],
        "cumulative": joint,
        "overall": populations.overall(joint, result) if joint else "",
        "close_call": next((each for each in result.close_calls if each.stock == position), None),
        "threads": threads,
        "questioned": {thread.reported.part for thread in threads if thread.reported and thread.is_open_in_report},
        "parts": [each.name for each in scheme.attributes_for(stock)],
        "longest": asking.MAX_LENGTH,
        "under_review": run.reassessments.filter(review=Review.SUBMITTED).first(),
        "stored": run.assessment.stocks.filter(key=name_key(stock.name), fishery__key=name_key(stock.fishery)).first(),
    }


def _as_query(tried: dict[str, float | None]) -> str:
    """For saving as an option, which can set a score but not take one away."""
    scores = {name: score for name, score in tried.items() if score is not None}
    return urlencode({"attribute": list(scores), "score": list(scores.values())}, doseq=True)


def _category_chances(result: Result, position: int) -> list[tuple[str, float]] | None:
    for chances in result.chances:
        if chances.stock == position:
            return list(zip(CATEGORIES, chances.revised, strict=True))
    return None


def _species_risk(result: Result, position: int) -> SpeciesRisk | None:
    for species in result.cumulative:
        if position in species.stocks:
            return species
    return None


def _tried_scores(request: HttpRequest, scheme: Scheme) -> tuple[dict[str, float | None], list[str]]:
    tried, problems = {}, []
    for number, attribute in enumerate(scheme.attributes):
        if text := request.GET.get(f"try-{number}"):
            try:
                tried[attribute.name] = None if text == UNSCORED else editing.part_field("score", attribute).clean(text)
            except ValidationError as error:
                problems.append(f"{attribute.name}: {error.messages[0]}")
    return tried, problems


def _rows(request: HttpRequest, scheme: Scheme, drivers: list[Driver]) -> list[DriverRow]:
    longest = max((abs(driver.push or 0) for driver in drivers), default=0)
    rows = []
    for driver in sorted(drivers, key=lambda driver: (driver.push is None, -(driver.push or 0))):
        field = f"try-{scheme.attributes.index(driver.attribute)}"
        reach = 100 * abs(driver.push or 0) / longest if longest > TOLERANCE else 0
        rows.append(DriverRow(driver, round(reach, 1), field, request.GET.get(field, "")))
    return [row for row in rows if row.driver.applies]


def _explanation(rows: list[DriverRow]) -> str:
    pushes = [(row.driver.attribute.name, row.driver.push or 0) for row in rows]
    raising = [name for name, push in pushes if push > TOLERANCE][:3]
    lowering = [name for name, push in sorted(pushes, key=lambda pair: pair[1]) if push < -TOLERANCE][:3]
    sentences = []
    if raising:
        sentences.append(f"Raised most by: {listed(raising)}.")
    if lowering:
        sentences.append(f"Lowered most by: {listed(lowering)}.")
    return " ".join(sentences)
