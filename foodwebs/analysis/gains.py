"""What taking stressors away gains for a whole web, and the stressors ranked by it."""

from collections.abc import Sequence

from msgspec import Struct

from assessments.kit.analysis import Column, Table, Value, ranks
from assessments.kit.phrasing import listed, percent
from foodwebs.analysis.result import Result

SUMMED_LOSS = (
    "the sum of all species' mean sensitivities that are below 0, whether or not their sign is clear. "
    "One species' gain does not make up for another's loss."
)
POOLING = (
    "Stressors that press the same process of the same species are pooled, so removing one may gain nothing while "
    "another still acts. How severe a stressor is does not count."
)
COLUMNS = [
    Column(
        "share_avoided",
        "Summed loss avoided",
        "percent",
        meaning=f"below 0, it grows. The summed loss is {SUMMED_LOSS}",
    ),
    Column("species_better", "Score rises", "number", 0, "the number of species whose mean score rises."),
    Column("species_worse", "Score falls", "number", 0, "often the prey or rivals of a species that recovers."),
    Column("loss_avoided", kind="number"),
]


class Gain(Struct, frozen=True):
    """`avoided` is the fall in the summed loss, and `share` that over the record's, if it has any.

    `better` and `worse` count the species whose score rises and falls.
    """

    avoided: float
    share: float | None
    better: int
    worse: int

    @property
    def cells(self) -> list[Value]:
        """Under COLUMNS."""
        return [self.share, self.better, self.worse, self.avoided]

    @property
    def effect(self) -> str:
        """
        >>> Gain(1, 0.25, 3, 0).effect, Gain(-1, -0.25, 0, 3).effect
        ('cuts the summed loss by 25%', 'raises the summed loss by 25%')
        """
        if not self.avoided:
            return "leaves the summed loss as it is"
        if self.share is None:
            return "brings a loss where there was none"
        return f"{'cuts' if self.avoided > 0 else 'raises'} the summed loss by {percent(abs(self.share))}"


class Ranked(Struct, frozen=True):
    """A stressor or a group of them, taken away from every species."""

    name: str
    is_group: bool
    gain: Gain

    @property
    def kind(self) -> str:
        return "group" if self.is_group else "stressor"


def gain_of(before: Sequence[float], change: Sequence[float], living: Sequence[int]) -> Gain:
    """
    >>> gain_of([-4, 1, 2], [3, -2, 5], living=[0, 1, 2])
    Gain(avoided=2, share=0.5, better=2, worse=1)
    """
    was = sum(max(-before[at], 0) for at in living)
    left = sum(max(-before[at] - change[at], 0) for at in living)
    avoided = round(was - left, 12)
    better, worse = sum(change[at] > 0 for at in living), sum(change[at] < 0 for at in living)
    return Gain(avoided, round(1 - left / was, 12) if was else None, better, worse)


def in_order(rows: Sequence[Ranked]) -> list[Ranked]:
    """Stressors from the largest gain down, and then groups."""
    return sorted(rows, key=lambda row: (row.is_group, -row.gain.avoided))


def of_run(result: Result) -> list[Ranked]:
    """A plain run holds all that this needs, so nothing more is stored or computed."""
    before, living = [it.sensitivity or 0 for it in result.species], result.living()
    return in_order([Ranked(it.name, it.is_group, gain_of(before, it.removal, living)) for it in result.attributions])


def sentence(rows: Sequence[Ranked]) -> str:
    helping = [row for row in rows if not row.is_group and row.gain.avoided > 0]
    if not helping:
        return "No stressor, taken away alone, cuts the summed loss"
    best = [row.name for row in helping if row.gain.avoided == helping[0].gain.avoided]
    if len(best) > 1:
        return f"Removing any one of {listed(best, 3)} gains most: it {helping[0].gain.effect}"
    return f"Removing {best[0]} gains most: it {helping[0].gain.effect}"


def table(rows: Sequence[Ranked]) -> Table:
    order = ranks([None if row.is_group else row.gain.avoided for row in rows])
    has_groups = any(row.is_group for row in rows)
    return Table(
        key="removals",
        title="Each stressor, taken away from every species",
        columns=[
            Column("stressor", "Stressor", "name"),
            Column("kind", "Kind" if has_groups else ""),
            Column("rank", "Rank", "number", 0),
            *COLUMNS,
        ],
        rows=[[row.name, row.kind, rank, *row.gain.cells] for row, rank in zip(rows, order, strict=True)],
        caption=POOLING,
    )
