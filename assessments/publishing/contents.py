"""What becomes public: the page's contents, and an account of the PDF for the owner who decides."""

from dataclasses import dataclass
from datetime import datetime

from assessments.kit.analysis import Column, Level, Section, Table
from assessments.models import Reassessment, Review, Run, RunFinding
from assessments.reassessments import concluding, open_questions


def has_newer(reassessment: Reassessment) -> bool:
    """One of later data, approved here."""
    return reassessment.assessment.reassessments.filter(review=Review.APPROVED, pk__gt=reassessment.pk).exists()


def approved_at(reassessment: Reassessment) -> datetime | None:
    step = reassessment.steps.filter(outcome=Review.APPROVED).last()
    return step.at if step else None


def findings_table(reassessment: Reassessment) -> Table:
    """The rows of the CSV, for reading."""
    runs = concluding.results(reassessment)
    measures = dict.fromkeys(f"{run.analysis.measure} ({run.analysis.title})" for run in runs)
    header, *rows = concluding.stored_findings(reassessment) or [[]]
    records = [dict(zip(header, row, strict=False)) for row in rows]
    was_compared = any(record.get("previous_category") for record in records)
    columns = [
        Column("name", "What", "name"),
        Column("category", "Category", "category", filterable=True),
        Column("previous_category", "Was" if was_compared else "", "category", meaning="in the last reassessment."),
        Column("rank", "Rank", "number", 0, "within its analysis, where 1 is most at risk."),
        Column("value", "Value", "measure", meaning=f"{'; '.join(measures)}."),
        Column("analysis", "Analysis" if len(runs) > 1 else "", filterable=True),
    ]
    # In the order of the analyses, and by rank within each.
    places = {run.pk: place for place, run in enumerate(runs)}
    ranked = []
    for record in records:
        run, rank = record.get("run"), record.get("rank")
        place = places.get(run, len(places)) if isinstance(run, int) else len(places)
        ranked.append(((place, rank if isinstance(rank, int) else len(records)), record))
    ranked.sort(key=lambda pair: pair[0])
    found = RunFinding.objects.filter(run__in=runs).order_by().values_list("category", "level").distinct()
    by_risk: tuple[Level, ...] = ("none", "low", "medium", "high")
    return Table(
        key="findings",
        title="Every finding",
        columns=columns,
        rows=[[record.get(column.key) for column in columns] for _, record in ranked],
        levels=[(word, level) for level in by_risk for word, its_level in sorted(found) if its_level == level],
    )


@dataclass(frozen=True)
class PersonalSection:
    run: Run
    section: Section
    holds: str


def _personal_sections(reassessment: Reassessment) -> list[PersonalSection]:
    """Whether or not the PDF has room for them: an owner is better asked once too often."""
    found = []
    for run in concluding.chapters(reassessment):
        for section in run.outline().sections:
            if holds := run.analysis.personal_sections.get(section.key):
                found.append(PersonalSection(run, section, holds))
    return found


@dataclass(frozen=True)
class InThePdf:
    """`chapters` has each chapter's heading with those of its parts."""

    pages: int
    chapters: list[tuple[str, list[str]]]
    people: list[str]
    questions: Table | None
    personal: list[PersonalSection]


def in_the_pdf(reassessment: Reassessment) -> InThePdf:
    people = [f"Started by {reassessment.requester_name}"] if reassessment.requested_by_id else []
    people += [str(step) for step in reassessment.steps.all()]
    for run in concluding.chapters(reassessment):
        if run.requester_name and run.requester_name != reassessment.requester_name:
            people.append(f"An analysis started by {run.requester_name}")
    bookmarks = concluding.stored_bookmarks(reassessment)
    return InThePdf(
        pages=bookmarks.pages,
        chapters=bookmarks.chapters,
        people=list(dict.fromkeys(people)),
        questions=open_questions.frozen(reassessment),
        personal=_personal_sections(reassessment),
    )
