"""Management options over a study, as an analysis."""

from collections.abc import Iterator, Sequence

from assessments.kit.analysis import (
    Analysis,
    Column,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Section,
    Table,
    Value,
    no_progress,
    part_of,
    ranks,
)
from assessments.kit.content import Content
from assessments.kit.names import name_key
from assessments.kit.options import OPTIONS
from assessments.kit.phrasing import brief, counted, exact, listed, useful_digits
from assessments.kit.problems import InputError
from maps.analysis import loading, outline, study, surfaces, terms, trying
from maps.analysis.result import Comparison
from maps.domain import DAMAGED, Options

# The page can show every option's map. A report draws those of the best few.
MOST_MAPS = 6
HOW = (
    "Each change multiplies a stressor's scaled intensity and adds to it, in one zone or everywhere. The changes apply "
    "in order, an intensity stays at 0 or more, and the cells are scored again with the same divisors."
)
NOT_DISPLACED = "Effort is not displaced: what an option removes from a zone does not turn up elsewhere."


def per_cent(change: float, before: float | None) -> float | None:
    return 100 * change / before if before else None


def change_words(change: float, before: float | None) -> str:
    """
    >>> change_words(-1, 8), change_words(2, 0), change_words(0, 5)
    ('lowers {} by 12.5%', 'raises {} by 2', 'leaves {} as it is')
    """
    if not change:
        return "leaves {} as it is"
    size = f"{float(f'{100 * abs(change) / before:.3g}'):g}%" if before else brief(abs(change))
    return f"{'lowers' if change < 0 else 'raises'} {{}} by {size}"


def best_first(result: Comparison) -> list[int]:
    return sorted(range(len(result.outcomes)), key=lambda at: round(result.outcomes[at].mean, 12))


def main_gainer(result: Comparison, option: int) -> int | None:
    changes = [round(change, 12) for change in result.outcomes[option].species]
    return changes.index(min(changes)) if min(changes) < 0 else None


def sentence(inputs: Options, result: Comparison, option: int) -> str:
    effect = change_words(result.outcomes[option].mean, result.baseline.whole.mean)
    return f"“{inputs.options[option].described.name}” {effect.format(f'the total {terms.score_word(inputs.study)}')}"


def headline(inputs: Options, result: Comparison) -> str:
    best = best_first(result)[0]
    words, gainer = sentence(inputs, result, best), main_gainer(result, best)
    if len(inputs.options) > 1:
        is_gain = result.outcomes[best].mean < 0
        words = (
            f"{words}, the most of {len(inputs.options)} options"
            if is_gain
            else f"No option is a gain; at best, {words}"
        )
    return f"{words}." if gainer is None else f"{words}. {inputs.study.ranges[gainer].name} gains most."


def _options_table(inputs: Options, result: Comparison) -> Table:
    before = result.baseline.whole.mean or 0.0
    rows: list[list[Value]] = []
    for at, (option, found) in enumerate(zip(inputs.options, result.outcomes, strict=True)):
        gainer = main_gainer(result, at)
        start: list[Value] = [
            option.described.name,
            before,
            before + found.mean,
            per_cent(found.mean, before),
            option.described.cost,
        ]
        counts = [sum(change < 0 for change in found.species), sum(change > 0 for change in found.species)]
        words = [
            "" if gainer is None else inputs.study.ranges[gainer].name,
            "; ".join(map(inputs.words, option.changes)),
        ]
        rows.append([*start, *counts, found.cells_lower, found.cells_higher, *words])
    digits, has_costs = useful_digits([before]) + 1, any(each.described.cost is not None for each in inputs.options)
    columns = [
        Column("option", "Option", "name"),
        Column(
            "before", "Mean today", "number", digits, f"the mean {terms.score_word(inputs.study)} of the study's cells."
        ),
        Column("after", "With it", "number", digits),
        Column("change_percent", "Change, %", "number", 1, "below 0 is a gain."),
        Column("cost", "Cost" if has_costs else "", "measure"),
        Column("species_gaining", "Species that gain", "number", 0),
        Column("species_losing", "Species that lose", "number", 0),
        Column("cells_lower"),
        Column("cells_higher"),
        Column("gains_most", "Gains most", meaning="the species whose mean score falls furthest."),
        Column("changes", "What it changes"),
    ]
    return Table(key="options", title="Options", columns=columns, rows=rows, order_by="change_percent")


