"""Options, levers and results by fishery on the command line."""

from collections import Counter

import pytest

from tests.riskscoring.test_published import noaa_pair
from tests.support.pages import pdf_text
from tests.support.samples import FORMS
from tests.support.team import SCORES

OPTIONS = """\
option,fishery,stock,attribute,score,steps,factor,reason,cost
Fermé,Trawl,,Areal overlap,,2,,Bank closed,12.5
Fermé,Trawl,Skate,Morphology,1,,,,
Fermé,trawl,Skate,Schooling,1.5,,,,
Moved,,Ling,Areal overlap,,-1,,,
"""


@pytest.fixture
def psa(command, file):
    def run(options, *flags, table="options"):
        return command("psa", file(SCORES), "--options", file(options, "options.csv"), "--table", table, *flags)

    return run


def test_every_stock_under_every_option_is_as_if_its_scores_were_changed(psa, command, file):
    rows, before = psa(OPTIONS).rows, command("psa", file(SCORES)).rows
    assert ",".join(rows[0]).startswith("option,fishery,stock,vp_before,vp_after,category_before,category_after")
    edited = [SCORES.replace("1,1,1,3,2,3", "1,1,1,1,1.5,1"), SCORES.replace("2,2,,2", "2,2,,3")]
    after = [row for text in edited for row in command("psa", file(text)).rows]
    assert [(row["vp_before"], row["category_before"]) for row in rows] == [
        (it["vp"], it["rpsa_category"]) for it in before
    ] * 2
    assert [(row["vp_after"], row["category_after"]) for row in rows] == [
        (it["vp"], it["rpsa_category"]) for it in after
    ]


def test_the_table_of_changes_reads_back_as_the_same_options(psa):
    assert (
        psa(psa(OPTIONS, table="option-changes").out, table="option-summary").rows
        == psa(OPTIONS, table="option-summary").rows
    )


@pytest.mark.parametrize("form", FORMS)
def test_however_it_is_saved(psa, form):
    rows = [line.split(",") for line in OPTIONS.splitlines()]
    if form == "spaces":
        rows = [[row[0], row[3], row[5] or "0"] for row in rows]
    assert psa(FORMS[form](rows)).rows == psa("\n".join(map(",".join, rows))).rows


@pytest.mark.parametrize(
    ("row", "told"),
    [
        (
            "A,Trawl,,Areal overlp,,1,",
            "row 2, column D (attribute): The scheme has no attribute “Areal overlp”. Did you",
        ),
        ("A,Trawls,,Schooling,,1,", "column B (fishery): The scores have no fishery “Trawls”. Did you mean “Trawl”?"),
        ("A,,all,Schooling,,1,", "column C (stock): The scores have no stock “all”. Leave it blank to mean all."),
        ("A,Trawl,Ling,Schooling,,1,", "No stock goes with the fishery “Trawl” and the stock “Ling” together."),
        ("A,,,Schooling,2,1,", "row 2: Give exactly one of score, steps and factor."),
        ("A,,,Schooling,,,", "row 2: Give exactly one of score, steps and factor."),
        ("A,,,Schooling,4,,", "column E (score): “4” is out of range"),
        ("A,,,Areal overlap,,,-1", "column G (factor): “-1” is out of range"),
        (",,,Schooling,1,,", "column A (option): Name the option"),
        ("", "There are no changes"),
    ],
)
def test_a_bad_row_is_refused_with_its_place(psa, row, told):
    outcome = psa(f"option,fishery,stock,attribute,score,steps,factor\n{row}\n")
    assert (outcome.code, outcome.out) == (2, "") and told in outcome.err and "options.csv" in outcome.err


def test_a_column_of_stocks_under_another_heading_does_not_widen_the_change(psa):
    for header in ("option,gear,attribute,steps", "option,gear,stock,attribute,steps"):
        outcome = psa(f"{header}\nA,Trawl,{',' * header.count('stock')}Schooling,1\n")
        assert outcome.code == 2 and "“gear”" in outcome.err


