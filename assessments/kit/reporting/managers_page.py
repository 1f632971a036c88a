"""The one page for a manager. Word cannot shrink a page to fit, so what goes on it is chosen to fit."""

from dataclasses import dataclass

from assessments.kit.analysis import Tally
from assessments.kit.phrasing import counted
from assessments.kit.reporting.document import (
    Block,
    Caution,
    Heading,
    Listing,
    Paragraph,
    Picture,
    Span,
    Tallies,
    bullets,
    clipped,
    plain,
)
from assessments.kit.reporting.heights import height
from assessments.kit.reporting.house_style import HouseStyle
from assessments.kit.reporting.words import Prose

TALLEST_CHART = 340
# Left free, since heights are only estimates.
_SPARE = 35
_LONGEST_POINT = 480
# The recommendations give way only when they take more than this.
_KEPT_FOR_RECOMMENDATIONS = 170


@dataclass
class ManagersPage:
    """Each list has its weightiest point first. What does not fit is in the sections that `where_…` number."""

    headline: str
    tallies: list[Tally]
    warnings: list[str]
    findings: list[str]
    other_analyses: list[str]
    chart: Picture | None
    changes: list[str]
    certainty: list[str]
    recommendations: Prose
    recommendations_caution: list[str]
    where_findings: str
    where_recommendations: str

    def blocks(self, style: HouseStyle) -> list[Block]:
        is_cut = False
        warnings = [clipped(each, 200) for each in self.warnings[:2]]
        if more := len(self.warnings) - len(warnings):
            warnings.append(f"Section {self.where_findings} has {more:,} more of these.")
        findings, changes, certainty = (
            [clipped(point, _LONGEST_POINT) for point in points]
            for points in (self.findings, self.changes, self.certainty)
        )
        others, recommendations = self.other_analyses, list(self.recommendations)
        while True:
            blocks: list[Block] = [Heading(1, "Summary"), plain(clipped(self.headline, _LONGEST_POINT), "lead")]
            blocks += [Tallies(self.tallies)] if self.tallies else []
            blocks += [Caution(warnings)] if warnings else []
            blocks += [plain(each) for each in findings]
            blocks += [self.chart] if self.chart else []
            blocks += self._other_analyses(others)
            blocks += _part("What changed", changes) + _part("How sure we are", certainty)
            blocks += self._recommendations(recommendations, is_cut)
            if height(blocks, style) <= style.text_height - _SPARE:
                return blocks
            longest = max((findings, changes, certainty), key=lambda points: sum(map(len, points[1:])))
            if others:
                others = others[:-1]
            elif height(recommendations, style) > _KEPT_FOR_RECOMMENDATIONS:
                recommendations, is_cut = _without_the_end(recommendations), True
            elif len(longest) > 1:
                longest.pop()
            elif recommendations:
                recommendations, is_cut = _without_the_end(recommendations), True
            else:
                return blocks

    def _other_analyses(self, shown: list[str]) -> list[Block]:
        rest = len(self.other_analyses) - len(shown)
        pointer = (
            f"Section {self.where_findings} has the findings of {counted(rest, 'more analysis', 'more analyses')}."
        )
        if not shown:
            return [plain(pointer)] if rest else []
        return [Heading(2, "Other analyses"), bullets([*shown, pointer] if rest else shown)]

    def _recommendations(self, shown: Prose, is_cut: bool) -> list[Block]:
        if not self.recommendations:
            return []
        blocks: list[Block] = [Heading(2, "Recommendations")]
        if self.recommendations_caution:
            blocks.append(Caution(self.recommendations_caution))
        blocks += [plain(each.text, "label") if isinstance(each, Heading) else each for each in shown]
        if is_cut:
            pointer = "They continue in" if shown else "They are in"
            blocks.append(Paragraph([Span(f"{pointer} section {self.where_recommendations}.", italic=True)]))
        return blocks


def _part(title: str, points: list[str]) -> list[Block]:
    if not points:
        return []
    return [Heading(2, title), bullets(points) if len(points) > 1 else plain(points[0])]


def _without_the_end(blocks: Prose) -> Prose:
    """Whole items and paragraphs go, since half a recommendation could say the opposite of the whole."""
    *kept, last = blocks
    if isinstance(last, Listing) and len(last.items) > 1:
        return [*kept, Listing(last.items[:-1], last.start)]
    while kept and isinstance(kept[-1], Heading):
        kept.pop()
    return kept
