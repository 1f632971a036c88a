"""A PSA's inputs as a flat list, for telling two runs apart."""

from collections.abc import Iterator

from assessments.kit.analysis import Fact
from assessments.kit.phrasing import brief, exact
from assessments.kit.references import reference_facts
from riskscoring.analysis import experts
from riskscoring.domain.animals import GROUPS
from riskscoring.domain.stocks import Inputs


def facts(inputs: Inputs) -> Iterator[Fact]:
    scheme = inputs.scheme
    settings = [
        ("Scheme", scheme.name),
        ("Productivity 3 means", scheme.productivity_3_means),
        *scheme.settings.described(),
    ]
    for label, text in settings:
        yield Fact("", "PSA settings", label, text)
    for each in scheme.attributes:
        key = "; ".join(f"{score}: {meaning}" for score, meaning in each.key)
        yield Fact(
            "", each.name, "Attribute", f"{each.axis}, weight {exact(each.weight)}, for {each.applies_to}; {key}"
        )
    for fishery in inputs.fisheries:
        yield Fact("", fishery.name, "Fishery", f"weight {exact(fishery.weight)}, {fishery.baseline}")
    for pair in inputs.correlations:
        yield Fact("", f"{pair.first} with {pair.second}", "Correlation", exact(pair.value))
    yield from experts.facts(inputs)
    attributes = {each.name: each for each in scheme.attributes}
    for stock in inputs.stocks:
        key, label = stock.key, stock.label
        species = f"{stock.species}, an invertebrate" if stock.invertebrate else stock.species
        yield Fact(key, label, "Stock", species)
        if stock.animal:
            yield Fact(key, label, "Animal", GROUPS[stock.animal].title)
        if stock.population:
            yield Fact(key, label, "Population", stock.population)
        for name, cell in stock.cells.items():
            score = cell.point_score(attributes[name])
            in_brief = "" if score is None else brief(score)
            yield Fact(key, f"{label}: {name}", "", cell.described(attributes[name]), in_brief)
        for name, evidence in stock.evidence.items():
            yield Fact(key, f"{label}: {name}", "Evidence", evidence.described)
    cited = (each for stock in inputs.stocks for evidence in stock.evidence.values() for each in evidence.citations)
    yield from reference_facts(cited)
