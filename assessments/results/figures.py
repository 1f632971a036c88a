"""A run's figures, drawn again from its own inputs and result: for some of a table's rows, or for a phone."""

import logging
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.core.cache import cache
from django.http import QueryDict
from msgspec.structs import replace

from assessments.kit.analysis import Figure, Table
from assessments.kit.reporting.narrow import TooWide, narrowly
from assessments.models import Run, RunFinding
from assessments.models.content import Blob
from assessments.results import comparing, covers
from assessments.web.figures import Provenance
from assessments.web.table_view import TableView

logger = logging.getLogger(__name__)

# Past this many bytes of inputs and result, a phone gets the stored figure, and scrolls it.
MOST_TO_READ = 10_000_000
KEPT_SECONDS = 3600
MOST_IN_TIMELINE = 40


@dataclass(frozen=True)
class Choice:
    """Some rows of a table, by position, and the filters that left them, in words."""

    table: Table
    rows: list[int]
    words: str


def followed_table(run: Run, key: str) -> str:
    return run.analysis.follows.get(key, "")


def choice_of(run: Run, key: str, query: QueryDict) -> Choice | None:
    """Nothing if this figure follows no table, or no filter is set."""
    table_key = followed_table(run, key)
    is_filtered = any(value for name, value in query.items() if name == "q" or name.startswith("only-"))
    if not is_filtered or table_key not in run.outline().table_keys:
        return None
    view = TableView(run.table(table_key), query)
    return Choice(view.table, sorted(view.matching), view.chosen) if view.chosen else None


def stored(run: Run, key: str) -> Figure:
    """A bundle's figure may call itself anything."""
    return replace(run.figure(key), key=key)


def of_choice(run: Run, key: str, choice: Choice) -> Figure | None:
    """Nothing if none of those rows has a mark."""
    if not choice.rows:
        return None
    return _if_possible(run, lambda: run.analysis.figure_of_rows(key, run.inputs(), run.result(), choice.rows))


def for_a_phone(run: Run, key: str) -> Figure:
    parts = list(
        run.parts.exclude(key__regex="^(table:|figure:|outline$)")
        .order_by("key")
        .values_list("blob__digest", "blob__size")
    )
    if sum(size for _, size in parts) > MOST_TO_READ:
        return stored(run, key)

    def draw() -> Figure | str:
        try:
            with narrowly():
                return _afresh(run, key) or ""
        except TooWide:
            return ""

    place = f"narrow-{run.method_key}-{key}-{Blob.digest_of(repr(parts).encode())}"
    drawn = cache.get_or_set(place, draw, KEPT_SECONDS)
    return drawn if isinstance(drawn, Figure) else stored(run, key)


def data_of(run: Run, figure: Figure, choice: Choice | None) -> Table | None:
    """An earlier release's figure names no numbers, so today's is asked, and failing that its section."""
    if not (figure.data or figure.table):
        figure = _afresh(run, figure.key) or figure
    if figure.data:
        return figure.data
    if choice and figure.table == choice.table.key:
        return replace(choice.table, rows=[choice.table.rows[row] for row in choice.rows])
    outline = run.outline()
    if figure.table and figure.table in outline.table_keys:
        return run.table(figure.table)
    beside = [key for section in outline.sections if figure.key in section.figures for key in section.tables]
    return run.table([*beside, *outline.table_keys][0])


def _afresh(run: Run, key: str) -> Figure | None:
    return _if_possible(run, lambda: run.analysis.figure(key, run.inputs(), run.result()))


def _if_possible(run: Run, draw: Callable[[], Figure | None]) -> Figure | None:
    """Today's code need not be able to draw what an earlier release stored, or what came in a bundle."""
    try:
        return draw()
    except (LookupError, ValueError, TypeError, ArithmeticError):
        logger.warning("A figure of run %s could not be drawn again.", run.pk, exc_info=True)
        return None


def course_of(run: Run, finding: RunFinding) -> list[RunFinding]:
    """The same subject in its last runs, the newest first."""
    same = RunFinding.objects.filter(
        subject_hash=zlib.crc32(finding.subject.encode()),
        subject=finding.subject,
        run__assessment=run.assessment,
        run__method_key=run.method_key,
        run__target=run.target,
    )
    return list(same.select_related("run").order_by("-run_id")[:MOST_IN_TIMELINE])


def timeline_of(run: Run, course: Sequence[RunFinding]) -> Figure | None:
    from assessments.kit.reporting.timeline import timeline

    points = [comparing.point_of(each) for each in reversed(course) if each.value is not None]
    if len(points) < 2:
        return None
    return timeline(course[0].name, points, run.analysis.measure, run.analysis.measure_range)


def provenance(run: Run, others: Sequence[Run] = (), subject: str = "") -> Provenance:
    """A figure of several runs is a draft if any of them is."""
    marks = [mark for each in (run, *others) for mark in covers.marks(each, bool(each.approval()))]
    source = f"{run.assessment_name}. {run.title}, run {run.pk} of {covers.day(run.finished_at)}. Ecotriage."
    name = [run.assessment_name, f"run {run.pk}", subject]
    return Provenance(name, list(dict.fromkeys(filter(None, marks))), [run.outline().notice, source])
