"""The words and house style that a report is made with. A draft follows today's, until it is submitted."""

from datetime import datetime

import msgspec
from django.db.models import Max

from assessments.kit.names import name_key
from assessments.kit.reporting.words import SECTIONS, Edition, Words
from assessments.models import Agency, Assessment, Reassessment, ReportText, Review
from assessments.models.content import Blob
from assessments.models.tracking import stored_values

# The edition that a reassessment's stored reports were made with. With no such file, it is the plain one.
EDITION = "edition.json"
DRAFTS = {"pdf": "draft.pdf", "docx": "draft.docx"}
# What could be wrong of other results, and so is marked when it is carried over.
REREAD = ("number", *SECTIONS)
WRITTEN = ("title", "number", "authors", *SECTIONS)


def newest_results(assessment: Assessment) -> datetime | None:
    reassessed = assessment.reassessments.succeeded().aggregate(last=Max("created_at"))["last"]
    alone = assessment.runs.succeeded().filter(reassessment=None, exploratory=False).aggregate(last=Max("created_at"))
    return max(filter(None, (reassessed, alone["last"])), default=None)


def _read_at(text: ReportText, name: str) -> datetime | None:
    """The column may have come in a bundle, and so hold anything."""
    try:
        moment = datetime.fromisoformat(text.read_at[name])
    except (LookupError, TypeError, ValueError):
        return None
    return moment if moment.tzinfo else None


def unread(text: ReportText, results_of: datetime | None) -> tuple[str, ...]:
    """Those last read before these results, if there was an earlier report, and those that came with a copy."""
    written = [name for name in REREAD if getattr(text, name)]
    if not written or results_of is None:
        return tuple(name for name in written if _read_at(text, name) is None)
    is_later = text.assessment.reassessments.succeeded().filter(created_at__lt=results_of).exists()
    moments = {name: _read_at(text, name) for name in written}
    return tuple(name for name, at in moments.items() if at is None or (is_later and at < results_of))


def omitted(text: ReportText) -> tuple[str, ...]:
    return tuple(map(str, text.omitted)) if isinstance(text.omitted, list) else ()


def words_of(assessment: Assessment, results_of: datetime | None) -> Words:
    text, references = ReportText.of(assessment), {}
    if cited := set(map(name_key, text.cited)):
        for source in assessment.sources.filter(key__in=cited):
            references[source.name] = source.reference.in_full or "No details were entered."
    written = stored_values(text, *WRITTEN)
    return Words(**written, omitted=omitted(text), references=references, unread=unread(text, results_of))


def today(assessment: Assessment, results_of: datetime | None) -> Edition:
    return Edition(words_of(assessment, results_of), Agency.here().house_style)


def stored(reassessment: Reassessment) -> Edition:
    file = reassessment.files.select_related("blob").filter(name=EDITION).first()
    return msgspec.json.decode(file.content, type=Edition) if file else Edition()


def is_open(reassessment: Reassessment) -> bool:
    """Whether its words can still change. This asks the database, since someone may just have submitted it."""
    return Reassessment.objects.filter(pk=reassessment.pk, review__in=(Review.DRAFT, Review.RETURNED)).exists()


def of(reassessment: Reassessment) -> Edition:
    return today(reassessment.assessment, reassessment.created_at) if is_open(reassessment) else stored(reassessment)


def bring_up_to_date(reassessment: Reassessment) -> Edition:
    """Store the edition that it has now, and drop any draft that was made with another."""
    edition = of(reassessment)
    if edition == stored(reassessment):
        return edition
    with reassessment.assessment.locked():
        edition = of(reassessment)
        if edition != stored(reassessment):
            reassessment.files.filter(name__in=(EDITION, *DRAFTS.values())).delete()
            reassessment.files.create(name=EDITION, blob=Blob.of(msgspec.json.encode(edition)))
    return edition


def changed_since(reassessment: Reassessment, moment: datetime) -> list[str]:
    """The names of the parts that differ from what the assessment had at that moment."""
    entries = ReportText.history.filter(assessment_id=reassessment.assessment_id, history_date__lte=moment)
    then, now = entries.order_by("history_id").last() or ReportText(), of(reassessment).words
    changed = [name for name in WRITTEN if getattr(then, name) != getattr(now, name)]
    return changed if omitted(then) == now.omitted else [*changed, "choice of chapters"]
