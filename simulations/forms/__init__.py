"""What the forms of all scenarios share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import forms

from assessments.kit.analysis import Analysis
from assessments.kit.problems import InputError
from assessments.models import Assessment, Species
from assessments.models.tracking import save_changes
from assessments.web.edit_conflicts import UniqueNameForm
from assessments.web.fields import NameField, NumberField, suggested
from simulations.domain.quantities import Quantity
from simulations.models import Scenario


class QuantityField(NumberField):
    def __init__(self, quantity: Quantity, **options: Any) -> None:
        words: dict[str, Any] = {"label": quantity.label, "help_text": quantity.help}
        super().__init__("value", quantity.low, quantity.high, **words | options)
        self.quantity = quantity

    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        if number is not None and (problem := self.quantity.problem(number)):
            raise forms.ValidationError(problem)
        return int(number) if number is not None and self.quantity.whole else number


def species_field() -> NameField:
    return NameField(widget=suggested("species"), help_text="From the catalogue; a new name is added to it.")


def catalogue_species(name: str) -> Species:
    [species] = Species.ensure([name]).values()
    return species


@dataclass(frozen=True)
class Part:
    """A titled part of a form, with rows of fields."""

    title: str
    rows: list[list[forms.BoundField]]
    hint: str = ""
    folded: bool = False


class ScenarioForm(UniqueNameForm):
    """It accepts only what its analysis can run."""

    analysis: Analysis
    record: Any
    quantities: tuple[Quantity, ...] = ()

    name = NameField()

    def __init__(self, data: Any, assessment: Assessment, row: Any = None, like: Any = None) -> None:
        """`like` is a scenario to start a new one from."""
        self.assessment = assessment
        peers = self.record.objects.filter(assessment=assessment)
        super().__init__(data, peers=peers, row=row, initial=self.stored(row) if row else {})
        self.fields |= {each.name: QuantityField(each) for each in self.quantities}
        self.add_fields()
        start = self.defaults() | (self.stored(like) | {"name": f"{like.name[:190]}, copy"} if like else {})
        for name, value in start.items():
            if name in self.fields and not row:
                self.fields[name].initial = value

    def add_fields(self) -> None:
        """Those that depend on the assessment or on a limit."""

    def defaults(self) -> dict[str, Any]:
        return {}

    def stored(self, row: Any) -> dict[str, Any]:
        names = {*self.base_fields, *(each.name for each in self.quantities)} - {"seen"}
        return {name: getattr(row, name) for name in names if name in vars(row)}

    def frozen(self, data: dict[str, Any]) -> Any:
        raise NotImplementedError

    def parts(self) -> list[Part]:
        raise NotImplementedError

    def row_of(self, *names: str | Iterable[Quantity]) -> list[forms.BoundField]:
        flat = [name for each in names for name in ([each] if isinstance(each, str) else [it.name for it in each])]
        return [self[name] for name in flat]

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            try:
                self.analysis.check(self.frozen(self.cleaned_data))
            except InputError as error:
                for problem in error.problems:
                    self.add_error(None, problem.message)
        return super().clean()

    def columns(self) -> dict[str, Any]:
        own = {field.name for field in self.record._meta.fields}
        return {name: value for name, value in self.cleaned_data.items() if name in own}

    def save(self, row: Scenario) -> None:
        save_changes(row, self.columns())
