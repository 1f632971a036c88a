"""A large import's step, on a worker."""

import msgspec
from django.db import transaction
from django.http import QueryDict

from assessments.imports.steps import Outcome, take_step
from assessments.kit.problems import InputError
from assessments.models import ImportStep, Status, Upload
from assessments.runs import queue
from assessments.runs.claims import Claim, ClaimLost


def perform(claim: Claim[ImportStep]) -> None:
    step = claim.job
    upload = step.upload
    member = upload.assessment.memberships.filter(user=upload.user).first()
    if member is None or not member.can_edit:
        raise InputError("You may no longer change this assessment, so nothing was imported.")

    def finish(outcome: Outcome) -> None:
        # Inside the import's own transaction, so that it is saved and marked as done together, or neither.
        if not claim.finish(status=Status.SUCCEEDED, outcome=msgspec.json.encode(outcome)):
            raise ClaimLost

    outcome = take_step(upload, QueryDict(step.query), step.fingerprint, claim.announce, on_saving=finish)
    if outcome.done is None:
        finish(outcome)


def start_import_step(upload: Upload, query: str, fingerprint: str) -> ImportStep:
    with transaction.atomic():
        if twin := upload.steps.active().filter(query=query, fingerprint=fingerprint).first():
            return twin
        queue.check_room(upload.user)
        return queue.send(upload.steps.create(query=query, fingerprint=fingerprint, requested_by=upload.user))
