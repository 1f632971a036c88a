"""What PSA adds to the report of a whole assessment: the manager's chart, how sure it is, and a page per stock."""

from msgspec.structs import replace

from assessments.kit.analysis import Figure, ReportParts, SubjectPages, Table
from assessments.kit.phrasing import are, counted, listed
from riskscoring.analysis import experts, headline, terms
from riskscoring.analysis.result import Result
from riskscoring.domain.stocks import Inputs


class PsaParts(ReportParts):
    main_sections = ("close-calls", "cumulative")
    for_the_analyst = (
        "Score more attributes if you can.",
        "If some are not, as in two oceans, give them populations and run again.",
    )

    def __init__(self, inputs: Inputs, result: Result) -> None:
        self.inputs, self.result = inputs.without_idle_keys(), result
        self.scored = [risk for risk in result.stocks if risk.vp is not None]

    def summary_figure(self) -> Figure | None:
        from riskscoring.analysis.figures.overview import overview

        return overview(self.inputs, self.result) if self.scored else None

    def in_brief(self) -> list[str]:
        if len(self.scored) < 2:
            return []
        high = sum(risk.category == "high" for risk in self.scored)
        finding = (
            "Productivity-susceptibility analysis (PSA) ranks each stock, which is a species in one fishery, by how "
            f"slowly it recovers and how exposed it is to fishing. Of {counted(len(self.scored), 'scored stock')}, "
            f"{f'{high:,}' if high else 'none'} {are(high or 1)} high risk."
        )
        first = headline.leaders(self.inputs, self.result)
        return [f"{finding} Most at risk: {listed(first)}." if first else finding]

    def certainty(self) -> list[str]:
        if not self.scored:
            return []
        of_experts = experts.section(self.inputs, self.result)
        sentences = [
            "PSA shows where to look first, and does not estimate stock status or a safe catch.",
            *headline.how_firm(self.inputs, self.result),
            self._quality(),
            of_experts.paragraphs[0] if of_experts else "",
            headline.against_the_standard(self.inputs, self.result),
        ]
        return [sentence for sentence in sentences if sentence]

    def _quality(self) -> str:
        if not any(risk.data_quality for risk in self.scored):
            return "The quality of the data behind the scores was not rated."
        high = [risk for risk in self.scored if risk.category == "high"]
        sentences = []
        if poor := sum(map(terms.has_poor_data, high)):
            sentences.append(f"The data are poor for {poor:,} of {counted(len(high), 'high-risk stock')}.")
        elif any(risk.data_quality for risk in high):
            sentences.append("No high-risk stock is marked as resting on poor data.")
        if unrated := sum(not risk.data_quality for risk in high):
            sentences.append(f"The quality of the data was not rated for {counted(unrated, 'high-risk stock')}.")
        return " ".join(sentences)

    def subject_pages(self, most: int) -> SubjectPages:
        from riskscoring.analysis.stock_pages import stock_pages

        return stock_pages(self.inputs, self.result, most)

    def publishable(self, table: Table) -> Table:
        """What each expert answered is not printed, with names or without."""
        if table.key != "disagreements":
            return table
        return replace(table, columns=[replace(it, label="") if it.key == "scores" else it for it in table.columns])
