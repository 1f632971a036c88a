"""What a PSA report says about its result, and which sections it has."""

from collections import Counter

from assessments.kit.analysis import Outline, Section, Tally
from assessments.kit.phrasing import are, brief, counted, listed, percent, rounded
from riskscoring.analysis import animals, by_fishery, evidence, experts, headline, method_text, populations, terms
from riskscoring.analysis.result import UNSCORED_LABEL, Result
from riskscoring.analysis.tables import has_evidence
from riskscoring.domain.checks import score_warnings
from riskscoring.domain.scheme import AXES, Scheme
from riskscoring.domain.stocks import EMPTY, Inputs, Stock
from riskscoring.engine.rpsa import CATEGORIES

# Below this many scored attributes, an axis's mean is far from normally distributed.
COARSE_BELOW = 5


def outline(title: str, inputs: Inputs, result: Result) -> Outline:
    counts = Counter(risk.category for risk in result.stocks)
    tallies = [Tally(f"{level} risk", counts[level], level) for level in reversed(terms.LEVELS)]
    if counts[UNSCORED_LABEL]:
        tallies.append(Tally(UNSCORED_LABEL, counts[UNSCORED_LABEL], "none"))
    builders = (
        _categories, _measure_next, by_fishery.section, _close_calls, _quality, _chances, populations.section,
        _dependence, experts.section, _scores, evidence.section,
    )  # fmt: skip
    sections = [build(inputs, result) for build in builders]
    return Outline(
        title=title,
        headline=headline.headline(inputs, result),
        advice=_advice(inputs, result),
        tallies=tallies,
        warnings=_warnings(inputs, result),
        sections=[section for section in sections if section is not None],
        settings=method_text.settings(inputs, result),
        method=method_text.method(inputs, result),
        limits=method_text.limits(inputs, result),
        citations=method_text.citations(inputs, result),
    )


def _advice(inputs: Inputs, result: Result) -> str:
    sentences = []
    if hidden := populations.high_only_together(result):
        sentences.append(f"High risk only from several fisheries together, and so not in that count: {listed(hidden)}.")
    if first := [f"{it.attribute} of {inputs.stocks[it.stock].label}" for it in result.priorities[:3]]:
        sentences.append(f"Worth measuring next, since each could change a category: {'; '.join(first)}.")
    return " ".join(sentences)


def _warnings(inputs: Inputs, result: Result) -> list[str]:
    settings = inputs.scheme.settings
    pairs = list(zip(inputs.stocks, result.stocks, strict=True))
    warnings = score_warnings(inputs.scheme, inputs.stocks)
    if unscored := [stock.label for stock, risk in pairs if risk.vp is None]:
        warnings.append(f"No category, since nothing is scored on an axis: {listed(unscored)}.")
    if coarse := [stock for stock, risk in pairs if 0 < risk.fewest_scored < COARSE_BELOW]:
        can_be_finer = any(_has_gap_on_a_coarse_axis(inputs.scheme, stock) for stock in coarse)
        warnings.append(
            f"Vp is coarse for {counted(len(coarse), 'stock')} with fewer than {COARSE_BELOW} scored attributes on an "
            "axis. Few scores allow few values of Vp, so the three categories are not the even thirds that they are "
            f"meant to be.{' Score more attributes if you can.' if can_be_finer else ''}"
        )
    warnings += animals.warnings(inputs, result) + evidence.warnings(inputs)
    if filled := [f"{name} of {stock.label}" for stock, risk in pairs for name in risk.filled]:
        warnings.append(f"Counted as highest risk, since they are missing: {listed(filled, 8)}.")
    if settings.effective_attributes:
        warnings += [
            f"The {axis} axis is not corrected for dependence: that needs at least 3 stocks whose scores differ."
            for axis, found in sorted(result.dependence.items())
            if found.effective is None
        ]
    if settings.is_msc and _has_unequal_susceptibility_weights(inputs):
        warnings.append("MSC's product of susceptibility scores takes no weights, so those weights affect rPSA only.")
    return warnings


def _has_gap_on_a_coarse_axis(scheme: Scheme, stock: Stock) -> bool:
    attributes = scheme.attributes_for(stock)
    for axis in AXES:
        scores = [stock.cells.get(each.name, EMPTY).point_score(each) for each in attributes if each.axis == axis]
        if None in scores and len(scores) - scores.count(None) < COARSE_BELOW:
            return True
    return False


def _has_unequal_susceptibility_weights(inputs: Inputs) -> bool:
    attributes = inputs.scheme.on("susceptibility")
    for stock in inputs.stocks:
        weights = set()
        for attribute in attributes:
            own = stock.cells.get(attribute.name, EMPTY).weight
            weights.add(attribute.weight if own is None else own)
        weights.discard(0)
        if len(weights) > 1:
            return True
    return False


def _categories(inputs: Inputs, result: Result) -> Section:
    sentences = []
    if len(result.stocks) > 1:
        sentences = [headline.most_at_risk(inputs, result), headline.against_the_standard(inputs, result)]
    if hidden := populations.high_only_together(result):
        sentences.append(f"High risk in no single fishery, but high from several together: {listed(hidden)}.")
    sentences = [sentence for sentence in sentences if sentence]
    screening = (
        f"The rPSA categories come from Vp: {terms.vp_meaning(inputs.scheme.settings)} "
        "PSA is a screening tool: it shows where to look first, and does not estimate stock status or a safe catch."
    )
    return Section(
        key="categories",
        title="Categories",
        paragraphs=[" ".join(sentences), screening] if sentences else [screening],
        figures=["psa", "risk-axis"] if any(risk.vp is not None for risk in result.stocks) else [],
        tables=["results"],
    )


