"""Management options over one web, compared with the web as it is."""

from collections.abc import Iterator

from msgspec.structs import replace

from assessments.kit.analysis import Analysis, Fact, Figure, Finding, Outline, Progress, Table, no_progress
from assessments.kit.options import OPTIONS
from assessments.kit.phrasing import exact
from assessments.kit.problems import InputError
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.options import outcomes, tables, words
from foodwebs.analysis.options.outcomes import Outcomes
from foodwebs.analysis.options.plan import Plan


class WebOptions(Analysis[Plan, Outcomes]):
    key = "foodweb-options"
    title = "Food-web options"
    version = "1"
    inputs_type = Plan
    result_type = Outcomes
    libraries = ("numpy",)

    def check(self, inputs: Plan) -> None:
        FOODWEB.check(inputs.web)
        OPTIONS.check(len(inputs.options))
        if not inputs.web.exposures:
            raise InputError(f"No stressor counts on the web “{inputs.web.name}”, so there is none to take away.")
        if not any(option.changes for option in inputs.options):
            raise InputError("No option takes a stressor away yet. Open one, and say what it changes.")

    def canonical(self, inputs: Plan) -> Plan:
        return replace(inputs, web=FOODWEB.canonical(inputs.web))

    def compute(self, inputs: Plan, seed: int, progress: Progress = no_progress) -> Outcomes:
        return outcomes.compute(inputs, seed, progress)

    def outline(self, inputs: Plan, result: Outcomes) -> Outline:
        return words.outline_of(self.title, inputs, result)

    def table(self, key: str, inputs: Plan, result: Outcomes) -> Table:
        return tables.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Plan, result: Outcomes) -> Figure:
        from foodwebs.analysis.options.figures import figure

        return figure(key, inputs, result)

    def facts(self, inputs: Plan) -> Iterator[Fact]:
        yield from FOODWEB.facts(inputs.web)
        for option in inputs.options:
            yield Fact("", option.name, "Option", "present")
            yield Fact("", option.name, "Cost", exact(option.described.cost))
            yield Fact("", option.name, "Description", option.described.description)
            scopes: dict[str, list[str]] = {}
            for change in option.changes:
                whom = "every species" if change.species is None else ", ".join(change.species)
                scopes.setdefault(change.stressor, []).append(f"{whom} ({change.reason})")
            for stressor, each in scopes.items():
                yield Fact("", f"{option.name}: {stressor}", "Taken away from", "; ".join(each))

    def findings(self, inputs: Plan, result: Outcomes) -> list[Finding]:
        """None, so that no option reaches a species' profile or a ranking."""
        return []


WEB_OPTIONS = WebOptions()
