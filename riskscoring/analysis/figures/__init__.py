"""The figures of a PSA report."""

from collections.abc import Callable

from assessments.kit.analysis import Figure
from riskscoring.analysis.figures import rankings, scatter
from riskscoring.analysis.figures.correlations import correlations
from riskscoring.analysis.figures.fisheries import fisheries
from riskscoring.analysis.result import Result
from riskscoring.domain.stocks import Inputs

FIGURES: dict[str, Callable[[Inputs, Result], Figure]] = {
    "psa": scatter.psa,
    "risk-axis": scatter.risk_axis,
    "quality": scatter.quality,
    "measure-next": rankings.measure_next,
    "chances": rankings.chances,
    "cumulative": rankings.cumulative,
    "correlations": correlations,
    "fisheries": fisheries,
}
