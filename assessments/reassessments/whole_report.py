"""Gathering stored runs into the report of a whole assessment."""

from collections.abc import Sequence

from msgspec.structs import replace

from assessments.kit.analysis import Outline, Progress, Report, ReportParts, no_progress
from assessments.kit.limits import Limit
from assessments.kit.reporting import words
from assessments.kit.reporting.document import Cover
from assessments.kit.reporting.formats import REPORT_NAMES, written
from assessments.kit.reporting.words import Edition
from assessments.models import Run

SUBJECT_PAGES = Limit("ECOTRIAGE_MAX_SUBJECT_PAGES", 2000, "pages for single stocks in one report")


def _for_readers(outline: Outline, parts: ReportParts) -> Outline:
    def trimmed(text: str) -> str:
        for sentence in parts.for_the_analyst:
            text = text.replace(f" {sentence}", "")
        return text

    sections = []
    for section in outline.sections:
        is_main = section.always_reported or section.key in parts.main_sections
        sections.append(replace(section, paragraphs=list(map(trimmed, section.paragraphs)), always_reported=is_main))
    return replace(outline, sections=sections, warnings=list(map(trimmed, outline.warnings)))


def whole_report(
    summary: Report,
    cover: Cover,
    runs: Sequence[Run],
    edition: Edition,
    extension: str,
    sign_off: Sequence[tuple[str, str]] = (),
    progress: Progress = no_progress,
) -> bytes:
    from assessments.kit.reporting.composing import REFERENCES
    from assessments.kit.reporting.whole import Chapter, Whole, main_sections, whole_document

    omitted, chapters = edition.words.omitted, []
    # The method whose findings the headline counts comes first.
    for done, run in enumerate(sorted(runs, key=lambda run: (run.exploratory, run.analysis.role != "direct"))):
        progress(0.2 * done / len(runs), "Reading the results")
        analysis = run.analysis
        parts = analysis.report_parts(run.inputs(), run.result()) if analysis.report_parts else ReportParts()
        outline = _for_readers(run.outline(), parts)
        printed = replace(outline, sections=main_sections(outline)) if words.DETAILS in omitted else outline
        keys = [key for key in outline.table_keys if key in printed.table_keys or key == REFERENCES]
        tables = {key: parts.publishable(run.table(key)) for key in keys}
        has_pages = words.SUBJECT_PAGES not in omitted and not run.exploratory
        chapter = Chapter(
            title=run.title,
            report=Report(printed, tables, {key: run.figure(key) for key in printed.figure_keys}),
            identity=run.identity(),
            is_option=run.exploratory,
            noun=analysis.subject_noun,
            summary_figure=None if done else parts.summary_figure(),
            in_brief=parts.in_brief(),
            # An earlier method may not have asked how firm its result is, and silence must not be read as “very”.
            certainty=[] if run.is_by_earlier_method else parts.certainty(),
            subject_pages=parts.subject_pages(SUBJECT_PAGES.value) if has_pages else None,
        )
        chapters.append(chapter)
    document = whole_document(Whole(summary=summary, cover=cover, chapters=chapters, sign_off=[*sign_off]), edition)
    progress(0.3, f"Writing the {REPORT_NAMES[extension]}")
    return written(document, extension)
