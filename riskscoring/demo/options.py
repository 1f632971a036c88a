"""Two invented management options for the demo's stocks."""

from collections.abc import Iterator
from importlib.resources import files

from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source
from assessments.models import Assessment
from riskscoring.analysis import PSA
from riskscoring.options.importing import OptionImporter
from riskscoring.options.storage import record_of

NAME = "illustrative-options.csv"


def load(assessment: Assessment) -> Iterator[str]:
    importer, source = OptionImporter(), Source(NAME, (files(__package__) / NAME).read_bytes())
    try:
        PSA.check(record_of(assessment))
        plan = importer.plan(assessment, importer.read(assessment, [source], {}))
    except InputError:
        return  # a demo that was loaded before an upgrade may have been changed since
    plan.apply()
    yield ""
