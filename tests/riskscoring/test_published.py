"""The command against other people's answers."""

from collections import Counter

import pytest

from assessments.kit.phrasing import rounded
from tests.support.needs import reference, reference_rows


def noaa_pair():
    return reference("psa/noaa_productivity.csv"), reference("psa/noaa_susceptibility.csv")


def assert_matches_noaa(rows):
    expected = reference_rows("psa/noaa_expected.csv")
    assert len(rows) == len(expected) == 166
    for row, wanted in zip(rows, expected, strict=True):
        for column in ("fishery", "stock", "standard_category", "rpsa_category"):
            assert row[column] == wanted[column]
        for column in ("productivity_risk", "susceptibility", "vulnerability", "vp"):
            assert float(row[column]) == pytest.approx(float(wanted[column]), abs=1e-9)


def test_noaa_stocks(command):
    outcome = command("psa", *noaa_pair())
    assert_matches_noaa(outcome.rows)
    assert "thresholds differ" in outcome.err


@pytest.mark.parametrize(
    ("productivity", "susceptibility", "lower", "higher", "same"),
    [
        ("arithmetic", "arithmetic", 16, 42, 108),
        ("arithmetic", "geometric", 2, 61, 103),
        ("geometric", "arithmetic", 4, 63, 99),
        ("geometric", "geometric", 2, 85, 79),
    ],
)
def test_stocks_that_move_against_hobday(command, productivity, susceptibility, lower, higher, same):
    rows = command(
        "psa", *noaa_pair(), "--productivity-mean", productivity, "--susceptibility-mean", susceptibility
    ).rows
    rank = ["low", "medium", "high"].index
    steps = [rank(row["rpsa_category"]) - rank(row["standard_category"]) for row in rows]
    assert Counter((step > 0) - (step < 0) for step in steps) == {-1: lower, 1: higher, 0: same}


def test_every_printed_look_up_cell(command):
    keys = ("susceptibility_mean", "productivity_attributes", "susceptibility_attributes")
    ours = {
        tuple(row[key] for key in keys): row
        for mean in ("arithmetic", "geometric")
        for row in command("psa-lookup", "--susceptibility-mean", mean).rows
    }
    printed = reference_rows("psa/lookup_tables.csv")
    assert len(printed) == 338
    for cell in printed:
        for column in ("n1", "n2", "lower", "upper"):
            assert float(ours[tuple(cell[key] for key in keys)][column]) == pytest.approx(
                float(cell[column]), abs=0.001
            )


@pytest.mark.parametrize(("name", "count", "flags"), [("rockfish", 42, []), ("msc", 10, ["--scheme", "msc"])])
def test_answers_published_to_two_decimals(command, name, count, flags):
    rows = command("psa", reference(f"psa/{name}_scores.csv"), *flags).rows
    expected = reference_rows(f"psa/{name}_expected.csv")
    assert len(rows) == len(expected) == count
    for row, wanted in zip(rows, expected, strict=True):
        for column, value in wanted.items():
            if column in ("stock", "standard_category"):
                assert row[column] == value
            else:
                assert float(rounded(float(row[column]), 2)) == float(value), (row["stock"], column)


@pytest.mark.parametrize(
    ("column", "fisheries", "flags"),
    [
        ("vp_one", 1, []),
        ("vp_three_neutral", 3, []),
        ("vp_neutral_compounding_compounding", 3, [f"--fishery-baseline=Fishery {n}=compounding" for n in (2, 3)]),
        ("vp_two_neutral_correlated_half", 2, ["--fishery-correlation=Fishery 1,Fishery 2=0.5"]),
    ],
)
def test_ecorams(command, column, fisheries, flags):
    files = [reference("psa/ecorams_alpha_template.csv")] + [reference("psa/ecorams_beta_template.csv")] * fisheries
    table, ours = ("results", "vp") if fisheries == 1 else ("cumulative", "cumulative_vp")
    rows = command("psa", *files, "--table", table, *flags).rows
    expected = [float(row[column]) for row in reference_rows("psa/ecorams_expected.csv")]
    assert [float(row[ours]) for row in rows] == pytest.approx(expected, abs=1e-9)


def test_effective_attributes_of_the_noaa_stocks(command):
    rows = command("psa", *noaa_pair(), "--table", "dependence", "--effective-attributes").rows
    assert [float(row["effective_attributes"]) for row in rows] == pytest.approx([4.9232, 7.0330], abs=5e-5)
    assert float(rows[0]["standard_error_factor"]) == pytest.approx((10 / 4.9232) ** 0.5, abs=1e-4)


def test_save_file_of_noaas_app(command):
    path = reference("psa/noaa_app_example.csv")
    [stock], [chances] = command("psa", path).rows, command("psa", path, "--table", "chances").rows
    assert (float(stock["productivity"]), float(stock["susceptibility"])) == pytest.approx((1.963492, 2.25), abs=1e-6)
    assert float(chances["standard_chance_low"]) == pytest.approx(0.7917, abs=5e-5)
    assert float(chances["standard_chance_major"]) == pytest.approx(0.0018, abs=5e-5)
    assert chances["standard_error"] == "0"


def test_noaa_stocks_through_the_pages_and_back_out(team, command, file):
    from tests.support.pages import csv_rows, text_of

    team.import_files(*noaa_pair())
    assert_matches_noaa(csv_rows(team.viewer.get(f"/runs/{team.run().pk}/results.csv").content))
    for layout in ("wide", "long"):
        exported = team.viewer.get(team.url("psa:export", layout, "csv")).content
        assert "Nothing to import" in text_of(team.settled(team.analyst.get(team.preview(exported))))
        assert_matches_noaa(command("psa", file(exported), "--standard=hobday", "--susceptibility-mean=geometric").rows)
