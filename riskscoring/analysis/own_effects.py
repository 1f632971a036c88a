"""What each input that differs between two runs does to a stock's Vp, when it alone is changed in the earlier one."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from assessments.kit.analysis import Effect
from riskscoring.analysis.arrays import AxisData
from riskscoring.analysis.result import Result
from riskscoring.domain.scheme import AXES, Scheme
from riskscoring.domain.stocks import EMPTY, Inputs, Stock
from riskscoring.engine.axis import Floats
from riskscoring.engine.rpsa import revised_psa

SETTINGS = "PSA settings"
DEPENDENCE = "The correction for dependence, which all stocks’ scores set"
# For each axis, how much dependence between attributes widens its standard error.
Inflation = Mapping[str, float]


def _vp(scheme: Scheme, stocks: Sequence[Stock], inflation: Inflation) -> Floats:
    productivity, susceptibility = (AxisData.of(name, scheme, stocks).axis(inflation[name]) for name in AXES)
    return revised_psa(productivity, susceptibility, scheme.settings.risk_model()).vp


def _inflation(result: Result) -> Inflation:
    return {name: result.dependence[name].inflation for name in AXES}


def _one_change(old: Stock, new: Stock, scheme: Scheme) -> Iterator[tuple[str, str, Stock]]:
    """The earlier stock with each of its own changes, as the record and the part that a fact would name."""
    if old.invertebrate != new.invertebrate:
        yield new.label, "Stock", replace(old, invertebrate=new.invertebrate)
    if old.animal != new.animal:
        yield new.label, "Animal", replace(old, animal=new.animal)
    for attribute in scheme.attributes:
        cell = new.cells.get(attribute.name, EMPTY)
        if cell != old.cells.get(attribute.name, EMPTY):
            yield f"{new.label}: {attribute.name}", "", replace(old, cells=old.cells | {attribute.name: cell})


def _schemes(old: Scheme, new: Scheme) -> Iterator[tuple[str, str, Scheme]]:
    """The earlier scheme with each changed setting or attribute."""
    for name in old.settings.__struct_fields__:
        settings = replace(old.settings, **{name: getattr(new.settings, name)})
        for was, now in zip(old.settings.described(), settings.described(), strict=True):
            if was != now and not settings.problems():
                yield SETTINGS, was[0], replace(old, settings=settings)
    earlier, later = ({each.name: each for each in scheme.attributes} for scheme in (old, new))
    for name in earlier | later:
        if earlier.get(name) != later.get(name):
            others = [each for each in old.attributes if each.name != name]
            scheme = replace(old, attributes=(*others, later[name]) if name in later else tuple(others))
            if not scheme.run_problems():
                yield name, "Attribute", scheme


def own_effects(before: tuple[Inputs, Result], after: tuple[Inputs, Result], subjects: Collection[str]) -> list[Effect]:
    (earlier, earlier_result), (later, later_result) = before, after
    if earlier.scheme.productivity_3_means != later.scheme.productivity_3_means:
        return []  # no score of one run can stand in the other
    scheme, inflation = earlier.scheme, _inflation(earlier_result)
    new = {stock.key: stock for stock in later.stocks if stock.key in subjects}
    stocks = [stock for stock in earlier.stocks if stock.key in new]
    if not stocks:
        return []
    start = dict(zip((stock.key for stock in stocks), _vp(scheme, stocks, inflation), strict=True))
    effects = []

    def note(key: str, record: str, what: str, vp: float) -> None:
        if np.isfinite(vp - start[key]):
            effects.append(Effect(key, record, what, float(vp - start[key])))

    if changes := [change for stock in stocks for change in _one_change(stock, new[stock.key], scheme)]:
        varied = _vp(scheme, [stock for _, _, stock in changes], inflation)
        for (record, what, stock), vp in zip(changes, varied, strict=True):
            note(stock.key, record, what, vp)
    # A new attribute comes with its scores, without which it could do nothing.
    known = {each.name for each in scheme.attributes}
    widened = []
    for stock in stocks:
        added = {name: cell for name, cell in new[stock.key].cells.items() if name not in known}
        widened.append(replace(stock, cells=stock.cells | added))
    trials = [
        (record, what, varied_scheme, inflation) for record, what, varied_scheme in _schemes(scheme, later.scheme)
    ]
    if _inflation(later_result) != inflation:
        is_switched = scheme.settings.effective_attributes != later.scheme.settings.effective_attributes
        trials = [trial for trial in trials if trial[1] != "Dependent attributes"]
        cause = (SETTINGS, "Dependent attributes") if is_switched else (DEPENDENCE, "")
        trials.append((*cause, scheme, _inflation(later_result)))
    for record, what, varied_scheme, varied_inflation in trials:
        for stock, vp in zip(stocks, _vp(varied_scheme, widened, varied_inflation), strict=True):
            note(stock.key, record, what, vp)
    return effects
