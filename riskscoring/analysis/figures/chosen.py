"""A result cut down to some rows of one of its tables, so that the usual figure can be drawn of only those."""

from collections.abc import Sequence

from msgspec.structs import replace

from riskscoring.analysis.result import Result


def only_rows(key: str, result: Result, rows: Sequence[int]) -> Result | None:
    """`key` is the figure's. Nothing if it would have no mark."""
    if key == "measure-next":
        return replace(result, priorities=[result.priorities[row] for row in rows])
    if key == "chances":
        return replace(result, chances=[result.chances[row] for row in rows])
    if key == "cumulative":
        populations = [result.cumulative[row] for row in rows]
        return replace(result, cumulative=populations) if any(it.vp is not None for it in populations) else None
    # The other tables have a row for every stock. A stock keeps its position, and without Vp is not drawn or counted.
    kept = set(rows)
    stocks = [risk if at in kept else replace(risk, vp=None, category="") for at, risk in enumerate(result.stocks)]
    scored = [risk for risk in stocks if risk.vp is not None]
    if not scored or (key == "quality" and all(risk.data_quality is None for risk in scored)):
        return None
    return replace(result, stocks=stocks)