def _measure_next(inputs: Inputs, result: Result) -> Section:
    tier = brief(inputs.scheme.settings.poor_quality)
    scope = (
        f"A score is in doubt if it is missing, is given as chances, or has quality tier {tier} or worse. Each is "
        "tried as 1, 2 and 3, equally likely unless chances were given, with every other score held as it is."
    )
    if not result.priorities:
        lead = "No score is missing, given as chances or marked as resting on poor data."
        if result.doubtful:
            lead = f"No single measurement would change a category, of {counted(result.doubtful, 'score')} in doubt."
        return Section(key="measure-next", title="What to measure next", paragraphs=[lead, scope])
    best = result.priorities[0]
    stocks = {priority.stock for priority in result.priorities}
    lead = (
        f"Start with “{best.attribute}” for {inputs.stocks[best.stock].label}: the chance that it changes the "
        f"category is {percent(best.chance)}. Of {counted(result.doubtful, 'score')} in doubt, "
        f"{len(result.priorities):,} could change a category, in {counted(len(stocks), 'stock')}."
    )
    return Section(
        key="measure-next",
        title="What to measure next",
        paragraphs=[lead, scope],
        figures=["measure-next"],
        tables=["measure-next"],
    )


def _quality(inputs: Inputs, result: Result) -> Section | None:
    rated = [(stock, risk) for stock, risk in zip(inputs.stocks, result.stocks, strict=True) if risk.data_quality]
    if not rated:
        return None
    poor = [stock.label for stock, risk in rated if risk.category == "high" and terms.has_poor_data(risk)]
    unrated = sum(risk.category == "high" and not risk.data_quality for risk in result.stocks)
    lead = "No high-risk stock is marked as resting on poor data."
    if poor:
        lead = f"{counted(len(poor), 'stock')} {are(len(poor))} high risk on poor data: {listed(poor)}."
    if unrated:
        lead += f" The quality is not known for {counted(unrated, 'high-risk stock')} with no tiers."
    scope = (
        f"Each score may have a tier from 1 (best data) to 5 (no data); an overall index above {terms.POOR_INDEX} is "
        f"poor. Tiers are given for {len(rated):,} of {counted(len(result.stocks), 'stock')}, and never change a "
        "category."
    )
    figures = ["quality"] if any(risk.vp is not None for _, risk in rated) else []
    return Section(key="quality", title="Data quality", paragraphs=[lead, scope], figures=figures, tables=["quality"])


def _chances(inputs: Inputs, result: Result) -> Section | None:
    if not result.chances:
        return None
    shaky = []
    for chances in result.chances:
        category = result.stocks[chances.stock].category
        if chances.revised[CATEGORIES.index(category)] < 2 / 3:
            shaky.append(inputs.stocks[chances.stock].label)
    lead = f"Some scores are given as chances for {counted(len(result.chances), 'stock')}. "
    if shaky:
        lead += f"The rPSA category is less than two-thirds certain for {listed(shaky)}."
    else:
        lead += "In each, the rPSA category is at least two-thirds certain."
    scope = "Attributes are taken as independent. A sampled chance is shown with its largest possible standard error."
    return Section(
        key="chances", title="Uncertain scores", paragraphs=[lead, scope], figures=["chances"], tables=["chances"]
    )


def _close_calls(inputs: Inputs, result: Result) -> Section | None:
    if all(risk.vp is None for risk in result.stocks):
        return None
    scope = (
        "A step is one point of one score, with every other score held as it is. A stock can be listed for either "
        "reason, or for both."
    )
    paragraphs = [*headline.how_firm(inputs, result), scope]
    tables = ["close-calls"] if result.close_calls else []
    return Section(key="close-calls", title="How firm", paragraphs=paragraphs, tables=tables)


def _dependence(inputs: Inputs, result: Result) -> Section | None:
    parts = []
    for axis, found in sorted(result.dependence.items()):
        if not found.effective:
            continue
        part = f"the {found.attributes} {axis} attributes amount to {rounded(found.effective, 1)} independent ones"
        if found.shuffled:
            part += f" (shuffled scores give {rounded(found.shuffled, 1)})"
        parts.append(part)
    if not parts:
        return None
    if inputs.scheme.settings.effective_attributes:
        applied = "This run corrects for it"
    else:
        applied = "This run does not correct for it"
    scope = (
        "Attributes that rise and fall together repeat each other's evidence, which pushes Vp towards 0 and 1. "
        f"{applied}. Chance alone lowers the effective number, most of all with few stocks, so the correction is "
        "worth making only where that number is well below the shuffled one."
    )
    lead = f"Across these stocks, {', and '.join(parts)}."
    return Section(
        key="dependence", title="Dependence", paragraphs=[lead, scope], figures=["correlations"], tables=["dependence"]
    )


def _scores(inputs: Inputs, result: Result) -> Section:
    tables = ["productivity-scores", "susceptibility-scores"]
    if animals.has_own_keys(inputs):
        tables.insert(1, "animal-scores")
        if all(animals.own_key(inputs.scheme, animal) for animal in {stock.animal for stock in inputs.stocks}):
            tables.remove("productivity-scores")
    if any(risk.filled for risk in result.stocks):
        tables.append("filled")
    measured = {name for stock in inputs.stocks for name, cell in stock.cells.items() if cell.value is not None}
    if any(each.name in measured for each in inputs.scheme.attributes if not each.animal):
        tables.append("measured")
    if any(has_evidence(cell) for stock in inputs.stocks for cell in stock.cells.values()):
        tables.append("evidence")
    lead = "The scores and the key as they stood when this run was started."
    return Section(key="scores", title="Scores used", paragraphs=[lead], tables=[*tables, "key"])
