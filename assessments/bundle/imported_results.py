"""A bundle's runs and reassessments: checked one file at a time, and then stored as made elsewhere."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import msgspec
from msgspec.structs import asdict, replace

from assessments.bundle import archive
from assessments.bundle.archive import Bundle, BundledReassessment, BundledRun
from assessments.bundle.figures import checked_svg
from assessments.bundle.imported_rows import Ids, new_target, refusing
from assessments.bundle.staging import Spool
from assessments.kit.analysis import Figure, Outline, Progress, Report, Table, Value
from assessments.kit.content import Content, attach
from assessments.kit.problems import InputError
from assessments.kit.reporting.house_style import checked_logo
from assessments.kit.reporting.words import Edition
from assessments.models import Assessment, Reassessment, Review, Run, RunFinding, RunPart, Status, StoredFile
from assessments.models.content import Blob
from assessments.models.raw import insert
from assessments.models.tracking import stored_values
from assessments.reassessments.concluding import APPROVED_PDF, FINDINGS, SUMMARY
from assessments.reassessments.open_questions import QUESTIONS
from assessments.registry import methods
from assessments.reports.editions import EDITION

NOT_VOUCHED_FOR = "Approved elsewhere, according to a bundle that is not signed. It says: "
# Whoever submitted one has no account here, so it is a draft again.
_REVIEWS = {"returned": Review.RETURNED, "approved": Review.ELSEWHERE, "elsewhere": Review.ELSEWHERE}
_FINDING_COLUMNS = [each.attname for each in RunFinding._meta.concrete_fields if each.name not in ("id", "run")]


@dataclass(frozen=True)
class _Computed:
    """What follows from one pair of inputs and result. `findings` are places in the spool."""

    inputs_hash: str
    blob_ids: dict[str, int]
    findings: list[int]
    count: int


@dataclass(frozen=True)
class _CheckedRun:
    bundled: BundledRun
    blob_ids: dict[str, int]
    findings: list[int]
    ending: dict[str, object]


def _check_keys(keys: list[str]) -> None:
    if not all(re.fullmatch(r"[\w-]{1,50}", key, re.ASCII) for key in keys):
        raise ValueError("it names a table or figure wrongly")


def _whole(table: Table, key: str) -> Table:
    if any(len(row) != len(table.columns) for row in table.rows):
        raise ValueError(f"a row of its table {key} does not match the columns")
    return replace(table, key=key)


class ImportedResults:
    """Content is stored as it is checked, and is pruned if no import follows. With `trial`, none is stored."""

    def __init__(self, bundle: Bundle, spool: Spool, *, trial: bool) -> None:
        self.bundle, self._spool, self._trial = bundle, spool, trial
        self.finding_count = 0
        self._runs: list[_CheckedRun] = []
        self._reassessments: list[tuple[BundledReassessment, dict[str, int], str]] = []
        # By file, so that what several runs or reassessments share is read once.
        self._blob_ids: dict[str, int] = {}
        self._headlines: dict[str, str] = {}
        self._computed: dict[tuple[str, str, str], _Computed] = {}

    def check(self, progress: Progress) -> None:
        runs, reassessments = self.bundle.manifest.runs, self.bundle.manifest.reassessments
        numbers = {run.number for run in runs}
        with refusing(self.bundle, "manifest.json"):
            if len(numbers) < len(runs) or len({each.number for each in reassessments}) < len(reassessments):
                raise ValueError("two runs or two reassessments have the same number")
        for done, run in enumerate(runs):
            progress(0.9 * done / len(runs), f"Checking run {done + 1:,} of {len(runs):,}")
            with refusing(self.bundle, f"run {run.number}"):
                self._runs.append(self._check_run(run))
        for done, reassessment in enumerate(reassessments):
            progress(0.9 + 0.1 * done / len(reassessments), "Checking the reassessments")
            with refusing(self.bundle, f"reassessment {reassessment.number}"):
                if not numbers.issuperset(reassessment.runs):
                    raise ValueError("the bundle lacks one of its runs")
                self._check_reassessment(reassessment)

    def _keep(self, value: object) -> int:
        if self._trial:
            return 0
        return Blob.of(value if isinstance(value, bytes) else msgspec.json.encode(value)).keep().pk

    def _once(self, file: str, read: Callable[[str], object]) -> int:
        if file not in self._blob_ids:
            self._blob_ids[file] = self._keep(read(file))
        return self._blob_ids[file]

    def _check_run(self, run: BundledRun) -> _CheckedRun:
        sources = (run.method_key, archive.part_file(run, "inputs"), archive.part_file(run, "result"))
        if sources not in self._computed:
            self._computed[sources] = self._check_computed(run)
        computed = self._computed[sources]
        if computed.inputs_hash != run.inputs_hash:
            raise ValueError("its inputs do not match their SHA-256")
        self.finding_count += computed.count
        outline = self.bundle.part(run, "outline", Outline)
        if not outline.table_keys:
            raise ValueError("it has no tables")
        _check_keys(outline.table_keys + outline.figure_keys)
        blob_ids = computed.blob_ids | {"outline": self._keep(outline)}
        for key in outline.table_keys:
            blob_ids[f"table:{key}"] = self._once(archive.part_file(run, f"table:{key}"), partial(self._table, key))
        for key in outline.figure_keys:
            blob_ids[f"figure:{key}"] = self._once(archive.part_file(run, f"figure:{key}"), self._figure)
        ending = {"headline": outline.headline, "tallies": msgspec.to_builtins(outline.tallies)}
        return _CheckedRun(run, blob_ids, computed.findings, ending)

    def _check_computed(self, run: BundledRun) -> _Computed:
        analysis = methods[run.method_key].analysis
        inputs = self.bundle.part(run, "inputs", analysis.inputs_type)
        result = self.bundle.part(run, "result", analysis.result_type)
        contents = [*analysis.input_contents(inputs), *analysis.result_contents(result)]
        attach(contents, partial(self.bundle.run_content, run))
        findings = RunFinding.all_of(Run(), analysis.findings(inputs, result))
        places = self._spool.add(stored_values(each, *_FINDING_COLUMNS) for each in findings)
        blob_ids = {"inputs": self._keep(inputs), "result": self._keep(result)}
        for content in contents:
            blob_ids[content.part_key] = self._content(run, content)
        return _Computed(analysis.digest(inputs), blob_ids, places, len(findings))

    def _content(self, run: BundledRun, content: Content) -> int:
        return self._once(archive.part_file(run, content.part_key), lambda file: content.read())

    def _table(self, key: str, file: str) -> Table:
        return _whole(self.bundle.read(file, Table), key)

    def _figure(self, file: str) -> Figure:
        figure = self.bundle.read(file, Figure)
        if figure.data:
            _whole(figure.data, figure.key)
        return replace(figure, svg=checked_svg(figure.svg))

    def _check_reassessment(self, reassessment: BundledReassessment) -> None:
        readers: dict[str, Callable[[str], object]] = {SUMMARY: self._summary, FINDINGS: self._findings}
        if _REVIEWS.get(reassessment.review) == Review.ELSEWHERE:
            readers[APPROVED_PDF] = self._pdf
            if self.bundle.has(archive.reassessment_file(reassessment, QUESTIONS)):
                readers[QUESTIONS] = partial(self._table, "questions")
            if self.bundle.has(archive.reassessment_file(reassessment, EDITION)):
                readers[EDITION] = self._edition
        blob_ids = {
            name: self._once(archive.reassessment_file(reassessment, name), read) for name, read in readers.items()
        }
        headline = self._headlines[archive.reassessment_file(reassessment, SUMMARY)]
        self._reassessments.append((reassessment, blob_ids, headline))

    def _summary(self, file: str) -> Report:
        summary = self.bundle.read(file, Report)
        outline = summary.outline
        _check_keys(list(summary.tables))
        if not outline.sections or outline.figure_keys or not set(outline.table_keys) <= set(summary.tables):
            raise ValueError("its summary is not whole")
        self._headlines[file] = outline.headline
        return Report(outline, {key: _whole(table, key) for key, table in summary.tables.items()}, {})

    def _edition(self, file: str) -> Edition:
        edition = self.bundle.read(file, Edition)
        if not edition.style.logo:
            return edition
        try:
            return replace(edition, style=replace(edition.style, logo=checked_logo(edition.style.logo)))
        except InputError as error:
            raise ValueError(f"its report's logo is refused: {error}") from error

    def _findings(self, file: str) -> list[list[Value]]:
        return self.bundle.read(file, list[list[Value]])

    def _pdf(self, file: str) -> bytes:
        content = self.bundle.read_bytes(file)
        if not content.startswith(b"%PDF-"):
            raise ValueError("its approved report is not a PDF")
        return content

    def store(self, assessment: Assessment, ids: Ids, source: str) -> None:
        """Call it in a transaction. `source` says who imported the bundle, and when."""
        reassessments = {
            bundled.number: _store_reassessment(assessment, bundled, blob_ids, headline, source)
            for bundled, blob_ids, headline in self._reassessments
        }
        runs = {}
        for checked in self._runs:
            run = runs[checked.bundled.number] = _store_run(assessment, checked, ids, reassessments, source)
            for batch in self._spool.batches(checked.findings):
                insert(RunFinding, [finding | {"run_id": run.pk} for finding in batch])
        for bundled, _, _ in self._reassessments:
            reassessments[bundled.number].runs.set([runs[number] for number in bundled.runs])


def _store_reassessment(
    assessment: Assessment, bundled: BundledReassessment, blob_ids: dict[str, int], headline: str, source: str
) -> Reassessment:
    review, approval = _REVIEWS.get(bundled.review, Review.DRAFT), ""
    if review == Review.ELSEWHERE:
        approval = NOT_VOUCHED_FOR + bundled.approval.removeprefix(NOT_VOUCHED_FOR)
    kept = ("assessment_name", "description", "illustrative", "requester_name", "left_out", "created_at", "finished_at")
    reassessment = assessment.reassessments.create(
        **{name: getattr(bundled, name) for name in kept},
        status=Status.SUCCEEDED,
        progress=1,
        headline=headline,
        review=review,
        approval=approval,
        origin=f"Made elsewhere; {source}, where it was reassessment {bundled.number}",
        steps_elsewhere=msgspec.to_builtins(bundled.steps),
    )
    StoredFile.objects.bulk_create(
        StoredFile(reassessment=reassessment, name=name, blob_id=blob_id) for name, blob_id in blob_ids.items()
    )
    return reassessment


def _store_run(
    assessment: Assessment, checked: _CheckedRun, ids: Ids, reassessments: dict[int, Reassessment], source: str
) -> Run:
    columns = asdict(checked.bundled)
    number = columns.pop("number")
    del columns["shared"]
    columns |= {
        "target": new_target(columns["method_key"], columns["target"], ids),
        "origin": f"Computed elsewhere; {source}, where it was run {number}",
        "reassessment": reassessments.get(columns["reassessment"]),
    }
    run = Run.objects.create(assessment=assessment, status=Status.SUCCEEDED, progress=1, **columns, **checked.ending)
    RunPart.objects.bulk_create(RunPart(run=run, key=key, blob_id=pk) for key, pk in checked.blob_ids.items())
    return run