def test_one_option_that_is_spelt_in_two_ways_is_pointed_out(psa):
    def warnings(*names):
        return psa("option,attribute,score\n" + "".join(f"{name},Schooling,1\n" for name in names)).err

    assert "row 3: “Closure.” is read as another option than “Closure”" in warnings("Closure", "Closure.")
    assert "another option" not in warnings("Closure", "CLOSURE", "Quota 1.5", "Quota 15", "Quota -15")


def test_what_has_nothing_to_multiply_is_warned_of_and_rs_blanks_are_blank(psa):
    outcome = psa("option,fishery,stock,attribute,score,factor\nHalf,NA,NA,Areal overlap,NA,0.5\n")
    assert all(row["vp_before"] == row["vp_after"] for row in outcome.rows) and "does not apply" in outcome.err


def test_the_records_own_table_is_the_same_beside_options(psa, command, file, tmp_path):
    outcome = psa(OPTIONS, "--pdf", tmp_path / "out.pdf", table="results")
    assert outcome.rows == command("psa", file(SCORES)).rows and "add --table options" in outcome.err
    report = pdf_text((tmp_path / "out.pdf").read_bytes())
    assert "“Fermé” does most" in report and "not forecasts of abundance" in report and "Bank closed" in report
    assert "Give --options FILE" in command("psa", file(SCORES), "--table", "options").err


def test_levers_need_no_options_and_say_where_nothing_suffices(command, file):
    def levers(*flags):
        return command("psa", file(SCORES), "--table", "levers", *flags)

    rows = levers().rows
    assert list(rows[0])[:5] == ["fishery", "stock", "steps", "changes", "vp_after"]
    assert [(row["stock"], row["steps"], row["changes"]) for row in rows] == [
        ("Skate", "5", "Areal overlap 3 to 1; Schooling 2 to 1; Morphology 3 to 1"),
        ("Skate", "1", "Areal overlap 2 to 1"),
    ]
    stuck, _ = levers("--beyond-reach", "morphology").rows
    assert (stuck["steps"], stuck["changes"], stuck["vp_after"]) == ("", "", "") and float(stuck["lowest_vp"]) > 2 / 3
    assert "not a susceptibility attribute" in levers("--beyond-reach", "Fecundity").err


def test_results_by_fishery_name_the_worst_stocks_and_what_drives_them(command, file):
    line, trawl = command("psa", file(SCORES), "--table", "fisheries").rows
    assert [trawl[key] for key in ("fishery", "stocks", "high", "medium", "low")] == ["Trawl", "2", "1", "0", "1"]
    assert (trawl["worst_stocks"], line["worst_stocks"]) == ("Skate; Herring", "Skate; Ling")
    heavier = "fishery,stock,Maximum age,Fecundity,Schooling,Morphology,Morphology weight\nPots,Crab,1,3,3,3,4\n"
    [pots] = command("psa", file(heavier), "--table", "fisheries").rows
    assert pots["drivers"] == "Morphology; Maximum age; Schooling"


def test_on_the_noaa_stocks_the_levers_work_and_the_fisheries_add_up(command, file):
    results, levers = (command("psa", *noaa_pair(), "--table", key).rows for key in ("results", "levers"))
    high = [(row["fishery"], row["stock"]) for row in results if row["rpsa_category"] == "high"]
    assert [(row["fishery"], row["stock"]) for row in levers] == high
    by_fishery = command("psa", *noaa_pair(), "--table", "fisheries").rows
    assert +Counter({row["fishery"]: int(row["high"]) for row in by_fishery}) == Counter(name for name, _ in high)

    lines = ["option\tfishery\tstock\tattribute\tscore"]
    for row in levers:
        for change in filter(None, row["changes"].split("; ")):
            attribute, _, _, score = change.rsplit(" ", 3)
            lines.append("\t".join(["All", row["fishery"], row["stock"], attribute, score]))
    after = command("psa", *noaa_pair(), "--options", file("\n".join(lines), "all.tsv"), "--table", "options").rows
    still_high = [(row["fishery"], row["stock"]) for row in after if row["category_after"] == "high"]
    assert still_high == [(row["fishery"], row["stock"]) for row in levers if not row["steps"]] != high
