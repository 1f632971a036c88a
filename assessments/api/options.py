"""Management options. To compare them, start a run of their method."""

from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema, Status

from assessments.kit.problems import InputError, refuse
from assessments.models import Assessment, Option, Options
from assessments.options import making
from assessments.options.forms import OptionForm
from assessments.options.views import open_option
from assessments.registry import OptionsMethod, methods
from assessments.web.access import member_of

router = Router()


class NewOption(Schema):
    method: str = Field(description="The method that compares it, such as psa-options")
    target: str = Field("", description="What it lies over, as the assessment's `targets` give it. It may be empty.")
    name: str
    description: str = ""
    cost: float | None = None
    reported: bool = Field(False, description="Whether reassessments give it a chapter")
    combines: list[int] = Field([], description="The ids of options whose changes come before its own")
    changes: list[dict[str, Any]] = []


class StoredOption(NewOption):
    id: int


def _comparing() -> dict[str, OptionsMethod]:
    return {key: method for key, method in methods.items() if isinstance(method, OptionsMethod)}


def _stored(assessment: Assessment, method: OptionsMethod, target: str) -> list[StoredOption]:
    options = Options(assessment, method.key, target)
    changes = method.changes(options.rows)
    return [
        StoredOption(
            id=option.pk,
            method=method.key,
            target=target,
            name=option.name,
            description=option.description,
            cost=option.cost,
            reported=option.reported,
            combines=[part.pk for part in options.parts(option)],
            changes=changes.get(option.pk, []),
        )
        for option in options.rows
    ]


@router.get("/assessments/{int:assessment_id}/options", response=list[StoredOption])
def list_options(request: HttpRequest, assessment_id: int) -> list[StoredOption]:
    assessment, found = member_of(request, assessment_id).assessment, []
    for method in _comparing().values():
        for target in method.targets(assessment):
            found += _stored(assessment, method, target.key)
    return found


@router.post("/assessments/{int:assessment_id}/options", response={201: StoredOption})
def create_option(request: HttpRequest, assessment_id: int, body: NewOption) -> Status[StoredOption]:
    assessment = member_of(request, assessment_id, "edit").assessment
    method = _comparing().get(body.method)
    if method is None:
        raise InputError(f"The method must be one of {', '.join(_comparing())}.")
    with assessment.locked():
        if method.baseline.target(assessment, body.target) is None:
            raise InputError(f"There are no data of the method {method.baseline.key} under that target.")
        peers = assessment.options.filter(method_key=method.key, target=body.target)
        form = OptionForm(body.dict(), peers)  # type: ignore[arg-type]
        refuse(f"{name}: {errors[0]}" for name, errors in form.errors.items())
        known: dict[int, Option] = {option.pk: option for option in peers}
        refuse(f"combines: there is no option {pk} over this target." for pk in body.combines if pk not in known)
        parts = [known[pk] for pk in dict.fromkeys(body.combines)]
        option = making.create(assessment, method.key, body.target, parts=parts, **form.cleaned_data)
        method.add_changes(option, body.changes)
    return Status(201, next(each for each in _stored(assessment, method, body.target) if each.id == option.pk))


@router.delete("/assessments/{int:assessment_id}/options/{int:option_id}", response={204: None})
def delete_option(request: HttpRequest, assessment_id: int, option_id: int) -> Status[None]:
    member = member_of(request, assessment_id, "edit")
    with member.assessment.locked():
        making.delete(open_option(member, option_id)[0])
    return Status(204, None)
