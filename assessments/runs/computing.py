"""The work of a run, and of a piece of one."""

import msgspec

from assessments.models import Run, RunFinding, RunPart, RunPiece, Status
from assessments.models.content import Blob
from assessments.runs.claims import Claim

COMPUTING_SHARE = 0.6


def perform_piece(claim: Claim[RunPiece]) -> None:
    piece = claim.job
    content = piece.run.analysis.piece(piece.run.inputs(), piece.number, claim.report)
    claim.finish(status=Status.SUCCEEDED, progress=1, content=content)


def perform_run(claim: Claim[Run]) -> None:
    run, analysis = claim.job, claim.job.analysis
    inputs, pieces = run.inputs(), list(run.pieces.order_by("number"))
    for piece in pieces:
        if piece.status != Status.SUCCEEDED:
            claim.fail(piece.failure, piece.message)
            return
    analysis.check(inputs)
    if pieces:
        result = analysis.join(inputs, [bytes(piece.content) for piece in pieces])
    else:
        result = analysis.compute(inputs, run.seed, claim.stage(0, COMPUTING_SHARE))
    report = analysis.report(inputs, result, claim.stage(COMPUTING_SHARE, 1))
    contents: dict[str, object] = {"result": result, "outline": report.outline}
    contents |= {f"table:{key}": table for key, table in report.tables.items()}
    contents |= {f"figure:{key}": figure for key, figure in report.figures.items()}
    previous = run.previous()
    parts = [RunPart.holding(key, value, previous, run=run) for key, value in contents.items()]
    for content in set(analysis.result_contents(result)) - set(analysis.input_contents(inputs)):
        parts.append(RunPart(run=run, key=content.part_key, blob=Blob.of(content.read())))
    for part in parts:
        part.keep_content()
    findings = RunFinding.all_of(run, analysis.findings(inputs, result))

    def store() -> None:
        RunPart.objects.bulk_create(parts)
        RunFinding.objects.bulk_create(findings, batch_size=2000)
        run.pieces.update(content=b"")

    summary = {"headline": report.outline.headline, "tallies": msgspec.to_builtins(report.outline.tallies)}
    claim.finish(store, status=Status.SUCCEEDED, progress=1, versions=analysis.versions(), **summary)
