"""One step of an import, a preview or a confirmation. A page, a worker and the API all take it the same way."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace as with_fields
from functools import lru_cache
from uuid import UUID

from django.db.models import Model
from django.http import Http404
from msgspec import Struct
from msgspec.structs import replace

from assessments.imports import layouts, mapping
from assessments.imports.interface import Done, Picture, Plan, Question, importers
from assessments.imports.sheets import BookView, SheetView, book_views, sheet_views
from assessments.kit.analysis import Progress, Table, no_progress
from assessments.kit.layout import Layout
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, doubts_first, refuse
from assessments.kit.tabular.saved_layouts import decode_layout, following_layout, grids_of, unused_words
from assessments.kit.tabular.source import sharing
from assessments.kit.tabular.workbooks import unpacked_size
from assessments.models import Upload
from assessments.models.tracking import acting

MAX_LISTED = 1000
# Files up to this size are read in a second or two, so a page need not hand them to a worker.
SMALL_BYTES = 150_000
# Without a preview, confirm whatever the files hold.
ANY = "*"
_MOST_BYTES_KEPT = 3_000_000
_FROM_PLAN = ("headline", "notes", "tables", "question", "fingerprint", "changes_anything", "pictures")


class Outcome(Struct, frozen=True, kw_only=True):
    """`done` is set once the import is saved; `stale`, if the data changed after the preview that was confirmed.

    `notices` are the warnings with their remedies. `layout` is what the user has said of the files, `to_keep` the same
    in the form that is saved, and `remembered` says where it came from, if from an earlier import.
    """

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
    notices: list[Problem] = []
    layout: Layout = Layout()
    to_keep: Layout | None = None
    remembered: str = ""
    books: list[BookView] = []
    views: list[SheetView] = []
    sample: list[list[str]] = []
    pictures: list[Picture] = []


def is_small(upload: Upload) -> bool:
    sources = upload.sources()
    if importers[upload.kind].needs_worker(sources):
        return False
    try:
        # A workbook's XML is about ten times as wordy as the same table in CSV.
        sizes = [unpacked_size(each) // 10 if each.is_workbook else len(each.content) for each in sources]
    except InputError:
        return True  # the refusal is quick
    return sum(sizes) <= SMALL_BYTES


@lru_cache(maxsize=1)
def _sheets_read(upload_id: UUID) -> defaultdict[int, dict[str, list[list[str]]]]:
    """By file, the rows of the latest upload's sheets. Parsing a workbook is most of the cost of reading it again."""
    return defaultdict(dict)


class _Step:
    """The files of an upload, with all that has been said of how to read them."""

    def __init__(self, upload: Upload, query: Mapping[str, str], target: Model | None) -> None:
        self.upload, self.target = upload, target
        self.importer = importers[upload.kind]
        self.roles = self.importer.roles(upload.assessment)
        self.meanings = self.importer.meanings(upload.assessment, target)
        sources = upload.sources()
        for position, source in enumerate(sources):
            if len(source.content) <= _MOST_BYTES_KEPT:
                source.reading.sheets = _sheets_read(upload.pk)[position]
        self.names = listed([source.name for source in sources])
        layout, saved = (decode_layout(upload.layout), None) if upload.layout else layouts.remembered(upload, sources)
        self.remembered = f"{saved.saved_at.day} {saved.saved_at:%B %Y} in {saved.assessment.name}" if saved else ""
        self.layout = layouts.with_query(layout, upload, query, len(sources))
        self.renames = mapping.chosen_meanings(upload, self.layout.choices, self.meanings)
        renames = tuple(self.renames.items())
        self.sources = sharing(self.layout, [with_fields(source, renames=renames) for source in sources])

    def read(self) -> object:
        options = self.importer.options_form(self.layout.choices)
        refuse(f"{options[name].label}: {errors[0]}" for name, errors in options.errors.items())
        with following_layout(self.sources, self.roles.labels):
            return self.importer.read(
                self.upload.assessment, self.sources, options.cleaned_data | {"target": self.target}
            )

    def outcome(self, problems: list[Problem], warnings: list[Problem]) -> Outcome:
        warnings = doubts_first(warnings)
        columns = {grid.heading(at) for grid in grids_of(self.sources) for at in range(len(grid.header))}
        headings = mapping.headings(problems + warnings, self.renames, self.meanings, columns)
        books = book_views(self.sources)
        return Outcome(
            names=self.names,
            problems=problems[:MAX_LISTED],
            problem_count=len(problems),
            warnings=list(map(str, warnings[:MAX_LISTED])),
            notices=warnings[:MAX_LISTED],
            headings=headings,
            meanings=list(self.meanings) if headings else [],
            sheets=[title for title, _ in books[0].sheets] if books else [],
            layout=layouts.for_these_files(self.sources),
            to_keep=None if problems else layouts.to_keep(self.upload, self.sources),
            remembered=self.remembered,
            books=books,
            views=sheet_views(self.sources, self.roles),
            sample=self.sources[0].reading.sample,
        )

    def previewed(self, plan: Plan) -> Outcome:
        outcome = self.outcome([], plan.warnings + unused_words(self.sources))
        return replace(outcome, **{name: getattr(plan, name) for name in _FROM_PLAN})


def take_step(
    upload: Upload,
    query: Mapping[str, str],
    fingerprint: str = "",
    progress: Progress = no_progress,
    on_saving: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """With a fingerprint, also save, if the plan still has it. `on_saving` is called inside that transaction."""
    importer, assessment = importers[upload.kind], upload.assessment
    try:
        target = importer.target(assessment, upload.target)
    except Http404:
        names = listed([source.name for source in upload.sources()])
        return Outcome(names=names, problems=[Problem("What these files were for has been removed.")], problem_count=1)
    progress(0.1, "Reading the files")
    step = _Step(upload, query, target)
    try:
        with acting(upload.user):  # which species a former name leads to depends on who asks
            contents = step.read()
        progress(0.5, "Saving" if fingerprint else "Comparing with what is stored")
        if not fingerprint:
            return step.previewed(importer.plan(assessment, contents))
        with assessment.locked(), acting(upload.user, f"Imported {step.names}"):
            plan = importer.plan(assessment, contents)
            if not plan.changes_anything or fingerprint not in (plan.fingerprint, ANY):
                return replace(step.previewed(plan), stale=fingerprint != ANY)
            saved = replace(step.previewed(plan), done=plan.apply(), tables=[], views=[], pictures=[])
            mapping.remember(upload, saved.headings)
            # A script says all that it needs each time, and must not make a page forget.
            if fingerprint != ANY:
                layouts.remember(upload, step.sources, saved.layout)
            on_saving(saved)
            return saved
    except InputError as error:
        return step.outcome(error.problems, error.warnings)
