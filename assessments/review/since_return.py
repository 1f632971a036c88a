"""What a reviewer has not yet seen of a resubmission: the categories, inputs and answers that are new."""

from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import Max

from assessments.kit.phrasing import listed
from assessments.models import Membership, QuestionState, Reassessment, Review, ReviewStep, Run
from assessments.reassessments.concluding import results
from assessments.registry import method_of
from assessments.reports import editions
from assessments.results.comparing import InputChange, Move, input_changes
from assessments.review.threads import Thread, places

# Of each analysis. The page that compares two runs has the rest.
MOST_SUBJECTS, MOST_INPUTS = 40, 25


@dataclass(frozen=True)
class Difference:
    """One analysis whose inputs or categories differ. It may be in only one of the two reassessments."""

    before: Run | None
    after: Run | None
    general: list[InputChange]
    moves: list[Move]

    @property
    def is_cut_short(self) -> bool:
        lists = [self.general, *(move.causes for move in self.moves)]
        return len(self.moves) > MOST_SUBJECTS or any(len(each) > MOST_INPUTS for each in lists)


@dataclass(frozen=True)
class SinceReturn:
    step: ReviewStep
    seen_at: datetime
    differences: list[Difference]
    dealt_with: list[Thread]
    changed_words: str


def last_return(member: Membership, reassessment: Reassessment) -> ReviewStep | None:
    """The member's own, or else anyone's. An approval in between starts afresh."""
    so_far = member.assessment.reassessments.filter(pk__lte=reassessment.pk)
    approved = so_far.filter(review=Review.APPROVED).aggregate(last=Max("id", default=0))["last"]
    returns = ReviewStep.objects.filter(reassessment__in=so_far.filter(pk__gt=approved), outcome=Review.RETURNED)
    returns = returns.select_related("reassessment")
    return returns.filter(user=member.user_id).last() or returns.last()


def since_return(member: Membership, reassessment: Reassessment, found: list[Thread]) -> SinceReturn | None:
    """`found` are the assessment's questions, with their places in this reassessment."""
    step = last_return(member, reassessment) if reassessment.review == Review.SUBMITTED else None
    if step is None:
        return None
    seen_at, earlier = step.seen_at or step.at, results(step.reassessment)
    old = {(run.method_key, run.target): run for run in earlier}
    new = {(run.method_key, run.target): run for run in results(reassessment)}
    differences = [_difference(old.get(key), new.get(key)) for key in new | old]
    then = places([thread.question for thread in found], earlier)
    dealt_with = []
    for thread in found:
        was, now = then.get(thread.question.pk), thread.reported
        has_changed = was is not None and (now is None or now.value != was.value)
        answers = [reply for reply in thread.replies if reply.state == QuestionState.ANSWERED]
        if not thread.is_withdrawn and (has_changed or any(reply.created_at > seen_at for reply in answers)):
            dealt_with.append(thread)
    submission = step.reassessment.steps.filter(outcome=Review.SUBMITTED, pk__lt=step.pk).last() or step
    changed_words = listed(editions.changed_since(reassessment, submission.at), 8)
    return SinceReturn(step, seen_at, [each for each in differences if each], dealt_with, changed_words)


def _difference(before: Run | None, after: Run | None) -> Difference | None:
    if before is None or after is None:
        return Difference(before, after, [], [])
    if before == after:
        return None
    changes = input_changes(before, after)
    old = {finding.subject: finding for finding in before.findings.all()}
    new = {finding.subject: finding for finding in after.findings.all()}
    renamed = method_of(after).renamed(sorted(old.keys() - new.keys()), before, after)
    former = {now: was for was, now in renamed.items() if now not in old}
    moves = []
    for subject, finding in new.items():
        move = Move(old.pop(former.get(subject, subject), None), finding)
        if move.before is None:
            moves.append(move)
        elif subject in former:
            moves.append(replace(move, causes=_across_renaming(move, changes)))
        elif move.changed_category or subject in changes:
            moves.append(move.explained(changes.get(subject, [])))
    moves += [Move(finding, None) for finding in old.values()]
    moves.sort(key=lambda move: not move.changed_category)
    general = changes.get("", [])
    return Difference(before, after, general, moves) if general or moves else None


def _across_renaming(move: Move, changes: dict[str, list[InputChange]]) -> list[InputChange]:
    """By name, all its inputs have gone and come. Pairing them leaves those that really changed."""
    assert move.before and move.after
    gone = Move(move.before, None).explained(changes.get(move.before.subject, [])).causes
    come = move.explained(changes.get(move.after.subject, [])).causes
    old = {(each.record, each.what): each for each in gone}
    paired = [InputChange("", "Name", move.before.name, move.after.name)]
    for each in come:
        earlier = old.pop((each.record, each.what), None)
        paired.append(replace(each, before=earlier.before if earlier else ""))
    return [each for each in (*paired, *old.values()) if each.before != each.after]
