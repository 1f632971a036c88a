"""The life of a run, with the worker's side called directly. Real workers are in tests/ecotriage."""

from datetime import timedelta

import pytest
from celery import current_app
from django.db import OperationalError
from django.urls import reverse
from django.utils import timezone

from assessments.kit.problems import InputError
from assessments.models import Run, RunFinding
from assessments.runs import claims, execution, pulse, queue, recovery
from assessments.runs.claims import Claim, ClaimLost
from assessments.runs.execution import execute
from riskscoring.analysis import PSA
from riskscoring.models import Score
from tests.support.pages import text_of

LONG_AGO = timezone.now() - timedelta(days=1)


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(
        current_app._get_current_object(), "send_task", lambda name, args, **_: messages.append(args[0])
    )
    return messages


def fresh(run):
    return Run.objects.get(pk=run.pk)


def raising(error):
    def action(*_, **__):
        raise error

    return action


def test_a_run_is_published_only_after_its_row_is_committed(scored, sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        run = scored.queue()
        assert sent == []
    assert sent == [run.pk]


def test_a_run_computes_the_inputs_as_they_were_frozen(scored):
    run = scored.queue()
    Score.objects.update(score=2)
    execute(run.pk)
    assert [each.category for each in run.findings.all()] == ["high", "low", "high", "medium"]
    assert PSA.digest(run.inputs()) == run.inputs_hash and "numpy" in fresh(run).versions


def test_a_run_is_out_of_date_only_while_its_inputs_differ(scored):
    url = reverse("run-freshness", args=[scored.run().pk])
    first = Score.objects.filter(pk=Score.objects.filter(score=1).first().pk)
    for score, stale in ((1, False), (2, True), (1, False)):
        first.update(score=score)
        assert ("Out of date" in text_of(scored.viewer.get(url))) == stale


def test_pressing_run_twice_makes_one_run(scored):
    assert scored.queue() == scored.queue()


def test_one_person_cannot_fill_the_queue(scored, monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_WAITING_RUNS", "1")
    scored.queue()
    Score.objects.update(score=2)
    assert "limit of 1" in text_of(scored.analyst.post(scored.url("run-start", "psa"), follow=True))
    assert Run.objects.count() == 1


def test_nothing_to_run_is_said_and_makes_no_run(team):
    assert "nothing to run yet" in text_of(team.analyst.post(team.url("run-start", "psa"), follow=True))
    assert not Run.objects.exists()


def test_a_repeated_message_does_nothing(scored):
    run = scored.run()
    execute(run.pk)
    assert (fresh(run).attempt, fresh(run).finished_at, RunFinding.objects.count()) == (1, run.finished_at, 4)


def test_a_finished_run_cannot_be_saved_or_cancelled(scored):
    run = scored.run()
    with pytest.raises(TypeError, match="never once it has finished"):
        run.save()
    assert not queue.cancel(run, None) and fresh(run).status == "succeeded"


def test_a_superseded_attempt_can_write_nothing(scored, sent):
    run = scored.queue()
    first = Claim.take(Run, run.pk)
    assert Claim.take(Run, run.pk) is None
    Run.objects.update(heartbeat_at=LONG_AGO)
    recovery.sweep()
    second = Claim.take(Run, run.pk)
    with pytest.raises(ClaimLost):
        first.report(0.5, "Late")
    first.fail("fault", "Late")
    assert (fresh(run).status, second.job.attempt, sent) == ("running", 2, [run.pk])


def test_a_heartbeat_keeps_the_sweeper_away(scored):
    claim = Claim.take(Run, scored.queue().pk)
    Run.objects.update(heartbeat_at=LONG_AGO)
    claim.beat()
    recovery.sweep()
    assert fresh(claim.job).status == "running"


def test_a_run_that_keeps_losing_its_worker_fails_with_a_reason(scored, sent):
    run = scored.queue()
    for _ in range(3):
        assert Claim.take(Run, run.pk)
        Run.objects.update(heartbeat_at=LONG_AGO)
        recovery.sweep()
    assert "each of 3 attempts" in text_of(scored.viewer.get(run.get_absolute_url()))
    assert (fresh(run).status, len(sent)) == ("failed", 2)


def test_a_waiting_run_is_republished_ever_more_rarely_and_never_fails(scored, sent):
    run, waits = scored.queue(), []
    for _ in range(8):
        Run.objects.update(publish_at=LONG_AGO)
        recovery.sweep()
        recovery.sweep()
        waits.append(round((fresh(run).publish_at - timezone.now()) / timedelta(seconds=30)))
    assert waits == [1, 2, 4, 8, 16, 30, 30, 30]
    assert (len(sent), fresh(run).status, fresh(run).attempt) == (8, "queued", 0)


def test_the_page_says_when_the_broker_or_the_workers_are_missing(scored, monkeypatch):
    run = scored.queue()
    Run.objects.update(created_at=LONG_AGO)

    def page():
        return text_of(scored.viewer.get(reverse("run-progress", args=[run.pk])))

    assert "No worker has been seen" in page()
    pulse.record_worker("other", ["housekeeping"])
    assert "No worker has been seen" in page()
    pulse.record_worker("worker", ["runs"])
    assert "No worker" not in page()
    monkeypatch.setattr(current_app._get_current_object(), "send_task", raising(OSError("down")))
    assert not queue.publish(run) and "cannot be reached" in page()


def test_progress_is_shown_and_cancelling_stops_the_work(scored, monkeypatch):
    run, seen = scored.queue(), []
    monkeypatch.setattr(claims, "PROGRESS_EVERY_SECONDS", 0)

    def compute(inputs, seed, progress):
        progress(0.5, "Counting fish")
        seen.append(text_of(scored.viewer.get(reverse("run-progress", args=[run.pk]))))
        scored.analyst.post(reverse("run-cancel", args=[run.pk]))
        progress(0.6, "Still counting")
        seen.append("carried on")

    monkeypatch.setattr(PSA, "compute", compute)
    execute(run.pk)
    assert seen == ["Counting fish · 30%"]
    assert (fresh(run).status, fresh(run).message) == ("cancelled", "Cancelled by analyst.")


@pytest.mark.parametrize(
    ("error", "failure", "shown"),
    [(InputError("Too few voles."), "input", "Too few voles."), (KeyError("secret"), "fault", "stopped with KeyError")],
)
def test_a_failure_can_be_read_and_retried(scored, monkeypatch, error, failure, shown):
    run = scored.queue()
    with monkeypatch.context() as patch:
        patch.setattr(PSA, "compute", raising(error))
        execute(run.pk)
    page = text_of(scored.analyst.get(run.get_absolute_url()))
    assert fresh(run).failure == failure and shown in page and "secret" not in page
    scored.analyst.post(reverse("run-retry", args=[run.pk]))
    again = Run.objects.first()
    execute(again.pk)
    assert (fresh(run).status, fresh(again).status, again.inputs_hash) == ("failed", "succeeded", run.inputs_hash)


def test_a_run_past_its_deadline_fails(scored, settings):
    settings.RUN_TIME_LIMIT_SECONDS = -1
    run = scored.queue()
    execute(run.pk)
    assert fresh(run).failure == "time"


def test_losing_the_database_is_not_the_runs_fault(scored, monkeypatch):
    run = scored.queue()
    monkeypatch.setattr(PSA, "compute", raising(OperationalError()))
    monkeypatch.setattr(execution.connection, "close", lambda: None)
    execute(run.pk)
    recovery.release_abandoned(0)
    assert fresh(run).status == "queued"


def test_old_data_cannot_be_tried_again_over_a_newer_result(scored):
    old = scored.queue()
    queue.cancel(old, None)
    Score.objects.update(score=2)
    scored.run()
    assert "Newer data have been run" in text_of(scored.analyst.post(reverse("run-retry", args=[old.pk]), follow=True))
    assert Run.objects.count() == 2
