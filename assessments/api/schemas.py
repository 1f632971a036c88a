from datetime import datetime
from typing import Annotated

from django.conf import settings
from ninja import Field, Schema
from pydantic import BeforeValidator

from assessments.kit.names import MAX_NAME_LENGTH, tidy_name


def _tidied(value: object) -> object:
    return tidy_name(value) if isinstance(value, str) else value


# It is measured as it will be stored, since normalisation can lengthen it.
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH), BeforeValidator(_tidied)]


class NewAssessment(Schema):
    name: Name
    description: str = Field("", max_length=2000)
    illustrative: bool = False


class Assessment(Schema):
    id: int
    name: str
    description: str
    illustrative: bool
    archived: bool
    role: str


class Target(Schema):
    """Something that can be run."""

    method: str
    target: str
    title: str
    exploratory: bool = False


class AssessmentDetail(Assessment):
    targets: list[Target]


class NewRun(Schema):
    method: str = settings.DEFAULT_METHOD
    target: str = Field("", description="As the assessment's `targets` give it. It may be empty.")
    name: str = ""


class RunName(Schema):
    name: str


class Job(Schema):
    id: int
    assessment_id: int
    status: str = Field(description="queued, running, succeeded, failed or cancelled")
    progress: float
    step: str
    message: str = Field(description="Why it failed or was cancelled")
    headline: str
    created_at: datetime
    finished_at: datetime | None


class Run(Job):
    method: str = Field(alias="method_key")
    target: str
    title: str
    name: str = ""
    exploratory: bool = False
    reassessment_id: int | None
    inputs_hash: str
    seed: int
    versions: dict[str, str]


class Reassessment(Job):
    review: str = Field(description="draft, submitted, returned, approved, or elsewhere if approved in a bundle")
    published: bool = Field(False, alias="is_published", description="Whether it can be read without signing in")
    left_out: list[str]
    runs: list[Run]


class Finding(Schema):
    name: str
    species: str
    category: str
    value: float | None
    rank: int | None
    summary: str


class Results(Schema):
    headline: str
    warnings: list[str]
    tables: list[str]
    findings: list[Finding]


class Table(Schema):
    title: str
    rows: list[dict[str, object]]


class Imported(Schema):
    saved: bool
    headline: str
    notes: list[str]
    warnings: list[str]
    layout: dict[str, object] = {}
