"""Messages that were waiting in the broker during an upgrade still run."""

import pytest

from assessments.models import ImportStep, Pulse, Run, RunPiece
from ecotriage.celery import app


@pytest.fixture
def deliver():
    app.loader.import_default_modules()  # as a worker does

    def deliver(name, *arguments):
        app.tasks[name].apply(arguments, throw=True)

    return deliver


def test_a_run_and_its_reassessment(scored, deliver):
    scored.analyst.post(scored.url("reassessment-start"))
    run = Run.objects.get()
    deliver("assessments.execute", run.pk, "run")
    deliver("assessments.execute", run.reassessment_id, "reassessment")
    assert Run.objects.get().reassessment.headline == "1 of 3 species is at high risk."


def test_a_piece_of_a_run(team, deliver):
    predator = team.add_scenarios()["predator"]
    predator.years, predator.replicates = 300, 40
    predator.save()
    piece = team.queue("fox", str(predator.pk)).pieces.first()
    deliver("assessments.execute", piece.pk, "piece")
    assert RunPiece.objects.succeeded().get() == piece


def test_a_step_of_an_import(team, deliver):
    team.preview("stock,r,Schooling\nCusk,1,3\n")
    step = team.assessment.uploads.get().steps.create()
    deliver("assessments.execute", step.pk, "import")
    assert ImportStep.objects.succeeded().get() == step


def test_housekeeping(db, deliver):
    deliver("assessments.tick")
    assert Pulse.beats_on(Pulse.TICK) and "ecotriage.prune_broker" in app.tasks
