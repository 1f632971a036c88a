"""One step of an import, a preview or a confirmation. A page, a worker and the API all take it the same way."""

from collections.abc import Callable, Mapping

from django.db.models import Model
from django.http import Http404
from msgspec import Struct
from msgspec.structs import replace

from assessments.imports import mapping
from assessments.imports.interface import Done, Plan, Question, importers
from assessments.kit.analysis import Progress, Table, no_progress
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks, refuse
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.workbooks import sheet_names, unpacked_size
from assessments.models import Upload
from assessments.models.tracking import acting

MAX_LISTED = 1000
# Files up to this size are read in a second or two, so a page need not hand them to a worker.
SMALL_BYTES = 150_000
# Without a preview, confirm whatever the files hold.
ANY = "*"
_FROM_PLAN = ("headline", "notes", "tables", "question", "fingerprint", "changes_anything")


class Outcome(Struct, frozen=True, kw_only=True):
    """`done` is set once the import is saved; `stale`, if the data changed after the preview that was confirmed."""

    names: str
    headline: str = ""
    notes: list[str] = []
    warnings: list[str] = []
    tables: list[Table] = []
    question: Question | None = None
    fingerprint: str = ""
    changes_anything: bool = False
    problems: list[Problem] = []
    problem_count: int = 0
    headings: list[mapping.Heading] = []
    meanings: list[str] = []
    sheets: list[str] = []
    stale: bool = False
    done: Done | None = None


def is_small(upload: Upload) -> bool:
    try:
        # A workbook's XML is about ten times as wordy as the same table in CSV.
        sizes = [unpacked_size(each) // 10 if each.is_workbook else len(each.content) for each in upload.sources()]
    except InputError:
        return True  # the refusal is quick
    return sum(sizes) <= SMALL_BYTES


def _sheets(sources: list[Source]) -> list[str]:
    try:
        return sheet_names(sources[0]) if sources[0].is_workbook else []
    except InputError:
        return []


def _with_remarks(outcome: Outcome, remarks: Remarks, renames: dict[str, str], meanings: mapping.Meanings) -> Outcome:
    headings = mapping.headings(remarks.problems + remarks.warnings, renames, meanings)
    return replace(
        outcome,
        problems=remarks.problems[:MAX_LISTED],
        problem_count=len(remarks.problems),
        warnings=list(map(str, remarks.warnings[:MAX_LISTED])),
        headings=headings,
        meanings=list(meanings) if headings else [],
    )


def _read(upload: Upload, query: Mapping[str, str], target: Model | None, renames: dict[str, str]) -> object:
    importer = importers[upload.kind]
    options = importer.options_form(query)
    refuse(f"{options[name].label}: {errors[0]}" for name, errors in options.errors.items())
    sources = upload.sources(options.cleaned_data["encoding"], options.cleaned_data["sheet"], renames)
    return importer.read(upload.assessment, sources, options.cleaned_data | {"target": target})


def take_step(
    upload: Upload,
    query: Mapping[str, str],
    fingerprint: str = "",
    progress: Progress = no_progress,
    on_saving: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """With a fingerprint, also save, if the plan still has it. `on_saving` is called inside that transaction."""
    importer, assessment, sources = importers[upload.kind], upload.assessment, upload.sources()
    outcome = Outcome(names=listed([source.name for source in sources]), sheets=_sheets(sources))
    try:
        target = importer.target(assessment, upload.target)
    except Http404:
        return replace(outcome, problems=[Problem("What these files were for has been removed.")], problem_count=1)
    meanings = importer.meanings(assessment, target)
    renames = mapping.chosen_meanings(upload, query, meanings)

    def previewed(plan: Plan) -> Outcome:
        shown = replace(outcome, **{name: getattr(plan, name) for name in _FROM_PLAN})
        return _with_remarks(shown, Remarks([], plan.warnings), renames, meanings)

    try:
        progress(0.1, "Reading the files")
        contents = _read(upload, query, target, renames)
        progress(0.5, "Saving" if fingerprint else "Comparing with what is stored")
        if not fingerprint:
            return previewed(importer.plan(assessment, contents))
        with assessment.locked(), acting(upload.user, f"Imported {outcome.names}"):
            plan = importer.plan(assessment, contents)
            if not plan.changes_anything or fingerprint not in (plan.fingerprint, ANY):
                return replace(previewed(plan), stale=fingerprint != ANY)
            saved = replace(previewed(plan), done=plan.apply(), tables=[])
            mapping.remember(upload, saved.headings)
            on_saving(saved)
            return saved
    except InputError as error:
        return _with_remarks(outcome, Remarks(error.problems, error.warnings), renames, meanings)
