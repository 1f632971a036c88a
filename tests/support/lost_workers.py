"""A worker that is lost at the worst moment, without the cost of real processes."""

from contextlib import suppress

import pytest

from assessments.runs.claims import Claim, ClaimLost
from assessments.runs.kinds import WORK
from assessments.runs.recovery import release_abandoned


class _Killed(BaseException):
    pass


def lose_the_worker(job, ending):
    """It does all its work, and is then "killed" before its last commit, or finds that it was "given up on"."""
    claim = Claim.take(type(job), job.pk)

    def finish(store=lambda: None, **outcome):
        def store_and_die():
            store()
            raise _Killed

        return Claim.finish(claim, store_and_die, **outcome)

    if ending == "killed":
        claim.finish = finish
        with pytest.raises(_Killed):
            WORK[type(job)](claim)
        release_abandoned(0)
    else:
        release_abandoned(0)
        # So that it learns of it only when it comes to finish.
        claim.announce = lambda share, step: None
        with suppress(ClaimLost):
            WORK[type(job)](claim)
    job.refresh_from_db()
    assert job.status == "queued"
