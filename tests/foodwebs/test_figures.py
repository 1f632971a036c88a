"""The web's trophic scale, picking a species, and what every figure says of itself."""

import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from django.urls import reverse
from msgspec.structs import replace

from assessments.bundle.figures import checked_svg
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.comparison import COMPARISON, Webs
from foodwebs.analysis.figures import placing
from foodwebs.analysis.figures.drawing import levels_of, species_figure, web_figure
from foodwebs.domain import Node
from foodwebs.engine.census import Web
from foodwebs.engine.levels import EXACT_UP_TO, trophic_levels
from tests.foodwebs.test_wording import web_of
from tests.support.pages import text_of


def marks(figure):
    """Each mark's height in the SVG, by the name in its title."""
    found = {}
    for element in ElementTree.fromstring(figure.svg).iter():
        title = element.find("{*}title")
        if title is not None:
            use, path = element.find(".//{*}use"), element.find(".//{*}path")
            heights = [use.get("y")] if use is not None else re.findall(r"[\d.]+", path.get("d"))[1::2]
            found[title.text.partition(":")[0]] = (min(map(float, heights)) + max(map(float, heights))) / 2
    return found


@pytest.mark.parametrize("size", [30, EXACT_UP_TO + 1])
def test_levels_match_networkx_in_small_and_large_webs_with_loops(size):
    rng = np.random.default_rng(size)
    links = [(int(rng.integers(eater)), eater) for eater in range(1, size)]
    links += rng.integers(1, size, (size, 2)).tolist()
    expected = nx.trophic_levels(nx.DiGraph((prey, eater) for prey, eater in links if prey != eater))
    # The last two eat each other, and nothing else.
    found = trophic_levels(Web(size + 2, *np.array([*links, (size, size + 1), (size + 1, size)]).T))
    assert found == pytest.approx([*(expected[at] for at in range(size)), 1, 1])


def test_heights_are_in_proportion_to_trophic_level():
    figure = web_figure(web_of("ab bc ac cd de be"))
    levels, heights = [1, 2, 2.5, 3.5, 3.75], marks(figure)
    up = np.array([heights["Afish"] - heights[f"{letter}fish"] for letter in "ABCDE"])
    assert 1 + up / up[1] == pytest.approx(levels) and up[1] > 0
    assert [row[1] for row in figure.data.rows] == levels
    assert figure.title == "Who eats whom: Efish at the top, at trophic level 3.8"


def test_what_flows_into_detritus_does_not_lift_it():
    web = web_of("ab bc cd")
    unmarked = replace(web, nodes=[*web.nodes[:2], Node("Detritus"), web.nodes[3]])
    assert "until marked non-living: Detritus" in web_figure(unmarked).caption
    marked = replace(web, nodes=[*web.nodes[:2], Node("Detritus", non_living=True), web.nodes[3]])
    assert levels_of(marked).tolist() == [1, 2, 1, 2]


def test_a_picked_species_is_drawn_with_only_its_prey_and_predators():
    figure = species_figure(web_of("ab bc cc cd dc ae ef"), 2)
    assert set(marks(figure)) == {"Bfish", "Cfish", "Dfish"} and "eats its own kind" in figure.caption
    assert figure.title == "Cfish, at trophic level 5.0, has 2 prey and 1 predator"
    assert species_figure(web_of("aa bc"), 0).title.endswith("has no prey and no predator")


@pytest.mark.parametrize("count", [8, 40, 150])
def test_names_never_overlap_each_other_or_a_mark(count):
    rng = np.random.default_rng(count)
    y = np.where(np.arange(count) % 3, rng.uniform(100, 480, count), 100)
    x = placing.spread(y, *rng.integers(count, size=(2, 3 * count)), 400)
    names = placing.place_names([f"Species number {at}" for at in range(count)], range(count), x, y, 3, (400, 500))
    boxes = [(x[at] + it.across, y[at] + it.up, it.width, it.height) for at, it in names.items()]
    others = np.array([*boxes, *((a, b, 6, 6) for a, b in zip(x, y, strict=True))])
    for box in boxes:
        assert (np.abs(others[:, :2] - box[:2]) < (others[:, 2:] + box[2:]) / 2).all(axis=1).sum() == 1
    assert len(names) >= min(count, 38)


def test_every_figure_names_its_numbers_and_can_travel_in_a_bundle():
    inputs = replace(web_of("ab bc ac cd", Heat={"a": 1}, Nets={"d": 1}), groups={"Climate": ["Heat"]})
    report = FOODWEB.report(inputs, FOODWEB.compute(inputs, 1))
    for figure in report.figures.values():
        assert figure.table in report.tables or figure.data.rows
        assert min(map(float, re.findall(r"font(?:-size)?: ([\d.]+)px", checked_svg(figure.svg)))) >= 8.5
    worst = report.outline.advice.partition("is that of ")[2].split()[0]
    assert worst in report.figures["ranking"].title and len(report.figures) == 10
    assert (
        re.match(r"Acting alone, \w+", report.outline.sections[1].paragraphs[0])[0] in report.figures["stressors"].title
    )


def test_a_figure_of_some_rows_has_only_their_species_and_links_to_their_pages():
    inputs = replace(web_of("ab bc ac cd", Heat={"a": 1}, Nets={"d": 1}), groups={"Climate": ["Heat"]})
    result = FOODWEB.compute(inputs, 1)
    figure = FOODWEB.figure_of_rows("ranking", inputs, result, [1, 3])
    assert set(marks(figure)) == {"Bfish", "Dfish"} and "subjects/3/" in figure.svg
    table = FOODWEB.table("attribution", inputs, result)
    rows = [at for at, row in enumerate(table.rows) if row[0] == "Cfish" and row[2] == "Nets"]
    svg = FOODWEB.figure_of_rows("stressors", inputs, result, rows).svg
    assert [word for word in ("Cfish", "Nets", "Afish", "Heat") if f">{word}<" in svg] == ["Cfish", "Nets"]
    assert FOODWEB.figure_of_rows("groups", inputs, result, rows) is None


def test_webs_side_by_side_say_where_most_species_lose():
    webs = Webs([web_of("ab bc", "East", Heat={"c": 1}), web_of("ab bc", "West", Heat={})])
    entries = COMPARISON.compute(webs, 1)
    losses = sum(it.outlook.endswith("loss") for it in entries)
    title = COMPARISON.figure("sensitivity", webs, entries).title
    assert title == f"East has most shared species with a likely or possible loss: {losses}, against 0"
    west = [at for at, it in enumerate(entries) if it.web == "West"]
    assert COMPARISON.figure_of_rows("sensitivity", webs, entries, west).title.startswith("No shared species has")


def test_a_run_shows_its_own_links_after_the_web_has_changed(team, web):
    of_run = reverse("webs:run-picture", args=[team.run("foodweb", web.pk).pk])
    web.nodes.get(name="Ling").delete()
    of_web = team.url("webs:picture", web.pk)
    assert "Eats Krill Eaten by Ling Skate" in text_of(team.viewer.get(of_run, {"species": "Herring"}))
    assert "Eats Krill Eaten by Skate" in text_of(team.viewer.get(of_web, {"species": "Herring"}))
    assert "is not in this web" in text_of(team.viewer.get(of_web, {"species": "Ling"}))
    assert not team.viewer.get(of_web, {"species": ""}).content.strip()
