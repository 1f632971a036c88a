"""PSA's management options as `assessments` sees them."""

from collections.abc import Iterator, Mapping, Sequence

import msgspec
from django.http import HttpRequest
from msgspec.structs import replace

from assessments.kit.names import tidy_text
from assessments.kit.problems import refuse
from assessments.models import Assessment, Membership, Option, Options
from assessments.registry import Method, OptionsMethod, Target
from riskscoring.analysis.options import PSA_OPTIONS
from riskscoring.demo import options as demo_options
from riskscoring.domain.options import Change, OptionInputs
from riskscoring.forms.options import unmeasurable
from riskscoring.options import storage
from riskscoring.views import levers
from riskscoring.views import options as option_views


class PsaOptionsMethod(OptionsMethod):
    analysis = PSA_OPTIONS
    question = "What would help the stocks?"
    help_page = "options"
    changes_template = "riskscoring/options/changes.html"
    ideas_template = "riskscoring/options/ideas.html"
    importer_key = storage.METHOD_KEY
    invitation = "Try a measure, such as a closure or other gear, by saying which scores it would change."

    def __init__(self, baseline: Method) -> None:
        self.baseline = baseline

    def freeze_options(
        self, assessment: Assessment, target: str, options: Options, compared: Sequence[Option]
    ) -> OptionInputs:
        return OptionInputs(
            record=storage.record_of(assessment),
            options=storage.measures(options, compared),
            beyond_reach=storage.beyond_reach(assessment),
        )

    def changes(self, options: Sequence[Option]) -> dict[int, list[dict[str, object]]]:
        return {pk: msgspec.to_builtins(list(own.values())) for pk, own in storage.stored_changes(options).items()}

    def add_changes(self, option: Option, changes: Sequence[Mapping[str, object]]) -> None:
        known, checked, problems = storage.known_in(option.assessment), [], []
        for number, given in enumerate(changes):
            try:
                change = msgspec.convert(given, Change)
            except msgspec.ValidationError as error:
                problems.append(f"changes[{number}]: {error}")
                continue
            own = [*change.problems(), *known.problems(change).values()]
            attribute = known.headings.attribute(change.attribute)
            if attribute and change.factor is not None and not attribute.measurable:
                own.append(unmeasurable(attribute))
            problems += [f"changes[{number}]: {problem}" for problem in own]
            checked.append(replace(known.spelt(change), reason=tidy_text(change.reason)))
        refuse(problems)
        storage.add_changes(option, checked)

    def changes_context(self, request: HttpRequest, member: Membership, option: Option) -> dict[str, object]:
        return option_views.changes_context(request, member, option)

    def ideas_context(self, request: HttpRequest, member: Membership, target: Target) -> dict[str, object]:
        return levers.ideas_context(member.assessment)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return demo_options.load(assessment)