def _changes_table(key: str, inputs: Options, result: Comparison) -> Table:
    """By species, stressor or zone."""
    given, baseline = inputs.study, result.baseline
    befores: dict[int, float | None]
    if key == "species":
        noun, title, names = "species", "Who gains", [each.name for each in given.ranges]
        befores = {at: baseline.species[at].mean.net for at in terms.occurring(baseline)}
    elif key == "stressors":
        noun, title, names = "stressor", "By stressor", [each.name for each in given.stressors]
        befores = {at: each.mean.net for at, each in enumerate(baseline.stressors)}
    else:
        noun, title, names = "zone", "By zone", [each.name for each in given.zones]
        befores = {at: each.mean for at, each in enumerate(baseline.zones)}
    rows: list[list[Value]] = []
    for option, found in zip(inputs.options, result.outcomes, strict=True):
        for at, before in befores.items():
            if before is not None:
                change = getattr(found, key)[at]
                rows.append(
                    [
                        option.described.name,
                        names[at],
                        before,
                        max(before + change, 0.0),
                        change,
                        per_cent(change, before),
                    ]
                )
    digits = useful_digits(befores.values(), 2)
    columns = [
        Column("option", "Option", filterable=True),
        Column(noun, noun.capitalize(), "name"),
        Column("before", "Mean today", "number", digits),
        Column("after", "With it", "number", digits),
        Column("change", "Change", "number", digits + 1),
        Column("change_percent", "Change, %", "number", 1),
    ]
    return Table(key=key, title=title, columns=columns, rows=rows, order_by="change", pdf_rows=40)


def _warnings(inputs: Options, result: Comparison) -> list[str]:
    pairs, found = list(zip(inputs.options, result.outcomes, strict=True)), []
    if idle := [f"“{option.described.name}”" for option, it in pairs if not (it.cells_lower or it.cells_higher)]:
        found.append(f"No cell's score changes under {listed(idle)}.")
    for option, outcome in pairs:
        only_cuts = all(change.factor <= 1 and change.added <= 0 for change in option.changes)
        losers = sum(change > 0 for change in outcome.species)
        if only_cuts and (outcome.cells_higher or losers):
            found.append(
                f"“{option.described.name}” only cuts stressors, yet the score rises in "
                f"{counted(outcome.cells_higher, 'cell')} and for {losers:,} species. Being hit is a switch: a triad "
                "with fewer members hit can respond more strongly."
            )
    return [*found, *outline.warnings(inputs.study, result.baseline)]


def _figure(key: str, inputs: Options, result: Comparison) -> Figure:
    from assessments.kit.reporting import moves
    from maps.analysis import figures

    word = terms.score_word(inputs.study)
    if key.startswith("change-"):
        found = surfaces.option_surface(inputs, result, key)
        svg = figures.map_svg(key, inputs.study, found.shading, f"Change in {word}")
        title, caption = (
            sentence(inputs, result, surfaces.split(key)[1]),
            figures.map_caption(inputs.study, found.meaning),
        )
        return Figure(key=key, title=title, caption=caption, svg=svg, data=found.shading.bands())
    if key == "costs":
        costed = [
            (option.described.name, option.described.cost, -(per_cent(found.mean, result.baseline.whole.mean) or 0))
            for option, found in zip(inputs.options, result.outcomes, strict=True)
            if option.described.cost is not None
        ]
        name, _, gain = max(costed, key=lambda each: each[2] / (each[1] or 1e-300))
        title = f"“{name}” gains most for its cost" if gain > 0 else "No option with a cost is a gain"
        svg = moves.cost_svg(key, costed, f"Fall in the {word}, %", counted=False)
        return Figure(key=key, title=title, caption="Options with no cost are left out.", svg=svg, table="options")
    best = best_first(result)[0]
    changes, name = result.outcomes[best].species, inputs.options[best].described.name
    every = [
        moves.Moved(given.name, before.mean.net, before.mean.net + change)
        for given, before, change in zip(inputs.study.ranges, result.baseline.species, changes, strict=True)
    ]
    gaining, losing = sum(change < 0 for change in changes), sum(change > 0 for change in changes)
    return Figure(
        key=key,
        title=f"Under “{name}”, the score falls for {gaining:,} species and rises for {losing or 'none'}",
        caption="The species whose mean score moves furthest.",
        svg=moves.moves_svg(key, moves.largest_moves(every, 15), f"Mean {word}", ("Today", "With the option")),
        table="species",
    )


