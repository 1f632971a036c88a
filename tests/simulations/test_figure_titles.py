"""A chart's title agrees with the report's own words and with the chart's data, on the edges too."""

import pytest

from simulations.analysis.fox_study import FOX
from simulations.domain.fox import Study
from simulations.domain.threats import Threat
from tests.simulations.test_wording import HEAT, NETS, QUICK, Ran, changed, plan, population


@pytest.mark.parametrize(
    ("threats", "title"),
    [
        ([HEAT, changed(HEAT, name="Noise")], "Heat and Noise are superadditive"),
        ([HEAT, NETS], "Heat and Nets are subadditive"),
        ([Threat("Heat", 0.7, 0), Threat("Noise", 0.7, 0)], "Heat and Noise together drive the population extinct"),
    ],
)
def test_the_map_names_the_class_that_its_data_have_there(threats, title):
    ran = population(*threats)
    figure, size = ran.figure("map"), max(threats[0].growth_loss, threats[0].capacity_loss)
    [index] = [index for first, second, index, _ in figure.data.rows if first == second == size]
    assert figure.title == title and index == pytest.approx(ran.result.index, abs=1e-6)


def test_threats_charts_follow_the_chosen_rows():
    ran = population(HEAT, NETS, Threat("Litter", 0, 0.1), Threat("Storms", 0.1, 0, manageable=False))

    def title(key, table, *names):
        rows = ran.analysis.table(table, ran.inputs, ran.result).rows
        chosen = [at for at, row in enumerate(rows) if set(names) <= set(row)]
        figure = ran.analysis.figure_of_rows(key, ran.inputs, ran.result, chosen)
        return figure and figure.title

    assert ran.figure("benefits").title.startswith("Cutting Nets or Litter wins back most, ")
    assert title("benefits", "actions", "Heat").startswith("Cutting Heat wins back 1")
    assert title("benefits", "actions", "Storms") is None
    assert title("map", "pairs", "Litter").startswith("Nets and Litter are ")
    lost = round(100 * ran.finding.value)
    assert ran.figure("responses").title.endswith(f"leaves {100 - lost}% of the population")


def test_a_plans_titles_are_its_headlines_numbers():
    ran = plan(0.5)
    assert ran.headline.endswith(f"{ran.figure('fallen').title.partition(' is ')[2]}.")
    helped = ran.figure("fan").title.partition(" is ")[2].partition(" with the plan")[0]
    assert f"is {helped} with it" in ran.outline.sections[0].paragraphs[0]


def test_the_fox_bars_follow_the_chosen_rows():
    ran = Ran(FOX, Study(**QUICK))
    rows = ran.analysis.table("results", ran.inputs, ran.result).rows
    chosen = [at for at, row in enumerate(rows) if row[:2] == ["constant", "survival"]]
    figure = FOX.figure_of_rows("elasticities", ran.inputs, ran.result, chosen)
    assert figure.title == "With constant returns, Etot is highest for helping survival in the low phase"
    assert "Diminishing" not in figure.svg and "reproduction" not in figure.svg
