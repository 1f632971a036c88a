"""What people ask of jobs: start, try again, cancel."""

import logging
from datetime import timedelta

import msgspec
from celery import current_app
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from assessments.kit.limits import Limit
from assessments.kit.problems import InputError
from assessments.models import ACTIVE, Assessment, Job, Reassessment, Run, RunPart, RunPiece, Status
from assessments.models.content import Blob
from assessments.models.tracking import signature
from assessments.registry import Method, method_of
from assessments.runs.claims import AnyJob
from assessments.runs.kinds import JOBS

logger = logging.getLogger(__name__)

WAITING_RUNS = Limit("ECOTRIAGE_MAX_WAITING_RUNS", 20, "unfinished runs and imports for one person")
LONGEST_REPUBLISH_WAIT = timedelta(minutes=15)


def start(assessment: Assessment, method: Method, target_key: str, user: User | None) -> Run:
    """Queue a run of the inputs as they stand. Raises InputError if they cannot be analysed."""
    return send(create(assessment, method, target_key, user))


def send(job: AnyJob) -> AnyJob:
    transaction.on_commit(lambda: publish_ready(job))
    return job


def create(assessment: Assessment, method: Method, target_key: str, user: User | None, **fields: object) -> Run:
    """As `start`, but with no message: the sweeper sends one unless the caller executes the run first."""
    run, inputs = _frozen(assessment, method, target_key, **fields)
    return _store(run, inputs, user)


def create_or_share(reassessment: Reassessment, method: Method, target_key: str) -> Run:
    """Give a reassessment its run of one target: that of the last reassessment, if a new one would only repeat it."""
    its_own = {"reassessment": reassessment, "requester_name": reassessment.requester_name}
    run, inputs = _frozen(reassessment.assessment, method, target_key, **its_own)
    last = _repeated(run, inputs)
    if last is None:
        return _store(run, inputs, None)
    reassessment.runs.add(last)
    return last


def _repeated(new: Run, inputs: object) -> Run | None:
    """The last reassessment's run, if it has the same inputs, software and cover, and is still the current result."""
    assessment = new.assessment
    runs = assessment.runs.filter(method_key=new.method_key, target=new.target, status__in=(*ACTIVE, Status.SUCCEEDED))
    last = runs.exclude(reassessment=None).first()
    # A result that came in a bundle was not computed here, so it is no stand-in for one that is.
    if last is None or last.is_active or last.origin or last.versions != new.analysis.versions():
        return None
    cover = (new.title, new.exploratory, assessment.name, assessment.description, assessment.illustrative)
    if (last.title, last.exploratory, last.assessment_name, last.description, last.illustrative) != cover:
        return None
    if runs.filter(pk__gte=last.pk).exclude(inputs_hash=new.inputs_hash, seed=new.seed).exists():
        return None
    # The inputs' hash leaves out what cannot change a result, such as their order, but a report may still show that.
    if not last.parts.filter(key="inputs", blob__digest=Blob.digest_of(msgspec.json.encode(inputs))).exists():
        return None
    return last


def _frozen(assessment: Assessment, method: Method, target_key: str, **fields: object) -> tuple[Run, object]:
    """An unsaved run, and its inputs."""
    with assessment.locked():
        target = method.target(assessment, target_key)
        if target is None:
            raise InputError("There is nothing to run yet. Enter or import some data first.")
        freeze = method.freeze_for_report if fields.get("reassessment") else method.freeze
        inputs = freeze(assessment, target_key)
    method.analysis.check(inputs)
    run = Run(assessment=assessment, method_key=method.key, target=target_key, title=target.title, **fields)
    run.exploratory = target.exploratory
    run.inputs_hash, run.seed = method.analysis.digest(inputs), method.analysis.seed(inputs)
    return run, inputs


