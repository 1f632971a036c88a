"""What a run of a study keeps. Without a web, the direct score is the additive one and the indirect score is 0."""

from msgspec import Struct

from assessments.kit.content import Content


class Scores(Struct, frozen=True):
    additive: float
    direct: float
    indirect: float

    @property
    def net(self) -> float:
        return self.direct + self.indirect


class Worst(Struct, frozen=True):
    """The zone where a species' mean is highest, and the stressor that gives the largest `share` of it there."""

    zone: int
    mean: float
    stressor: int
    share: float


class OfSpecies(Struct, frozen=True, kw_only=True):
    """Means over its cells. `in_triads` is the share of its range where it is in a triad."""

    cells: int
    area: float
    mean: Scores
    by_stressor: list[Scores]
    in_triads: float
    worst: Worst | None = None
    rank_range: tuple[int, int] | None = None

    @property
    def main_stressor(self) -> int | None:
        nets = [round(each.net, 12) for each in self.by_stressor]
        return nets.index(max(nets)) if any(nets) else None


class OfStressor(Struct, frozen=True, kw_only=True):
    """Means over the whole area, of the sum over species. `reach` is the share of the area where it is above 0."""

    mean: Scores
    reach: float
    largest: float
    rank_range: tuple[int, int] | None = None


class OfRegion(Struct, frozen=True, kw_only=True):
    """Of its cells' net scores. `hot` is the share of it that is in the top quarter of the whole area."""

    cells: int
    area: float
    additive: float | None = None
    mean: float | None = None
    lowest: float | None = None
    highest: float | None = None
    deviation: float | None = None
    hot: float | None = None
    firm: float | None = None


class Result(Struct, frozen=True, kw_only=True):
    """The three scores, `firmness` and `effects`, which has each stressor's part of the net score, are by cell.

    `flows` is receivers × givers × stressors, as means over the receiver's cells. `in_zones` is the additive and the
    net sums by zone, species and stressor, and `ranges_in_zones` the cells and the area by zone and species.
    """

    species: list[OfSpecies]
    stressors: list[OfStressor]
    whole: OfRegion
    zones: list[OfRegion]
    # Where in the study area most of the highest scores lie, such as "north-east".
    quarter: str
    additive: Content
    direct: Content
    indirect: Content
    effects: list[Content]
    flows: Content
    in_zones: Content
    ranges_in_zones: Content
    firmness: Content | None = None

    def contents(self) -> list[Content]:
        by_cell = [self.additive, self.direct, self.indirect, *self.effects]
        return [*by_cell, self.flows, self.in_zones, self.ranges_in_zones, *filter(None, [self.firmness])]


class Outcome(Struct, frozen=True, kw_only=True):
    """What an option changes in the net score: in each mean that the baseline has, and by cell in `difference`."""

    mean: float
    species: list[float]
    stressors: list[float]
    zones: list[float]
    cells_lower: int
    cells_higher: int
    difference: Content


class Comparison(Struct, frozen=True):
    baseline: Result
    outcomes: list[Outcome]
