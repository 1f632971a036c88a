"""The report on a whole assessment: a page for a manager, then each analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import cast

from django.utils import timezone

from assessments.kit.analysis import Column, Level, Outline, Report, Section, Table, Value
from assessments.kit.phrasing import are, counted, listed, shorten
from assessments.kit.recurrence import add_months
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.document import CHANGED, COUNTED, HIDDEN, REVIEWED, Cover
from assessments.kit.reporting.words import Edition
from assessments.kit.tabular.writing import Rows
from assessments.models import Assessment, Run
from assessments.reassessments import reasons
from assessments.reassessments.whole_report import whole_report
from assessments.registry import Unreviewed, method_of, methods
from assessments.results import profiles
from assessments.results.baselines import carried_over, last_reported
from assessments.results.comparing import Move, moves
from assessments.results.covers import day

TITLE = "Ecological risk assessment"
# How a warning of an analysis with no result starts.
NOT_INCLUDED = "Not included."
# The same for options, whose absence leaves the headline whole.
NOT_COMPARED = "Not compared."
LIMITS = [
    "The methods answer different questions, and are shown side by side. No score combines them.",
    "Each analysis has limits of its own, which follow with it.",
]
FIRST_SPECIES, NAMED_CHANGES, EXPLAINED_MOVES = 10, 4, 5


def unreviewed(assessment: Assessment) -> list[Unreviewed]:
    """Inputs that nobody has confirmed, as they now are, within the assessment's review period, the oldest first."""
    since = datetime.combine(
        add_months(timezone.localdate(), -assessment.review_months), time(), timezone.get_current_timezone()
    )
    return sorted(
        (each for method in methods.values() for each in method.unreviewed(assessment, since)),
        key=lambda each: each.since,
    )


def last_reassessed(run: Run) -> Run | None:
    """The same analysis in the last reassessment. One that a reviewer returned does not count."""
    return last_reported(run)


@dataclass(frozen=True)
class Compared:
    """A run, and the one that it is set against."""

    run: Run
    previous: Run | None
    moves: list[Move]

    @classmethod
    def of(cls, run: Run, previous: Run | None) -> "Compared":
        if previous is None or previous == run:
            return cls(run, previous, [])
        return cls(run, previous, reasons.with_causes(moves(previous, run), previous, run))

    @classmethod
    def with_last_reassessment(cls, run: Run) -> "Compared":
        return cls.of(run, last_reassessed(run))


def _changes(compared: Sequence[Compared]) -> Table:
    rows = []
    levels: dict[str, Level] = {}
    for each in compared:
        for move in each.moves:
            if move.before and move.after and not move.changed_category:
                continue
            for finding in (move.before, move.after):
                if finding:
                    levels[finding.category] = cast(Level, finding.level)
            was = move.before.category if move.before else "not in it"
            now = move.after.category if move.after else "not in it"
            rows.append([move.finding.name, each.run.title, was, now, reasons.reason(move)])
    names = [Column("name", "What", "name"), Column("analysis", "Analysis")]
    return Table(
        key="changes",
        title="Changes of category, newcomers and leavers",
        columns=[*names, Column("was", "Was", "category"), Column("now", "Now", "category"), Column("why", "Why")],
        rows=rows,
        levels=list(levels.items()),
    )


def _species_at_risk(scored: Sequence[profiles.Profile]) -> str:
    high, hidden = sum(each.at_high_risk for each in scored), sum(each.hidden_risk for each in scored)
    at_high_risk = f"{high:,} of {counted(len(scored), 'species', 'species')} {are(high)} at high risk"
    if not hidden:
        return at_high_risk
    others = f"{hidden:,} more" if high else f"{hidden:,}"
    return f"{at_high_risk}, and {others} at hidden risk"


