"""What a comparison of options says, and which sections it has. A reassessment's report takes the first two."""

from assessments.kit.analysis import Outline, Section
from assessments.kit.phrasing import are, counted, listed, percent
from riskscoring.analysis import method_text, terms
from riskscoring.analysis.options import sentences
from riskscoring.analysis.options.result import Comparison, Effect
from riskscoring.analysis.result import Result
from riskscoring.domain.options import Measure, OptionInputs

# So many options get a sentence, and a chart, in the first section.
TOLD, CHARTED = 6, 2
# Two charts with so many named stocks fit on a page of a report.
NAMED_MOVES = 14
METHOD = [
    "An option is a list of changes, made in order to a copy of the record's scores. A change sets a score, moves it "
    "by steps within 1 to 3, or multiplies its measured value and scores that by the key. Revised PSA (rPSA) is then "
    "computed again, with the record's weights and its corrections for dependence.",
    "A score that is given as chances moves each of its possible values. The chance of leaving high risk is the chance "
    "that a stock is not high risk under the option, if it truly is now.",
    f"{sentences.STEP} The fewest steps that take a stock out of high risk are found exactly, by dynamic programming.",
]
LIMITS = [
    sentences.CAVEAT,
    "An option's changes are the analyst's judgement of what a measure would do, if it were kept to.",
    "Effort that moves to other grounds, gears or stocks counts only where a change says so.",
    "Steps are counted alike, though one may be far harder or dearer to take than another.",
]


def outline(title: str, inputs: OptionInputs, result: Comparison) -> Outline:
    sections = [_levers(inputs, result)]
    if inputs.options:
        sections = [_compared(inputs, result), _by_stock(inputs, result), *sections, _in_full(result)]
    # These read only a result's populations, which have no table here.
    plain = Result(stocks=[], dependence={}, chances=[], doubtful=0, priorities=[], cumulative=[])
    return Outline(
        title=title,
        headline=sentences.headline(inputs, result),
        notice=sentences.CAVEAT,
        warnings=_warnings(inputs, result),
        sections=sections,
        settings=[
            *method_text.settings(inputs.record, plain),
            ("Beyond management's reach", ", ".join(inputs.beyond_reach) or "No susceptibility attribute"),
        ],
        method=METHOD,
        limits=LIMITS,
        citations=method_text.citations(inputs.record, plain),
    )


def _warnings(inputs: OptionInputs, result: Comparison) -> list[str]:
    warnings, partial = [], []
    for option, effect in zip(inputs.options, result.effects, strict=True):
        warnings += _warnings_of(inputs, option, effect)
        if skipped := sum(reach.skipped_count for reach in effect.reaches if reach.applies):
            partial.append(f"{skipped:,} under “{option.about.name}”")
    if partial:
        warnings.append(f"Some scores could not be changed: {listed(partial, 3)}. See “Changes not applied”.")
    return warnings


def _warnings_of(inputs: OptionInputs, option: Measure, effect: Effect) -> list[str]:
    name, warnings = f"“{option.about.name}”", []
    pairs = zip(option.changes, effect.reaches, strict=True)
    if idle := [f"{change.attribute} of {change.scope}" for change, reach in pairs if not reach.applies]:
        verb = "does" if len(idle) == 1 else "do"
        warnings.append(f"{name} has {counted(len(idle), 'change')} that {verb} not apply: {listed(idle, 3)}.")
    if overridden := sum(reach.overridden for reach in effect.reaches):
        warnings.append(
            f"{name} multiplies the measured value of {counted(overridden, 'score')} that overrode the key. The key "
            "then gives the score, so part of the move may come from that alone."
        )
    if still_high := [inputs.record.stocks[row].label for row in effect.still_high]:
        warnings.append(
            f"Under {name}, the population stays high risk overall, through other fisheries, for "
            f"{listed(still_high, 3)}."
        )
    if effect.high_together:
        warnings.append(f"Under {name}, several fisheries together make high risk of {listed(effect.high_together)}.")
    return warnings


def _charted(result: Comparison) -> list[str]:
    """The key of each option's chart of moves, the best option first."""
    return [f"moves-{number + 1}" for number in result.best_first if result.moves(result.effects[number])]


def _compared(inputs: OptionInputs, result: Comparison) -> Section:
    high = sum(each.category == "high" for each in result.baseline)
    told = [f"As the record stands, {high:,} of {counted(len(result.baseline), 'stock')} {are(high)} high risk."]
    if len(inputs.options) > 1:
        for number in result.best_first[:TOLD]:
            told.append(f"“{inputs.options[number].about.name}” {sentences.deed(result.effects[number])}.")
    scope = f"Categories are rPSA's, from Vp: {terms.vp_meaning(inputs.record.scheme.settings)}"
    figures = _charted(result)[:CHARTED]
    if any(len(result.moves(effect)) > NAMED_MOVES for effect in result.effects):
        figures.append("every-move")
    if sum(option.about.cost is not None for option in inputs.options) > 1:
        figures.append("cost")
    paragraphs = [" ".join(told), scope]
    return Section(key="compared", title="Compared", paragraphs=paragraphs, figures=figures, tables=["option-summary"])


def _by_stock(inputs: OptionInputs, result: Comparison) -> Section:
    paragraphs, tables = [], ["option-changes"]
    if any(effect.moved for effect in result.effects):
        tables.insert(0, "option-stocks")
    doubts = [
        (each.leaving, inputs.record.stocks[each.stock].label, option.about.name)
        for option, effect in zip(inputs.options, result.effects, strict=True)
        for each in effect.chances
        if each.leaving is not None and each.stock in effect.leaving
    ]
    if doubts:
        chance, stock, option = min(doubts)
        paragraphs.append(
            f"Some scores are uncertain. Of the stocks with such scores that leave high risk, the least sure is "
            f"{stock} under “{option}”, with a chance of {percent(chance)}."
        )
    if any(effect.chances for effect in result.effects):
        tables.insert(1, "option-chances")
    if any(reach.skipped for effect in result.effects for reach in effect.reaches):
        tables.append("not-applied")
    return Section(key="stocks", title="Stocks and changes", paragraphs=paragraphs, tables=tables)


def _levers(inputs: OptionInputs, result: Comparison) -> Section:
    lead = f"{sentences.what_it_would_take(result.levers)} {sentences.stuck_stocks(inputs.record, result.levers)}"
    scope = f"This is from the record, without any option. {sentences.STEP}"
    if inputs.beyond_reach:
        scope += f" Beyond management's reach: {listed(inputs.beyond_reach, 20)}."
    tables = ["fishery-levers", "levers"]
    return Section(key="levers", title="What it would take", paragraphs=[lead.strip(), scope], tables=tables)


def _in_full(result: Comparison) -> Section:
    return Section(key="in-full", title="In full", figures=_charted(result)[CHARTED:], tables=["options"])
