"""The figures of a comparison of options."""

from collections import Counter

from assessments.kit.analysis import Column, Figure, Table
from assessments.kit.phrasing import brief, counted, probability, shorten
from assessments.kit.reporting.charts import ACCENT, MUTED, chart
from assessments.kit.reporting.moves import Moved, cost_svg, largest_moves, moves_svg
from riskscoring.analysis import terms
from riskscoring.analysis.options import sentences
from riskscoring.analysis.options.outline import NAMED_MOVES
from riskscoring.analysis.options.result import Comparison
from riskscoring.domain.options import OptionInputs

PANELS = 3


def figure(key: str, inputs: OptionInputs, result: Comparison) -> Figure:
    if key == "cost":
        return _cost(inputs, result)
    if key == "every-move":
        return _every_move(key, inputs, result)
    return _moves(key, int(key.removeprefix("moves-")) - 1, inputs, result)


def _moves(key: str, number: int, inputs: OptionInputs, result: Comparison) -> Figure:
    effect, settings = result.effects[number], inputs.record.scheme.settings
    levels, after = dict(terms.levels(settings)), result.after(effect)
    stocks, found = inputs.record.stocks, result.moves(effect)
    fisheries = {stocks[row].fishery for row, _, _ in found}
    namesakes = Counter(stock.name for stock in stocks)
    moves = []
    for row, was, now in found:
        name = stocks[row].label if len(fisheries) > 1 and namesakes[stocks[row].name] > 1 else stocks[row].name
        moves.append(Moved(name, was, now, levels[result.baseline[row].category], levels[after[row].category]))
    # The title counts those that cross the line of high risk, so they are shown first, and any harm before any help.
    entering = [move for move in moves if move.level_after == "high" != move.level_before]
    leaving = [move for move in moves if move.level_before == "high" != move.level_after]
    others = [move for move in moves if (move.level_before == "high") == (move.level_after == "high")]
    shown = largest_moves(entering, max(NAMED_MOVES // 2, NAMED_MOVES - len(leaving)))
    for group in (leaving, others):
        shown += largest_moves(group, NAMED_MOVES - len(shown))
    caption = "Arrows run from a stock's Vp now to its Vp under the option. Dotted lines part the categories."
    if len(fisheries) == 1 and (fishery := fisheries.pop()):
        caption += f" All are in {fishery}."
    if len(shown) < len(moves):
        caption += f" Of {len(moves):,} that move, {len(shown)} are shown: first those that enter or leave high risk."
    columns = [Column("stock", "Stock", "name"), Column("vp_before", "Vp now", "probability")]
    columns.append(Column("vp_after", "Vp after", "probability"))
    title = f"“{inputs.options[number].about.name}” {sentences.deed(effect)}"
    return Figure(
        key=key,
        title=title,
        caption=caption,
        svg=moves_svg(key, shown, "Vp", ("Now", "After"), settings.thresholds),
        data=Table(key=key, title=title, columns=columns, rows=[[it.name, it.before, it.after] for it in shown]),
    )


def _every_move(key: str, inputs: OptionInputs, result: Comparison) -> Figure:
    """For options that move too many stocks to name. Its panels are stacked, so that it reads on a phone."""
    stocks, high = inputs.record.stocks, inputs.record.scheme.settings.thresholds[1]
    crowded = [number for number in result.best_first if len(result.moves(result.effects[number])) > NAMED_MOVES]
    shown = crowded[:PANELS]
    with chart(key, 6.2, 0.9 + 1.05 * max(len(shown), 2)) as plot:
        for axes, number in zip(plot.panels(len(shown), 1, sharex=True, sharey=True), shown, strict=True):
            effect, plot.axes = result.effects[number], axes
            axes.axhline(0, color=MUTED, linewidth=0.7)
            axes.axvline(high, color=MUTED, linewidth=0.7, linestyle=":")
            moves, crossing = result.moves(effect), {*effect.leaving, *effect.entering}
            for crosses, colour in ((False, "white"), (True, ACCENT)):
                own = [move for move in moves if (move[0] in crossing) == crosses]
                titles = [f"{stocks[row].label}: {probability(was)} to {probability(now)}" for row, was, now in own]
                if own:
                    befores, shifts = [was for _, was, _ in own], [now - was for _, was, now in own]
                    plot.points(befores, shifts, titles, None, c=colour, s=16)
            axes.set_title(shorten(inputs.options[number].about.name, 36), loc="left")
        plot.axes.set(xlim=(0, 1), xlabel="Vp now")
        plot.figure.supylabel("Change in Vp", fontsize=9.5)
        svg = plot.svg()
    first = result.moves(result.effects[shown[0]])
    lowered = sum(now < was for _, was, now in first)
    title = f"“{inputs.options[shown[0]].about.name}” lowers Vp for {counted(lowered, 'stock')}"
    if lowered < len(first):
        title += f", and raises it for {len(first) - lowered:,}"
    caption = (
        "Every stock that moves. Below the solid line its risk falls. Filled marks enter or leave high risk, which is "
        "to the right of the dotted line."
    )
    if len(crowded) > PANELS:
        caption += f" The best {PANELS} such options are shown."
    return Figure(key=key, title=title, caption=caption, svg=svg, table="option-stocks")


def _cost(inputs: OptionInputs, result: Comparison) -> Figure:
    costed = []
    for number in result.best_first:
        about = inputs.options[number].about
        if about.cost is not None:
            costed.append((about.name, about.cost, result.effects[number].net))
    helpful = [(cost / net, name) for name, cost, net in costed if net > 0]
    title = "No option with a cost lowers the number of high-risk stocks"
    if helpful:
        each, name = min(helpful)
        least = "least, at " if len(helpful) > 1 else ""
        title = f"“{name}” costs {least}{brief(each)} for each stock out of high risk"
    caption = "Stocks taken out of high risk, less those put in, against cost. Higher and further left is better."
    if len(costed) < len(inputs.options):
        caption += f" It leaves out {counted(len(inputs.options) - len(costed), 'option')} with no cost."
    svg = cost_svg("cost", costed, "Net stocks out of high risk")
    return Figure(key="cost", title=title, caption=caption, svg=svg, table="option-summary")
