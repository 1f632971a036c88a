"""The plug into `assessments`: each kind of scenario is a method, and each stored scenario one of its targets."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet
from django.urls import reverse
from msgspec import Struct

from assessments.models import Assessment
from assessments.registry import Link, Method, Target
from simulations.demo import load
from simulations.domain.fox import CALIBRATION
from simulations.forms import ScenarioForm
from simulations.forms.experiments import ExperimentsForm
from simulations.forms.fox import PlanForm, PredatorForm, SeriesForm
from simulations.forms.threats import PopulationForm, SurveyForm
from simulations.models import Scenario

TABS = {"cycles": "Prey cycles", "threats": "Threats"}


@dataclass
class ScenarioMethod(Method):
    form: type[ScenarioForm]
    page: str
    question: str
    noun: str
    start_template: str = ""

    def __post_init__(self) -> None:
        self.analysis, self.model = self.form.analysis, self.form.record
        self.target_model = self.model
        self.help_page = "methods/fox" if self.page == "cycles" else "methods/threats"
        self.notice = CALIBRATION if self.page == "cycles" else ""

    def rows(self, assessment: Assessment) -> QuerySet[Scenario]:
        return self.model._default_manager.filter(assessment=assessment)

    def tab(self, assessment: Assessment) -> Link:
        return Link(TABS[self.page], reverse(f"simulations:{self.page}", args=[assessment.pk]))

    def is_used(self, assessment: Assessment) -> bool:
        return self.rows(assessment).exists()

    def targets(self, assessment: Assessment) -> list[Target]:
        return [
            Target(str(row.pk), row.name, row.get_absolute_url(), "Its inputs", row.is_exploratory)
            for row in self.rows(assessment)
        ]

    def freeze(self, assessment: Assessment, target: str) -> Struct:
        return self.rows(assessment).get(pk=target).frozen()

    def demo(self, assessment: Assessment) -> Iterator[str]:
        yield str(load(self.form, assessment).pk)


KINDS = {
    method.model.kind: method
    for method in (
        ScenarioMethod(
            PredatorForm,
            "cycles",
            "When in a prey cycle should we act?",
            "predator",
            "simulations/parts/start_cycles.html",
        ),
        ScenarioMethod(SeriesForm, "cycles", "What should we do next year?", "prey series"),
        ScenarioMethod(PlanForm, "cycles", "How far would a plan lower the risk?", "management plan"),
        ScenarioMethod(
            PopulationForm,
            "threats",
            "Which threat is best to cut?",
            "population",
            "simulations/parts/start_threats.html",
        ),
        ScenarioMethod(ExperimentsForm, "threats", "Did the damages in experiments add up?", "table of experiments"),
        ScenarioMethod(SurveyForm, "threats", "How do two threats add up in general?", "study of the four cases"),
    )
}
