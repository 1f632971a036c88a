"""Things in a set of scores that are allowed, but that the analyst should know of."""

from collections.abc import Sequence

from assessments.kit.phrasing import counted, listed
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import Stock


def score_warnings(scheme: Scheme, stocks: Sequence[Stock]) -> list[str]:
    warnings, unexplained = [], []
    for attribute in scheme.attributes:
        cells = [(stock, stock.cells[attribute.name]) for stock in stocks if attribute.name in stock.cells]
        values = [cell.value for _, cell in cells if cell.value is not None]
        if attribute.is_percentage and values and 0 < max(values) <= 1:
            warnings.append(
                f"{attribute.name} is a percentage, but no value is above 1. They were read as percentages; "
                "if they are fractions, multiply them by 100."
            )
        if values and not attribute.measurable:
            warnings.append(f"{attribute.name} has no cut-offs, so its measured values give no score.")
        idle = [
            stock.label
            for stock, cell in cells
            if not attribute.applies(stock.invertebrate) and cell.point_score(attribute) is not None
        ]
        if idle:
            kind = "applies only" if attribute.applies_to == "invertebrates" else "does not apply"
            warnings.append(f"{attribute.name} {kind} to invertebrates, so it is left out for {listed(idle)}.")
        unexplained += [
            f"{attribute.name} of {stock.label}"
            for stock, cell in cells
            if cell.value is not None and not cell.reason and cell.overrides_key(attribute)
        ]
    if unexplained:
        warnings.append(
            f"The key was overridden with no reason given in {counted(len(unexplained), 'score')}: "
            f"{listed(unexplained, 3)}."
        )
    return warnings
