"""Writing an assessment as a bundle. One file of it is in memory at a time."""

import io
import shutil
from collections.abc import Iterable
from contextlib import ExitStack
from importlib.metadata import version
from typing import IO
from zipfile import ZipFile

import msgspec
from django.db.models import Q, Sum
from django.utils import timezone
from msgspec.structs import replace

from assessments.bundle import archive
from assessments.bundle.archive import BundledReassessment, BundledRun, BundledStep
from assessments.bundle.exported_rows import CATALOGUES, ExportedRows, bundled_models
from assessments.kit.analysis import Progress, no_progress
from assessments.models import Assessment, Reassessment, Run, RunPart, StoredFile
from assessments.models.content import Blob
from assessments.models.ownership import references, rows_of
from assessments.reassessments.concluding import APPROVED_PDF, FINDINGS, SUMMARY
from assessments.reassessments.open_questions import QUESTIONS
from assessments.reports.editions import EDITION

__all__ = ["CATALOGUES", "bundled_models", "export_bundle", "size_of", "write_bundle"]

# For each name and content, the number of the first run or reassessment that had it.
Firsts = dict[tuple[str, int], int]


def size_of(assessment: Assessment) -> tuple[int, int]:
    """Roughly what its bundle would hold: rows with their history, and bytes of results and reports."""
    rows = 0
    held = Q(pk__in=RunPart.objects.filter(run__assessment=assessment).values("blob"))
    held |= Q(pk__in=StoredFile.objects.filter(reassessment__assessment=assessment).values("blob"))
    for model in bundled_models():
        entries = rows_of(model, assessment, history=True)
        rows += rows_of(model, assessment).count() + entries.count()
        for field in references(model):
            if field.related_model is Blob:
                held |= Q(pk__in=entries.values(field.attname))
    return rows, Blob.objects.filter(held).aggregate(size=Sum("size"))["size"] or 0


def export_bundle(assessment: Assessment) -> bytes:
    output = io.BytesIO()
    write_bundle(assessment, output)
    return output.getvalue()


def write_bundle(assessment: Assessment, output: IO[bytes], progress: Progress = no_progress) -> None:
    with archive.writing(output) as bundle, ExitStack() as closing:
        progress(0, "Reading the data")
        rows = ExportedRows(assessment, closing)
        with assessment.locked():
            rows.take_rows()
            # In this order, so that a reassessment that ends meanwhile cannot lack its runs.
            reassessments = list(assessment.reassessments.succeeded().order_by("id").prefetch_related("steps"))
            runs = list(assessment.runs.succeeded().order_by("id"))
        for model in bundled_models():
            progress(0.1, "Reading the history")
            rows.take_history(model)
        rows.take_catalogues()
        for name, file in rows.files.items():
            progress(0.2, "Packing the data")
            file.seek(0)
            with bundle.open(name, "w", force_zip64=True) as packed:
                shutil.copyfileobj(file, packed)
        for blob_id in rows.blob_ids():
            progress(0.25, "Packing the files")
            bundle.writestr(archive.content_file(blob_id), Blob.objects.get(pk=blob_id).read())

        firsts: Firsts = {}
        bundled_runs, bundled_reassessments = [], []
        for done, run in enumerate(runs):
            progress(0.3 + 0.6 * done / len(runs), f"Packing run {done + 1:,} of {len(runs):,}")
            bundled_runs.append(_write_run(bundle, run, firsts))
        for done, reassessment in enumerate(reassessments):
            progress(0.9 + 0.1 * done / len(reassessments), "Packing the reassessments")
            bundled_reassessments.append(_write_reassessment(bundle, reassessment, firsts))
        manifest = archive.Manifest(
            ecotriage=version("ecotriage"),
            exported_at=timezone.now(),
            runs=bundled_runs,
            reassessments=bundled_reassessments,
            rows=rows.row_counts,
            history=rows.history_counts,
        )
        archive.write_manifest(bundle, manifest)


def _shared(number: int, contents: Iterable[tuple[str, int]], firsts: Firsts) -> dict[str, int]:
    """Those of these contents that the bundle already holds. The others are noted as this one's."""
    shared = {}
    for name, blob_id in contents:
        first = firsts.setdefault((name, blob_id), number)
        if first != number:
            shared[name] = first
    return shared


def _write_run(bundle: ZipFile, run: Run, firsts: Firsts) -> BundledRun:
    parts = list(run.parts.order_by("id").values_list("key", "blob"))
    bundled = msgspec.convert(vars(run) | {"number": run.pk, "reassessment": run.reassessment_id}, BundledRun)
    bundled = replace(bundled, shared=_shared(run.pk, parts, firsts))
    for key, blob_id in parts:
        if key not in bundled.shared:
            bundle.writestr(archive.part_file(bundled, key), Blob.objects.get(pk=blob_id).read())
    return bundled


def _write_reassessment(bundle: ZipFile, reassessment: Reassessment, firsts: Firsts) -> BundledReassessment:
    """A draft's PDF stays behind, since it can be made again from the summary."""
    names = [SUMMARY, FINDINGS, APPROVED_PDF, QUESTIONS, EDITION] if reassessment.approval else [SUMMARY, FINDINGS]
    files = list(reassessment.files.filter(name__in=names).order_by("id").values_list("name", "blob"))
    steps = [msgspec.convert(step, BundledStep, from_attributes=True) for step in reassessment.steps.all()]
    others = {
        "number": reassessment.pk,
        "steps": [*reassessment.steps_elsewhere, *msgspec.to_builtins(steps)],
        "runs": list(reassessment.runs.succeeded().order_by("id").values_list("pk", flat=True)),
        "shared": _shared(reassessment.pk, files, firsts),
    }
    bundled = msgspec.convert(vars(reassessment) | others, BundledReassessment)
    for name, blob_id in files:
        if name not in bundled.shared:
            bundle.writestr(archive.reassessment_file(bundled, name), Blob.objects.get(pk=blob_id).read())
    return bundled
