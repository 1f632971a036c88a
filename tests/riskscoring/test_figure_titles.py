"""Each PSA chart's title, against the same count made from its table."""

from collections import Counter

import numpy as np
import pytest
from django.urls import reverse

from tests.support.needs import reference
from tests.support.pages import csv_rows, text_of


def test_the_noaa_titles_hold_for_a_fishery_and_for_all(team):
    team.import_files(reference("psa/noaa_productivity.csv"), reference("psa/noaa_susceptibility.csv"))
    run = team.run()

    def sheet(name, key, **query):
        return csv_rows(team.viewer.get(reverse(name, args=[run.pk, key, "csv"]), query).content)

    stocks = sheet("run-table-sheet", "results")
    fishery = "BS/AI Skate Complex"
    for query in ({}, {"only-fishery": fishery}):
        own = [row for row in stocks if not query or row["fishery"] == fishery]
        high = sum(row["rpsa_category"] == "high" for row in own)
        assert sheet("run-figure-file", "psa", **query) == own
        part = text_of(team.viewer.get(reverse("run-figure", args=[run.pk, "psa"]), query))
        assert part.startswith(f"{high} of {len(own)} stocks are high risk")

    expected = Counter()
    for row in sheet("run-table-sheet", "measure-next"):
        expected[row["attribute"]] += float(row["chance_of_change"])
    assert run.figure("measure-next").title.startswith(f"Measuring “{expected.most_common(1)[0][0]}” ")

    first, second, value = max(run.figure("correlations").data.rows, key=lambda row: abs(row[2]))
    scores = [(row[first], row[second]) for row in sheet("run-table-sheet", "productivity-scores")]
    both = np.array([pair for pair in scores if all(pair)], dtype=float)
    assert value == pytest.approx(np.corrcoef(both.T)[0, 1], abs=1e-6)
    assert (
        run.figure("correlations").title == f"“{first}” and “{second}” are the most strongly correlated, at {value:.2f}"
    )


@pytest.mark.parametrize(
    ("rows", "key", "title"),
    [
        (["Cod,1,3,"], "psa", "Cod is high risk"),
        (["Cod,3,1,", "Ling,3,1,"], "psa", "All 2 stocks are low risk"),
        (["Cod,1,3,", "Ling,3,1,", "Eel,,1,"], "psa", "1 of 2 scored stocks is high risk: Cod"),
        (["Cod,1,3,"], "risk-axis", "Productivity and susceptibility add equally to the risk of Cod"),
        (["Cod,2,3,", "Ling,3,1,"], "risk-axis", "Susceptibility adds more than productivity to the risk of Cod"),
        (["Cod,1,3,5", "Ling,1,3,1"], "quality", "1 of 2 high-risk stocks rests on poor data"),
        (["Cod,1,3,1", "Ling,1,3,"], "quality", "No high-risk stock with quality tiers rests on poor data"),
    ],
)
def test_titles_on_the_edges(team, rows, key, title):
    team.import_files("\n".join(["stock,r,Schooling,r quality", *rows]))
    assert team.run().figure(key).title == title
