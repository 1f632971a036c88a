"""PSA's part of the demo. The scores in these files are invented, and stand for no real stock."""

from collections.abc import Iterator
from importlib.resources import files

from assessments.kit.tabular.source import Source
from assessments.models import Assessment
from assessments.models.tracking import acting
from riskscoring.importing import ScoreImporter


def load(assessment: Assessment) -> Iterator[str]:
    importer = ScoreImporter()
    for name in ("illustrative-scores.csv", "illustrative-revisions.csv"):
        source = Source(name, (files(__package__) / name).read_bytes())
        with acting(None, f"Imported {name}"):
            importer.plan(assessment, importer.read(assessment, [source], {})).apply()
        yield ""
