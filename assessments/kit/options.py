"""What the comparisons of management options share, whichever method the options lie over."""

from msgspec import Struct

from assessments.kit.limits import Limit

OPTIONS = Limit("ECOTRIAGE_MAX_OPTIONS", 30, "options side by side")
MAX_COST, MAX_DESCRIPTION_LENGTH, MAX_REASON_LENGTH = 1e15, 5000, 2000


class Described(Struct, frozen=True):
    """An option without its changes. `combines` names its parts."""

    name: str
    description: str = ""
    cost: float | None = None
    combines: list[str] = []