def _headline(compared: Sequence[Compared], ranked: Sequence[profiles.Profile], missing: int) -> str:
    if not compared:
        return "No analysis gave a result."
    scored = [each for each in ranked if each.is_scored]
    state = _species_at_risk(scored) if scored else compared[0].run.headline.rstrip(".")
    if missing:
        state += f"; {counted(missing, 'analysis', 'analyses')} {are(missing)} missing from this"
    dates = [each.previous.created_at for each in compared if each.previous]
    if not dates:
        return f"{state}."
    changed = sum(move.changed_category for each in compared for move in each.moves)
    findings = counted(changed, "finding") if changed else "no finding"
    return f"{state}; {findings} changed category since {day(max(dates))}."


def _change_sentence(label: str, names: list[str]) -> str:
    shown = names[:NAMED_CHANGES]
    if len(names) > NAMED_CHANGES:
        shown.append(f"and {len(names) - NAMED_CHANGES:,} more")
    return f"{label}: {'; '.join(shown)}."


def _change_sentences(compared: Sequence[Compared]) -> list[str]:
    groups: dict[str, list[str]] = {"Changed": [], "New": [], "No longer assessed": []}
    for each in compared:
        for move in each.moves:
            name = shorten(move.finding.name, 70)
            if move.before is None:
                groups["New"].append(name)
            elif move.after is None:
                groups["No longer assessed"].append(name)
            elif move.changed_category:
                groups["Changed"].append(f"{name}, from {move.before.category} to {move.after.category}")
    return [_change_sentence(label, names) for label, names in groups.items() if names]


def _since_approval(compared: Sequence[Compared]) -> list[str]:
    """A change that only a draft has reported is still news to those who read approved reports."""
    pairs, dates = [], []
    for each in compared:
        if found := each.run.last_approved():
            approved, reassessment = found
            pairs.append((approved, each))
            dates.append(reassessment.created_at)
    if all(approved in (each.previous, each.run) for approved, each in pairs):
        return []
    names = []
    for approved, each in pairs:
        names += [move.finding.name for move in moves(approved, each.run) if move.changed_category]
    date = day(max(dates))
    changed = listed(names, NAMED_CHANGES) or "nothing"
    return [f"Since the last approved reassessment, of {date}, {changed} changed category."]


def _why(compared: Sequence[Compared]) -> list[str]:
    """A manager last read the approved report, so drafts that came between do not hide a reason."""
    found: list[Move] = []
    earlier_dates = []
    for each in compared:
        approved = each.run.last_approved()
        start = approved[0] if approved else carried_over(each.run)
        if start in (None, each.previous, each.run):
            found += each.moves
        elif start:
            found += Compared.of(each.run, start).moves
            earlier_dates.append(start.created_at)
    explained = [move for move in found if reasons.reason(move)]
    explained.sort(key=lambda move: (not move.changed_category, -abs(move.distance or 0)))
    sentences = [reasons.sentence(move) for move in explained[:EXPLAINED_MOVES]]
    if earlier_dates:
        return [f"Since {day(max(earlier_dates))}, {each}" for each in sentences]
    return sentences


def _analyses(runs: Sequence[Run]) -> Table:
    notices = [method_of(run).notice for run in runs if method_of(run).notice]
    return Table(
        key="analyses",
        title="What each analysis found",
        caption=" ".join(dict.fromkeys(notices)),
        columns=[Column("analysis", "Analysis", "name"), Column("finding", "Finding")],
        rows=[[run.title, f"{run.headline} {run.outline().advice}".strip()] for run in runs],
    )


def _unreviewed(stale: Sequence[Unreviewed]) -> Table:
    rows = []
    for each in stale:
        date = f"{timezone.localtime(each.since):%Y-%m-%d}"
        rows.append([each.name, each.what, *(("never", date) if each.only_entered else (date, ""))])
    return Table(
        key="unreviewed",
        title="Scores due for review",
        columns=[
            Column("name", "What", "name"),
            Column("scores", "Scores"),
            Column("since", "Last reviewed"),
            Column("entered", "Entered", meaning="when the oldest of the scores that were never reviewed was saved."),
        ],
        rows=rows,
        pdf_rows=300,
    )