class MapOptions(Analysis[Options, Comparison]):
    key = "map-options"
    title = "Options on a map"
    version = "1"
    inputs_type = Options
    result_type = Comparison
    libraries = ("numpy",)
    measure = "Change in the mean score"

    def check(self, inputs: Options) -> None:
        study.check(trying.baseline_of(inputs))
        OPTIONS.check(len(inputs.options))
        changes = [change for option in inputs.options for change in option.changes]
        if not changes:
            raise InputError("No option changes anything yet. Open one, and add a change.")
        stressors, zones = range(len(inputs.study.stressors)), [None, *range(len(inputs.study.zones))]
        if not all(change.stressor in stressors and change.zone in zones for change in changes):
            raise InputError(DAMAGED)

    def compute(self, inputs: Options, seed: int, progress: Progress = no_progress) -> Comparison:
        count = loading.band_count(inputs.study)
        bands = [trying.band(inputs, number, part_of(progress, number, count)) for number in range(count)]
        return trying.comparison_of(inputs, bands)

    def pieces(self, inputs: Options) -> int:
        return study.MAP.pieces(inputs.study)

    def piece(self, inputs: Options, number: int, progress: Progress) -> bytes:
        return loading.packed(trying.band(inputs, number, progress))

    def join(self, inputs: Options, pieces: Sequence[bytes]) -> Comparison:
        return trying.comparison_of(inputs, [loading.unpacked(piece) for piece in pieces])

    def input_contents(self, inputs: Options) -> list[Content]:
        return inputs.study.contents()

    def result_contents(self, result: Comparison) -> list[Content]:
        return [*result.baseline.contents(), *(each.difference for each in result.outcomes)]

    def contents_agree(self, stored: Content, fresh: Content) -> bool:
        return loading.numbers_agree(stored, fresh)

    def outline(self, inputs: Options, result: Comparison) -> Outline:
        given, order = trying.baseline_of(inputs), best_first(result)
        charts = ["gains"] if any(result.outcomes[order[0]].species) else []
        if sum(option.described.cost is not None for option in inputs.options) > 1:
            charts.append("costs")
        breakdowns = ["zones", "stressors"] if given.zones else ["stressors"]
        return Outline(
            title=self.title,
            headline=headline(inputs, result),
            warnings=_warnings(inputs, result),
            sections=[
                Section(
                    key="map", title="Map", figures=[f"change-{at}" for at in order[:MOST_MAPS]], tables=["options"]
                ),
                Section(key="species", title="Who gains", figures=charts, tables=["species"]),
                Section(key="parts", title="Zones and stressors" if given.zones else "Stressors", tables=breakdowns),
            ],
            settings=given.described()[:-1],
            method=[HOW, *outline.method(given)],
            limits=[NOT_DISPLACED, *outline.limits(given)],
            citations=outline.citations(given),
        )

    def table(self, key: str, inputs: Options, result: Comparison) -> Table:
        return _options_table(inputs, result) if key == "options" else _changes_table(key, inputs, result)

    def figure(self, key: str, inputs: Options, result: Comparison) -> Figure:
        return _figure(key, inputs, result)

    def facts(self, inputs: Options) -> Iterator[Fact]:
        for fact in study.facts(inputs.study):
            yield Fact("", fact.record, fact.what, fact.text)
        for option in inputs.options:
            name = option.described.name
            yield Fact(name_key(name), name, "Changes", "; ".join(map(inputs.words, option.changes)))
            yield Fact(name_key(name), name, "Cost", exact(option.described.cost))

    def findings(self, inputs: Options, result: Comparison) -> list[Finding]:
        """One for each option. Rank 1 is the best."""
        order = ranks([-each.mean for each in result.outcomes])
        return [
            Finding(
                subject=name_key(option.described.name),
                name=option.described.name,
                species="",
                category={-1: "gain", 0: "no change", 1: "loss"}[(found.mean > 0) - (found.mean < 0)],
                value=found.mean,
                rank=order[at],
                summary=f"{sentence(inputs, result, at)}.",
            )
            for at, (option, found) in enumerate(zip(inputs.options, result.outcomes, strict=True))
        ]


MAP_OPTIONS = MapOptions()
