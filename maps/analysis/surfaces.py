"""Everything that a run can show by cell, each under a key such as "net" or "species-3"."""

import re
from dataclasses import dataclass

import numpy as np

from foodwebs.engine.motifs import Floats
from maps.analysis import loading, terms
from maps.analysis.pictures import Shading
from maps.analysis.result import Comparison, Result
from maps.domain import Inputs, Options, from_bits
from maps.engine import closeups

# Labelled groups of keys, each key with its title.
Menu = dict[str, dict[str, str]]


@dataclass(frozen=True, eq=False)
class Surface:
    """`bands` are what its GeoTIFF holds."""

    title: str
    meaning: str
    shading: Shading
    bands: dict[str, Floats]


def menu(inputs: Inputs, result: Result) -> Menu:
    scores = {"additive": "Additive score"}
    if inputs.web:
        scores = {"net": "Net score", **scores, "direct": "Direct score", "indirect": "Indirect score"}
    if result.firmness:
        scores["firmness"] = "How firm the hot spots are"
    names = list(enumerate(each.name for each in inputs.stressors))
    species = sorted(terms.occurring(result), key=lambda at: inputs.ranges[at].name.casefold())
    return {
        "All species and stressors": scores,
        "The effect of one stressor": {f"effect-{at}": f"Effect of {name}" for at, name in names},
        "The score of one species": {f"species-{at}": inputs.ranges[at].name for at in species},
        "The intensity of one stressor": {f"intensity-{at}": f"Intensity of {name}" for at, name in names},
    }


def options_menu(inputs: Options) -> Menu:
    names = list(enumerate(option.described.name for option in inputs.options))
    return {
        "The change in score": {f"change-{at}": name for at, name in names},
        "The change in per cent": {f"percent-{at}": f"{name}, in per cent" for at, name in names},
        "With no option": {"baseline": "Today's score"},
    }


def titles(choices: Menu) -> dict[str, str]:
    return {key: title for group in choices.values() for key, title in group.items()}


def split(key: str) -> tuple[str, int]:
    """
    >>> split("species-12"), split("net")
    (('species', 12), ('net', 0))
    """
    numbered = re.fullmatch(r"(\w+)-(\d+)", key)
    return (numbered[1], int(numbered[2])) if numbered else (key, 0)


def _named(inputs: Inputs, additive: Floats, direct: Floats, indirect: Floats) -> dict[str, Floats]:
    if not inputs.web:
        return {"additive": additive}
    return {"additive": additive, "direct": direct, "indirect": indirect, "net": direct + indirect}


def scores_of(inputs: Inputs, result: Result) -> dict[str, Floats]:
    """The last is the study's main score."""
    kept = (result.additive, result.direct, result.indirect)
    return _named(inputs, *(loading.numbers_in(each, inputs.cells) for each in kept))


def main_score(inputs: Inputs, result: Result) -> Floats:
    return list(scores_of(inputs, result).values())[-1]


def surface(inputs: Inputs, result: Result, key: str) -> Surface:
    """`key` must be in the menu."""
    (kind, at), area, word = split(key), loading.area_of(inputs), terms.score_word(inputs)
    title, top = titles(menu(inputs, result))[key], None
    if kind == "species":
        present = from_bits(loading.RECENT.read(inputs.ranges[at].cells), area.count)
        parts = closeups.one_species(loading.sea_of(inputs), loading.model_of(inputs), at)
        bands = _named(inputs, *(np.where(present, each, np.nan) for each in parts))
        return Surface(
            title, f"Its {word} in each cell where it is present.", Shading(area, list(bands.values())[-1]), bands
        )
    if kind == "effect":
        values, meaning = loading.numbers_in(result.effects[at], area.count), f"Its part of each cell's {word}."
    elif kind == "intensity":
        values, meaning = loading.intensity_of(inputs.stressors[at], area.count), f"{inputs.stressors[at].scaling}."
    elif kind == "firmness" and result.firmness:
        values, top = 100 * loading.numbers_in(result.firmness, area.count), 100.0
        meaning = "The per cent of draws in which a cell is in the top quarter of the area."
    else:
        bands = scores_of(inputs, result)
        meanings = {
            "additive": "Intensity times sensitivity, over all stressors and species.",
            "direct": "Each species' own effects, weighted by its place in the food web.",
            "indirect": "What species receive from stressors on others.",
            "net": "Direct plus indirect effects, over all stressors and species.",
        }
        return Surface(title, meanings[kind], Shading(area, bands[kind]), bands)
    return Surface(title, meaning, Shading(area, values, top=top), {title: values})


def option_surface(inputs: Options, result: Comparison, key: str) -> Surface:
    (kind, at), study = split(key), inputs.study
    area, before, word = loading.area_of(study), main_score(study, result.baseline), terms.score_word(study)
    title = titles(options_menu(inputs))[key]
    if kind == "baseline":
        return Surface(title, f"The {word} with no option.", Shading(area, before), {"baseline": before})
    change = loading.numbers_in(result.outcomes[at].difference, area.count)
    per_cent = 100 * change / np.where(before > 0, before, np.nan)
    bands = {"baseline": before, "option": before + change, "change": change, "per cent": per_cent}
    if kind == "change":
        return Surface(title, f"The change in {word}. Below 0 is a gain.", Shading(area, change, is_signed=True), bands)
    # A cell that scored 0 and now scores more has no per cent, and is drawn as having doubled.
    shown = np.where(before > 0, per_cent, 100 * np.sign(change))
    meaning = f"The change in {word}, in per cent. Below 0 is a gain. A rise from 0 is drawn as 100."
    return Surface(title, meaning, Shading(area, shown, is_signed=True), bands)
