"""Making and deleting options, for the pages, the API and each method's own shortcuts. Hold the assessment's lock."""

from collections.abc import Sequence

from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.kit.options import OPTIONS
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.models import Assessment, Option


def create(
    assessment: Assessment, method_key: str, target: str, name: str, parts: Sequence[Option] = (), **details: object
) -> Option:
    peers = assessment.options.filter(method_key=method_key, target=target)
    OPTIONS.check(peers.count() + 1, advice="Delete one that you no longer need.")
    if peers.filter(key=name_key(name)).exists():
        raise InputError(f"There is already an option named “{name}”. Choose another name.")
    option = assessment.options.create(method_key=method_key, target=target, name=name, **details)
    for part in parts:
        option.parts.create(part=part)
    return option


def free_name(assessment: Assessment, method_key: str, target: str, wanted: str) -> str:
    """For an option that is made in one click: this name, with a number if it is taken."""
    taken = set(assessment.options.filter(method_key=method_key, target=target).values_list("key", flat=True))
    stem = tidy_name(tidy_name(wanted)[: MAX_NAME_LENGTH - 6])
    name, number = stem, 1
    while name_key(name) in taken:
        number += 1
        name = f"{stem} ({number})"
    return name


def delete(option: Option) -> None:
    wholes = [f"“{name}”" for name in option.part_of.values_list("option__name", flat=True)]
    if wholes:
        raise InputError(f"“{option.name}” is part of {listed(wholes)}. Delete the combination first.")
    option.delete()