def _review_sentence(assessment: Assessment, stale: Sequence[Unreviewed]) -> str:
    period = counted(assessment.review_months, "month")
    entered = sum(each.count for each in stale if each.only_entered)
    lapsed = sum(each.count for each in stale) - entered
    parts = []
    if entered:
        parts.append(f"{counted(entered, 'score')} had been entered but never reviewed")
    if lapsed:
        parts.append(f"{counted(lapsed, 'score')} had not been reviewed for {period}")
    return f"{', and '.join(parts)}." if parts else f"Every score had been reviewed in the last {period}."


def _points(
    assessment: Assessment,
    compared: Sequence[Compared],
    ranked: Sequence[profiles.Profile],
    stale: Sequence[Unreviewed],
) -> dict[str, list[str]]:
    points = {HIDDEN: [], CHANGED: [*_change_sentences(compared), *_since_approval(compared)]}
    if hidden := [each.name for each in ranked if each.hidden_risk]:
        points[HIDDEN].append(f"At hidden risk: {listed(hidden)}.")
    if not any(each.previous for each in compared):
        points[CHANGED].insert(0, "There is no earlier reassessment to compare with.")
    if what_is_counted := profiles.what_is_counted(ranked):
        points[COUNTED] = [what_is_counted]
    if stale or any(each.findings_by("direct") for each in ranked):
        points[REVIEWED] = [_review_sentence(assessment, stale)]
    return points


def summarise(assessment: Assessment, compared: Sequence[Compared], warnings: Sequence[str] = ()) -> Report:
    runs = [each.run for each in compared]
    ranked, stale = profiles.profiles(assessment, runs), unreviewed(assessment)
    first = profiles.first_to_look_at(ranked, FIRST_SPECIES)
    points = _points(assessment, compared, ranked, stale)
    lead = [sentence for sentences in points.values() for sentence in sentences]
    # On a page, the table below the lead explains the term. The manager's page has no such table.
    points[HIDDEN] = [f"{each} Such a species is {profiles.hidden_risk_meaning()}" for each in points[HIDDEN]]
    # A page has the reasons in its table of changes.
    if why := _why(compared):
        points[CHANGED] = [*(points[CHANGED] or ["No finding changed category since the last reassessment."]), *why]
    chapters = {
        "Summary": [_analyses(runs), profiles.species_table(first, runs, "first-species", "Species to look at first")],
        "What changed": [_changes(compared)],
        "Species": [profiles.species_table(ranked, runs, "species", "All species")],
        "Review of scores": [_unreviewed(stale)],
    }
    sections = [
        Section(
            key=tables[0].key,
            title=title,
            paragraphs=[" ".join(lead)] if title == "Summary" else [],
            tables=[table.key for table in tables if table.rows],
        )
        for title, tables in chapters.items()
        if title == "Summary" or tables[0].rows
    ]
    outline = Outline(
        title=TITLE,
        headline=_headline(compared, ranked, sum(each.startswith(NOT_INCLUDED) for each in warnings)),
        warnings=[*warnings, *(link.warning for link in profiles.idle_links(assessment, ranked))],
        sections=sections,
        settings=[],
        method=[],
        limits=LIMITS,
        citations=[],
        points=points,
    )
    return Report(outline, {table.key: table for tables in chapters.values() for table in tables if table.rows}, {})


def findings_rows(compared: Sequence[Compared]) -> Rows:
    """Every finding of every analysis, beside what it was."""
    keys = "method analysis run name species category rank value previous_category previous_rank previous_value"
    rows: list[list[Value]] = []
    for each in compared:
        earlier = {}
        if each.previous:
            earlier = {it.subject: it.standing for it in each.previous.findings.all()}
        source: list[Value] = [each.run.method_key, each.run.title, each.run.pk]
        for it in each.run.findings.all():
            rows.append([*source, it.name, it.species, *it.standing, *earlier.get(it.subject, ("", None, None))])
    return table_rows(Table(key="findings", title="", columns=[Column(key) for key in keys.split()], rows=rows))


def whole_pdf(summary: Report, cover: Cover, runs: Sequence[Run]) -> bytes:
    """In the plain style, with none of the agency's own words."""
    return whole_report(summary, cover, runs, Edition(), "pdf")
