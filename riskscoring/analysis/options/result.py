"""What a comparison of options stores. `stock` fields are positions in the record's stocks."""

from typing import Literal

from msgspec import Struct

Why = Literal["no attribute", "no stock", "not applicable", "no weight", "unscored", "unmeasured", "replaced"]
WHY: dict[Why, str] = {
    "no attribute": "The attribute is no longer in use",
    "no stock": "No such stock is in the record now",
    "not applicable": "The attribute is not for this kind of animal",
    "no weight": "The weight is 0",
    "unscored": "There is no score to move",
    "unmeasured": "There is no measured value to multiply",
    "replaced": "An earlier change replaced the measured value",
}


class Standing(Struct, frozen=True, gc=False):
    """`standard` is the category by the standard formula."""

    stock: int
    vp: float | None
    category: str
    standard: str


class Skipped(Struct, frozen=True):
    """It has no `stocks` if the change as a whole no longer applies."""

    why: Why
    stocks: list[int] = []


class Reach(Struct, frozen=True, omit_defaults=True, kw_only=True):
    """How many scores one change alters, and how many it reaches but leaves the `same`.

    `overridden` counts those whose analyst had overridden the key, which a factor goes back to.
    """

    changed: int = 0
    same: int = 0
    overridden: int = 0
    skipped: list[Skipped] = []

    @property
    def applies(self) -> bool:
        return bool(self.changed or self.same)

    @property
    def skipped_count(self) -> int:
        return sum(len(each.stocks) for each in self.skipped)


class StockChances(Struct, frozen=True, kw_only=True):
    """Of being high risk `before` and `after`, and of `leaving` it if it is."""

    stock: int
    before: float
    after: float
    leaving: float | None
    error: float


class Effect(Struct, frozen=True, kw_only=True):
    """Of one option. `moved` has only the stocks with a changed score, and `reaches` has each change's.

    `still_high` are those of `leaving` whose population stays high risk overall, through its other fisheries.
    `high_together` names the populations that become high risk overall, though in no single fishery.
    """

    moved: list[Standing]
    reaches: list[Reach]
    leaving: list[int]
    entering: list[int]
    vp_fall: float
    chances: list[StockChances] = []
    still_high: list[int] = []
    high_together: list[str] = []

    @property
    def net(self) -> int:
        return len(self.leaving) - len(self.entering)


class Step(Struct, frozen=True, gc=False):
    attribute: str
    steps: int
    before: float
    after: float


class Lever(Struct, frozen=True, kw_only=True, gc=False):
    """For a high-risk stock. With no `changes`, nothing suffices. `lowest_vp` is with every step taken."""

    stock: int
    vp: float
    changes: list[Step]
    after: Standing | None
    lowest_vp: float

    @property
    def steps(self) -> int | None:
        return sum(each.steps for each in self.changes) or None


class FisheryLever(Struct, frozen=True, kw_only=True):
    """The attribute in which one step, for all of a fishery's stocks, helps most. `vp_fall` is their mean."""

    fishery: str
    attribute: str
    high: int
    leaving: int
    vp_fall: float


class Levers(Struct, frozen=True):
    stocks: list[Lever]
    fisheries: list[FisheryLever]


class Comparison(Struct, frozen=True, kw_only=True):
    baseline: list[Standing]
    effects: list[Effect]
    levers: Levers

    def after(self, effect: Effect) -> list[Standing]:
        """Of every stock."""
        standings = list(self.baseline)
        for standing in effect.moved:
            standings[standing.stock] = standing
        return standings

    def moves(self, effect: Effect) -> list[tuple[int, float, float]]:
        """Each stock whose Vp it moves, with that before and after."""
        found = []
        for after in effect.moved:
            before = self.baseline[after.stock]
            if before.vp is not None and after.vp is not None and abs(before.vp - after.vp) > 1e-12:
                found.append((after.stock, before.vp, after.vp))
        return found

    @property
    def best_first(self) -> list[int]:
        """The options' positions, by the net number of stocks taken out of high risk, and then by the fall in Vp."""
        merits = [(-effect.net, -round(effect.vp_fall, 9)) for effect in self.effects]
        return sorted(range(len(merits)), key=merits.__getitem__)
