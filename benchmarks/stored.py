"""An assessment with many stocks and many stored runs, and the pages that show it."""

import random

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.urls import reverse

from assessments.kit.tabular.source import Source
from assessments.models import Assessment, Run, RunFinding, RunPart
from assessments.models.tracking import acting
from assessments.reassessments import starting
from assessments.registry import methods
from assessments.runs import queue
from assessments.runs.execution import execute
from benchmarks.tables import wide_scores
from riskscoring.importing import ScoreImporter


def import_scores(assessment: Assessment, user: User, table: str) -> None:
    importer = ScoreImporter()
    with assessment.locked(), acting(user, "Imported scores.csv"):
        importer.plan(assessment, importer.read(assessment, [Source("scores.csv", table.encode())], {})).apply()


def _repeat(run: Run, times: int) -> None:
    """Copies of a finished run, which are quicker to make than runs."""
    columns = {field.attname: getattr(run, field.attname) for field in Run._meta.concrete_fields}
    with transaction.atomic(), connection.cursor() as cursor:
        for _ in range(times):
            copy = Run.objects.create(**columns | {"id": None})
            for model in (RunPart, RunFinding):
                table, fields = model._meta.db_table, model._meta.concrete_fields
                own = [each.column for each in fields if each.name not in ("id", "run")]
                names = ", ".join(map(connection.ops.quote_name, own))
                statement = f"INSERT INTO {table} (run_id, {names}) SELECT %s, {names} FROM {table} WHERE run_id = %s"
                cursor.execute(statement, [copy.pk, run.pk])


def build(user: User, stocks: int, runs: int, attributes: int = 22) -> Assessment:
    """Its last run is a reassessment's, after ten stocks were scored again."""
    with acting(user):
        assessment = Assessment.begin(user, name=f"{stocks:,} stocks").assessment
    import_scores(assessment, user, wide_scores(stocks, attributes, random.Random(1)))
    execute(queue.create(assessment, methods["psa"], "", user).pk)
    _repeat(assessment.runs.get(), runs - 2)
    import_scores(assessment, user, wide_scores(10, attributes, random.Random(2)))
    reassessment = starting.start(assessment, user)
    execute(reassessment.runs.get().pk)
    execute(reassessment.pk, reassessment.kind)
    return assessment


def result_pages(assessment: Assessment) -> dict[str, str]:
    run, reassessment = assessment.runs.latest("id"), assessment.reassessments.get()
    return {
        "A run's result": run.get_absolute_url(),
        **{f"Its tab “{it.title}”": f"{run.get_absolute_url()}?section={it.key}" for it in run.outline().sections[1:]},
        "Its table, sorted and filtered": reverse("run-table", args=[run.pk, "results"]) + "?sort=stock&q=stock",
        "One stock's result": reverse("subject", args=[run.pk, 5]),
        "Its risk over time": reverse("timeline", args=[run.pk, 5]),
        "A reassessment": reassessment.get_absolute_url(),
    }


def other_pages(assessment: Assessment) -> dict[str, str]:
    run, stock = assessment.runs.latest("id"), assessment.stocks.earliest("id")
    names = ("assessment", "runs", "reassessments", "history", "profiles", "first-species", "unreviewed", "members")
    return {
        "home": "/",
        **{name: reverse(name, args=[assessment.pk]) for name in (*names, "psa:stocks", "psa:grid", "psa:fisheries")},
        **{name: reverse(name, args=[run.pk]) for name in ("compare", "run-freshness")},
        "options": reverse("options", args=[assessment.pk, "psa-options"]),
        "report-text": reverse("report-text", args=[assessment.pk]),
        "stock": stock.get_absolute_url(),
        "history-of": reverse("history-of", args=[assessment.pk, "riskscoring.stock", stock.pk]),
        "profile": reverse("profile", args=[assessment.pk]) + "?name=Stock+5",
    }
