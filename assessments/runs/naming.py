from django.core.exceptions import ValidationError

from assessments.kit.problems import InputError
from assessments.models import Run
from assessments.web.fields import NameField


def checked(name: str) -> str:
    try:
        return str(NameField(required=False).clean(name))
    except ValidationError as error:
        raise InputError(f"name: {error.messages[0]}") from None


def rename(run: Run, name: str) -> None:
    """A blank takes its name away."""
    run.name = checked(name)
    Run.objects.filter(pk=run.pk).update(name=run.name)