def retry(old: Run, user: User | None) -> Run:
    """A new run of the same frozen inputs. The old one stays as the record of what happened."""
    later = old.assessment.runs.filter(method_key=old.method_key, target=old.target, pk__gt=old.pk)
    if later.filter(status__in=(*ACTIVE, Status.SUCCEEDED)).exclude(inputs_hash=old.inputs_hash).exists():
        raise InputError("Newer data have been run since, and these would take their place. Run with today’s data.")
    kept = ("assessment", "method_key", "target", "title", "name", "exploratory", "inputs_hash", "seed")
    same = {name: getattr(old, name) for name in kept}
    return send(_store(Run(**same), old.inputs(), user))


def check_room(user: User | None) -> None:
    """One person cannot fill the queue. Call it in the transaction that adds their job."""
    if user:
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
        waiting = sum(model.objects.active().filter(requested_by=user).count() for model in JOBS)
        WAITING_RUNS.check(waiting + 1, advice="Wait for one to finish, or cancel one.")


def _store(run: Run, inputs: object, user: User | None) -> Run:
    assessment = run.assessment
    previous = assessment.runs.succeeded().filter(method_key=run.method_key, target=run.target).first()
    part = RunPart.holding("inputs", inputs, previous)
    run.assessment_name, run.description = assessment.name, assessment.description
    run.illustrative, run.requested_by = assessment.illustrative, user
    run.requester_name = run.requester_name or signature(user)
    with assessment.locked():
        # A double click, or two colleagues at once, make one run.
        same = {"method_key": run.method_key, "target": run.target, "inputs_hash": run.inputs_hash}
        if twin := assessment.runs.active().filter(reassessment=run.reassessment, **same).first():
            return twin
        check_room(user)
        run.save()
        part.run = run
        part.save()
        RunPart.objects.bulk_create(RunPart.keeping(run.analysis.input_contents(inputs), run=run))
        RunPiece.objects.bulk_create(RunPiece(run=run, number=number) for number in range(run.analysis.pieces(inputs)))
    return run


def cancel(job: Job, user: User | None) -> bool:
    """False if it had already finished. A worker notices at its next report of progress."""
    ending = {"status": Status.CANCELLED, "finished_at": timezone.now(), "message": f"Cancelled by {signature(user)}."}
    with transaction.atomic():
        cancelled = bool(type(job).objects.active().filter(pk=job.pk).update(**ending))
        for child in job.children().active():
            cancel(child, user)
    return cancelled


def publish_ready(job: Job | None) -> bool:
    """Publish the job if nothing holds it back, and otherwise the new jobs that it waits for."""
    if job is None:
        return True
    if type(job).ready().filter(pk=job.pk).exists():
        return publish(job)
    # `all` stops at the first failure, so a page waits for a dead broker only once.
    return all(map(publish_ready, job.children().filter(status=Status.QUEUED, publish_count=0).order_by("id")))


def publish(job: Job) -> bool:
    """Tell the workers, in one quick try. If that fails the job stays queued, and the sweeper tries again."""
    waiting = type(job).objects.filter(pk=job.pk, status=Status.QUEUED)
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            current_app.send_task("assessments.execute", [job.pk, job.kind], connection=connection, retry=False)
    except Exception as error:  # each transport has errors of its own, and none may lose the job
        logger.warning("Job %s %s stays queued, since the broker cannot be reached: %s", job.kind, job.pk, error)
        waiting.update(broker_unreachable=True, publish_at=timezone.now())
        return False
    # The message may be lost, or merely wait behind others, so it is repeated ever more rarely.
    wait = min(timedelta(seconds=3 * settings.TICK_SECONDS) * 2 ** min(job.publish_count, 16), LONGEST_REPUBLISH_WAIT)
    waiting.update(broker_unreachable=False, publish_count=job.publish_count + 1, publish_at=timezone.now() + wait)
    return True


def is_out_of_date(run: Run) -> bool:
    method = method_of(run)
    if method.target(run.assessment, run.target) is None:
        return True
    freeze = method.freeze_for_report if run.reassessment_id else method.freeze
    return run.analysis.digest(freeze(run.assessment, run.target)) != run.inputs_hash
