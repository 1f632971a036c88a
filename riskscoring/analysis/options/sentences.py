"""The sentences that the pages and reports of options share."""

from assessments.kit.phrasing import counted, listed, rounded
from riskscoring.analysis.options.result import WHY, Comparison, Effect, Lever, Levers, Reach
from riskscoring.domain.options import OptionInputs
from riskscoring.domain.stocks import Inputs

CAVEAT = "These are changes in a screening score, not forecasts of abundance."
STEP = "A step lowers one susceptibility score by a point, or to 1 if that is nearer."


def deed(effect: Effect) -> str:
    """To follow an option's name."""
    if effect.leaving:
        entering = f"{len(effect.entering):,}" if effect.entering else "none"
        return f"takes {counted(len(effect.leaving), 'stock')} out of high risk, and puts {entering} in"
    if effect.entering:
        return f"takes no stock out of high risk, and puts {len(effect.entering):,} in"
    if effect.moved:
        return f"changes the scores of {counted(len(effect.moved), 'stock')}, but takes none out of high risk"
    return "changes no score"


def headline(inputs: OptionInputs, result: Comparison) -> str:
    if not inputs.options:
        return what_it_would_take(result.levers)
    best = result.best_first[0]
    effect, name = result.effects[best], f"“{inputs.options[best].about.name}”"
    if len(inputs.options) == 1:
        return f"{name} {deed(effect)}."
    options = counted(len(inputs.options), "option")
    if effect.net <= 0:
        return f"Of {options}, none lowers the number of high-risk stocks."
    equals = sum(each.net == effect.net for each in result.effects) - 1
    if equals:
        return f"{name} {deed(effect)}; {equals:,} more of the {options} {'does' if equals == 1 else 'do'} as well."
    return f"Of {options}, {name} does most: it {deed(effect)}."


def what_it_would_take(levers: Levers) -> str:
    if not levers.stocks:
        return "No stock is high risk."
    steps = [lever.steps for lever in levers.stocks]
    one, stuck = steps.count(1), steps.count(None)
    more = len(steps) - one - stuck
    if len(steps) == 1:
        if stuck:
            return "The one high-risk stock stays high whatever its fishery does."
        return f"The one high-risk stock would leave high risk with {counted(steps[0] or 0, 'step')}."
    parts = []
    if one:
        parts.append(f"{one:,} would leave high risk with one step in susceptibility")
    if more:
        parts.append(
            f"{more:,} would need two or more" if one else f"{more:,} would need two steps or more to leave it"
        )
    if stuck:
        parts.append(f"{stuck:,} would stay high whatever the fishery does")
    return f"Of {counted(len(steps), 'high-risk stock')}, {listed(parts)}."


def stuck_stocks(record: Inputs, levers: Levers) -> str:
    stuck = [record.stocks[lever.stock].label for lever in levers.stocks if not lever.changes]
    if not stuck:
        return ""
    sentence = f"Still high with every scored attribute within reach at 1: {listed(stuck, 8)}."
    if record.scheme.settings.missing == "highest":
        sentence += " A missing score counts as 3 and takes no step, so scoring it may help."
    return sentence


def _score(value: float) -> str:
    return rounded(value, 2).rstrip("0").rstrip(".")


def lever_changes(lever: Lever) -> str:
    return "; ".join(f"{each.attribute} {_score(each.before)} to {_score(each.after)}" for each in lever.changes)


def reach_in_words(reach: Reach) -> str:
    """
    >>> reach_in_words(Reach(changed=3, same=1))
    'Changes 3 scores, and leaves 1 as it is.'
    """
    if reach.skipped and not reach.skipped[0].stocks:
        return f"{WHY[reach.skipped[0].why]}."
    sentence = f"Changes {counted(reach.changed, 'score') if reach.changed else 'no score'}"
    if reach.same:
        sentence += f", and leaves {reach.same:,} as {'it is' if reach.same == 1 else 'they are'}"
    if reach.overridden:
        sentence += f". The key takes the place of an overridden score for {counted(reach.overridden, 'stock')}"
    return f"{sentence}."


def skipped_in_words(record: Inputs, reach: Reach) -> list[str]:
    return [
        f"Not applied to {listed([record.stocks[row].label for row in each.stocks], 3)}. {WHY[each.why]}."
        for each in reach.skipped
        if each.stocks
    ]
